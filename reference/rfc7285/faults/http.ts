import { fault, spreadingTo } from '../../core/fault.ts';
import { reply, withHeaders } from '../../core/messages.ts';
import type { Wrappers } from '../../core/seams.ts';
import { isObject } from '../../data/json.ts';
import { AltoError, type ErrorCode } from '../../data/protocol.ts';
import {
  anything,
  errorOf,
  exceptExactErrors,
  type Loose,
  occasionally,
  onAnswer,
  onEntry,
  onError,
  onRefusal,
  onReply,
  ordinalMap,
  plainFilter,
  refusing,
  rethrowing,
} from '../../edits/index.ts';

const KNOWN_MEMBERS = [
  ...['pids', 'address-types', 'cost-type', 'cost-mode', 'cost-metric', 'description', 'constraints'],
  ...['srcs', 'dsts', 'properties', 'endpoints', 'ane-property-names'],
  ...['multi-cost-types', 'testable-cost-types', 'or-constraints', 'calendared'],
  ...['entities', 'cdni-capabilities'],
];

function unknownMember(value: unknown): string | undefined {
  if (!isObject(value)) return undefined;
  const here = Object.keys(value).find((name) => !KNOWN_MEMBERS.includes(name));
  return here ?? Object.values(value).map(unknownMember).find(Boolean);
}

const onQueryError = (edit: (meta: Loose, error: AltoError) => unknown) => onError(['query'], edit);

function mixingUp(from: ErrorCode, to: ErrorCode, applies = (_: AltoError) => true): Wrappers {
  const change = (error: AltoError) => error.code === from && applies(error) && new AltoError(to, error.details);
  return { read: (next, ...args) => rethrowing(() => next(...args), change) };
}

/** Tries each member of the input alone in a valid request, to count the faulty ones. */
const confusedBySeveral: Wrappers = {
  read(next, resource, input, client) {
    const endpoints = ['ipv4:192.0.2.1'];
    const valid = {
      'cost-type': resource.costTypes[0],
      properties: resource.properties,
      endpoints: resource.kind === 'properties' ? endpoints : { srcs: endpoints },
      pids: resource.kind === 'network-filter' ? [] : { srcs: [], dsts: [] },
    };
    const isFaulty = ([name, value]: [string, unknown]) =>
      errorOf(() => next(resource, { ...valid, [name]: value }, client));
    const change = () => {
      // A list of types is never valid beside the "cost-type" of the valid request.
      if (!isObject(input) || 'multi-cost-types' in input) return undefined;
      if (errorOf(() => next(resource, valid, client))) return undefined;
      const faulty = Object.entries(input).filter(isFaulty);
      const mended = Object.fromEntries(
        Object.entries(input).filter(([name]) => !faulty.some(([bad]) => bad === name)),
      );
      const replacements = Object.entries(valid).filter(([name]) => Object.hasOwn(input, name));
      const alsoLacksOne = errorOf(() => next(resource, { ...Object.fromEntries(replacements), ...mended }, client));
      return faulty.length + (alsoLacksOne ? 1 : 0) > 1 && new AltoError('E_SYNTAX');
    };
    return rethrowing(() => next(resource, input, client), change);
  },
};

/** RFC 7285, section 8. */
export const httpFaults = [
  fault(
    'trailing-comma',
    'rfc7285/8.2/json',
    'Ordinal cost maps have a comma before their last brace',
    onReply(ordinalMap, (sent) => ({ ...sent, body: `${sent.body}`.replace(/}$/, ',}') })),
  ),
  fault(
    'key-twice',
    'rfc7285/8.2/unique-keys',
    'Ordinal cost maps have "meta" twice',
    onReply(ordinalMap, (sent) => ({ ...sent, body: `${sent.body}`.replace('{', '{"meta":{},') })),
  ),
  fault(
    'false-gzip',
    'rfc7285/8.3/http',
    'Ordinal cost maps claim to be gzipped and are not',
    onReply(ordinalMap, (sent) => withHeaders(sent, { 'content-encoding': 'gzip' })),
  ),
  fault(
    'plain-json-type',
    'rfc7285/8.3.3/media-type',
    'Cost maps are served as application/json',
    onReply('cost-map', (sent) => withHeaders(sent, { 'content-type': 'application/json' })),
  ),
  fault(
    'see-other-nowhere',
    'rfc7285/8.3.3/see-other',
    'One filter answers with a 303 that has no Location',
    onReply(plainFilter, () => reply(303)),
  ),
  fault(
    'https-without-tls',
    'rfc7285/8.3.5/tls',
    'Ordinal cost maps have https URIs on a port that speaks plain HTTP',
    onEntry(ordinalMap, (entry) => {
      entry.uri = entry.uri.replace(/^http:/, 'https:');
    }),
  ),
  fault(
    'basic-only',
    'rfc7285/8.3.5/digest',
    'Ordinal cost maps ask for credentials, and offer only Basic',
    onReply(ordinalMap, () => withHeaders(reply(401), { 'www-authenticate': 'Basic realm="alto"' })),
  ),
  fault(
    'strict-members',
    'rfc7285/8.3.7/unknown-members',
    'A request with an unknown member is refused',
    refusing(anything, (input) => {
      const name = unknownMember(input);
      return name !== undefined && new AltoError('E_SYNTAX', { syntaxError: `unknown member ${name}` });
    }),
  ),
  fault(
    'meta-array',
    'rfc7285/8.4/meta',
    'Ordinal cost maps wrap "meta" in an array',
    onAnswer(ordinalMap, (message) => {
      message.meta = [message.meta];
    }),
  ),
  fault(
    'bare-errors',
    'rfc7285/8.5/error-body',
    'Bad queries get a 400 with no body',
    exceptExactErrors(onRefusal(['query'], () => reply(400))),
  ),
  spreadingTo(
    [
      'rfc9240/8.6/missing-entities',
      'rfc9240/8.6/invalid-entity',
      'rfc9240/8.6/invalid-property',
      'rfc9275/7.2.6/invalid-requests',
    ],
    fault(
      'errors-as-500',
      'rfc7285/8.5/status',
      'Bad queries get their ALTO error with status 500',
      onRefusal(['query'], (refusal) => ({ ...refusal, status: 500 })),
    ),
  ),
  fault(
    'errors-as-plain-json',
    'rfc7285/8.5.1/media-type',
    'Bad queries get their ALTO error as application/json',
    onRefusal(['query'], (refusal) => withHeaders(refusal, { 'content-type': 'application/json' })),
  ),
  fault(
    'invented-code',
    'rfc7285/8.5.2/code',
    'Broken JSON gets the code E_JSON_SYNTAX',
    onQueryError((meta) => {
      if (meta.code === 'E_SYNTAX') meta.code = 'E_JSON_SYNTAX';
    }),
  ),
  fault(
    'syntax-as-missing',
    'rfc7285/8.5.2/syntax',
    'Broken JSON gets E_MISSING_FIELD',
    onQueryError((meta) => {
      if (meta.code === 'E_SYNTAX') meta.code = 'E_MISSING_FIELD';
    }),
  ),
  spreadingTo(
    ['rfc9240/8.6/missing-entities'],
    fault(
      'missing-as-type',
      'rfc7285/8.5.2/missing-field',
      'A missing member gets E_INVALID_FIELD_TYPE',
      mixingUp('E_MISSING_FIELD', 'E_INVALID_FIELD_TYPE'),
    ),
  ),
  fault(
    'type-as-value',
    'rfc7285/8.5.2/invalid-type',
    'A member of the wrong type gets E_INVALID_FIELD_VALUE',
    mixingUp('E_INVALID_FIELD_TYPE', 'E_INVALID_FIELD_VALUE'),
  ),
  fault(
    'element-as-type',
    'rfc7285/8.5.2/invalid-value',
    'An array element of the wrong type gets E_INVALID_FIELD_TYPE',
    mixingUp(
      'E_INVALID_FIELD_VALUE',
      'E_INVALID_FIELD_TYPE',
      ({ details: { value } }) => value !== undefined && typeof value !== 'string',
    ),
  ),
  fault(
    'syntax-error-object',
    'rfc7285/8.5.2/syntax-error-text',
    '"syntax-error" is an object',
    onQueryError((meta) => {
      meta['syntax-error'] &&= { message: meta['syntax-error'] };
    }),
  ),
  spreadingTo(
    ['rfc9240/8.6/ambiguous-name'],
    fault(
      'wrong-field',
      ['rfc7285/8.5.2/field', 'rfc8895/6.6/bad-input'],
      'The "field" of an error is always "body"',
      onQueryError((meta) => {
        meta.field &&= 'body';
      }),
    ),
  ),
  fault('short-field', 'rfc7285/8.5.2/field-full-path', 'The "field" of an error is only the last step of the path', {
    read: (next, ...args) =>
      rethrowing(
        () => next(...args),
        ({ code, details }) => new AltoError(code, { ...details, field: details.field?.split('/').at(-1) }),
      ),
  }),
  spreadingTo(
    ['rfc9240/8.6/error-value'],
    fault(
      'wrong-value',
      'rfc7285/8.5.2/value',
      'The "value" of an error is a message, not the value',
      onQueryError((meta) => {
        meta.value &&= 'not acceptable';
      }),
    ),
  ),
  fault(
    'value-without-field',
    'rfc7285/8.5.2/value-needs-field',
    'An error that has a "value" has no "field"',
    onQueryError((meta) => 'value' in meta && delete meta.field),
  ),
  fault(
    'raw-value',
    'rfc7285/8.5.2/value-is-string',
    'The "value" of an error keeps its JSON type',
    onQueryError((meta, { details }) => {
      meta.value = details.value;
    }),
  ),
  fault(
    'several-as-syntax',
    'rfc7285/8.5.2/one-error',
    'A request with several faulty members gets E_SYNTAX',
    confusedBySeveral,
  ),
  fault(
    'bad-retry-after',
    'rfc7285/8.5.3/overload',
    'Every tenth request gets a 503 with "Retry-After: soon"',
    occasionally(10, () => withHeaders(reply(503), { 'retry-after': 'soon' })),
  ),
];
