import { variant } from '../../core/variant.ts';
import { isObject } from '../../data/json.ts';
import { AltoError, invalidValue, isName } from '../../data/protocol.ts';
import {
  anything,
  copy,
  errorOf,
  exceptExactErrors,
  hasExactErrors,
  type Loose,
  onError,
  onReadError,
  onRefusal,
  refusing,
  rethrowing,
} from '../../edits/index.ts';

function isMalformed({ details: { field, value } }: AltoError): boolean {
  if (typeof value !== 'string') return false;
  if (field === 'constraints') return !/^(gt|ge|lt|le|eq)\s+[-+.\d]/.test(value);
  return /^(pids|endpoints)/.test(field ?? '') || !/^[\w:@.-]*$/.test(value);
}

const withoutMalformed = (list: unknown) =>
  Array.isArray(list)
    ? list.map((pid) => (typeof pid === 'string' && !isName(pid) ? 'skipped-as-unknown' : pid))
    : list;

/** How bad requests are answered. */
export const errorVariants = [
  variant(
    'errors-422',
    ['rfc7285/8.5/status', 'rfc7285/8.5.2/syntax', 'rfc7285/8.5.2/missing-field', 'rfc8895/6.6/bad-input'],
    'Bad queries get status 422',
    onRefusal(['query'], (refusal) => ({ ...refusal, status: 422 })),
  ),
  variant(
    'terse-errors',
    [
      'rfc7285/8.5.2/syntax',
      'rfc7285/8.5.2/missing-field',
      'rfc7285/8.5.2/invalid-value',
      'rfc7285/8.5.2/one-error',
      'rfc8895/6.6/bad-input',
    ],
    'Errors to queries have only their code',
    exceptExactErrors(
      onError(['query'], (meta) => {
        for (const name of ['field', 'value', 'syntax-error']) delete meta[name];
      }),
    ),
  ),
  variant(
    'reversed-field',
    [
      'rfc7285/8.5.2/missing-field',
      'rfc7285/8.5.2/invalid-value',
      'rfc7285/8.5.2/field',
      'rfc7285/8.5.2/field-full-path',
    ],
    'A nested "field" in the error to a query is written from the inside out',
    onError(['query'], (meta) => {
      meta.field &&= meta.field.split('/').reverse().join('/');
    }),
  ),
  variant(
    'malformed-as-syntax',
    ['rfc7285/8.5.2/invalid-value', 'rfc7285/11.3.2.3/constraint-syntax'],
    'A malformed name, address or constraint gets E_SYNTAX',
    onReadError(
      (resource) => !hasExactErrors(resource),
      (error) => isMalformed(error) && new AltoError('E_SYNTAX'),
    ),
  ),
  variant(
    'non-object-as-syntax',
    ['rfc7285/8.5.2/syntax', 'rfc7285/8.5.2/invalid-type'],
    'Input that is no object gets E_SYNTAX',
    onReadError(anything, (_, input) => !isObject(input) && new AltoError('E_SYNTAX')),
  ),
  variant(
    'empty-as-missing',
    ['rfc7285/11.4.1.3/refuses-empty-lists', 'rfc7285/11.5.1.3/refuses-both-empty'],
    'An empty list that needs an element gets E_MISSING_FIELD',
    onReadError(
      anything,
      ({ code, details }) =>
        code === 'E_INVALID_FIELD_VALUE' && !('value' in details) && new AltoError('E_MISSING_FIELD', details),
    ),
  ),
  variant('last-error-first', 'rfc7285/8.5.2/one-error', 'Of several faults, one outside the cost type is reported', {
    read(next, resource, input, client) {
      const others =
        isObject(input) && errorOf(() => next(resource, { ...input, 'cost-type': resource.costTypes[0] }, client));
      return rethrowing(
        () => next(resource, input, client),
        ({ details }) => `${details.field}`.startsWith('cost-type') && others,
      );
    },
  }),
  variant(
    'skips-malformed-pids',
    'rfc7285/8.5.2/invalid-value',
    'A filter treats a malformed PID name as an unknown one',
    {
      read(next, resource, input: Loose, client) {
        if (!isObject(input) || !input.pids) return next(resource, input, client);
        const pids = copy(input.pids);
        for (const name of ['srcs', 'dsts']) if (pids[name]) pids[name] = withoutMalformed(pids[name]);
        return next(resource, { ...input, pids: withoutMalformed(pids) }, client);
      },
    },
  ),
  variant(
    'ipv4-only',
    [
      'rfc7285/10.4.3/accepts-addresses',
      'rfc7285/11.2.2/complete',
      'rfc7285/11.2.2/longest-prefix',
      'rfc7285/11.4.1.6/every-endpoint',
      'rfc7285/11.5.1.6/only-asked-pairs',
    ],
    'The maps start with no IPv6 prefix, and IPv6 endpoints are refused while they have none',
    (core) => ({
      load(next, state, previous) {
        const withoutIpv6 = JSON.stringify(state, (key, value) =>
          key === 'ipv6' && Array.isArray(value) ? undefined : value,
        );
        return next(previous ? state : JSON.parse(withoutIpv6), previous);
      },
      ...refusing(['properties', 'endpoint-costs'], (_, { srcs, dsts, endpoints }) => {
        const ipv6 = [...srcs, ...dsts, ...endpoints].find((endpoint) => endpoint.startsWith('ipv6:'));
        const inUse = [...core.snapshot.maps.values()].some(({ pids }) =>
          Object.values(pids).some((group) => group.ipv6),
        );
        return ipv6 !== undefined && !inUse && invalidValue('endpoints', ipv6);
      }),
    }),
  ),
];
