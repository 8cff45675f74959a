import type { Core } from '../../core/core.ts';
import { fault } from '../../core/fault.ts';
import { type Request, reply } from '../../core/messages.ts';
import type { Twist } from '../../core/seams.ts';
import { isObject } from '../../data/json.ts';
import { AltoError, invalidValue, MEDIA } from '../../data/protocol.ts';
import { entriesOf, errorOf, extraEntry, type Loose, onEntry, onError, onRefusal } from '../../edits/index.ts';
import { atMostTwoStreams, inputOf, secondStream } from '../edits/streams.ts';
import { holdsAlready } from '../services/updates.ts';

const addsNothing = ({ code, details }: AltoError) => code === 'E_MISSING_FIELD' && details.field === 'add';
const isBadResource = ({ code, details }: AltoError) =>
  code === 'E_INVALID_FIELD_VALUE' && !!details.field?.endsWith('/resource-id');
/** The resource reports a path inside the input, and the stream one that starts at "add". */
const isBadInput = ({ details }: AltoError) => !/^add(\/|$)/.test(details.field ?? '');

function onOpeningError(applies: (error: AltoError) => boolean, edit: (meta: Loose) => unknown): Twist {
  return onError(['stream'], (meta, error) => applies(error) && edit(meta));
}

/** The error that each substream of a request would get alone. */
function errorsIn(core: Core, request: Request): AltoError[] {
  const { resource, client } = request;
  const add = inputOf(request)?.add;
  if (request.role !== 'stream' || !resource || !isObject(add)) return [];
  return entriesOf(add).flatMap(
    ([id, entry]) => errorOf(() => core.seams.readAdd(resource, { add: { [id]: entry } }, client)) ?? [],
  );
}

/** Exchanges the error for one that depends on all the mistakes of a kind in the request. */
function counting(kind: (error: AltoError) => boolean, change: (errors: AltoError[]) => AltoError | false): Twist {
  return (core) => ({
    refuse: (next, error, request) => next(change(errorsIn(core, request).filter(kind)) || error, request),
  });
}

const refusingCurrentTag: Twist = (core) => ({
  readAdd(next, ...args) {
    const add = next(...args);
    const current = add.find((each) => holdsAlready(each, core.seams.view(each, core.snapshot)));
    if (current) throw invalidValue(`add/${current.id}/tag`, current.tag);
    return add;
  },
});

const refusingRemove: Twist = (core) => ({
  serve(next, request) {
    const sent = next(request);
    const remove = sent.stream && inputOf(request).remove;
    return remove === undefined
      ? sent
      : core.seams.refuse(new AltoError('E_INVALID_FIELD_VALUE', { field: 'remove' }), request);
  },
});

const carryingEveryPost: Twist = (core) => ({
  readAdd(next, service, input, client) {
    const posts = core.resources.filter(({ kind, service }) => kind !== 'stream' && service.accepts);
    const carries = new Map([...posts.map(({ id }): [string, string[]] => [id, []]), ...service.carries]);
    return next({ ...service, carries }, input, client).map((substream) => ({ ...substream, service }));
  },
});

/** How streams are listed, opened and refused: RFC 8895, sections 6 to 6.6, and 10.1. */
export const openingFaults = [
  fault(
    'stream-wrong-accepts',
    'rfc8895/6/entry',
    'An update stream accepts the media type of control messages',
    extraEntry('mismatched-updates', 'stream', (entry) => {
      entry.accepts = MEDIA.control;
    }),
  ),
  fault(
    'dead-stream',
    'rfc8895/6.2/opens',
    'An update stream is listed, and answers 404',
    extraEntry('retired-updates', 'stream', (entry) => {
      entry.uri += '-retired';
    }),
  ),
  fault(
    'control-as-string',
    'rfc8895/6.3/capabilities',
    'An update stream announces stream control as a string',
    onEntry(secondStream, (entry) => {
      entry.capabilities['support-stream-control'] = 'true';
    }),
  ),
  fault(
    'stream-without-uses',
    'rfc8895/6.4/uses',
    'An update stream has no "uses"',
    extraEntry('loose-updates', 'stream', (entry) => {
      delete entry.uses;
      entry.capabilities['incremental-change-media-types'] = {};
    }),
  ),
  fault('stream-lacks-map', 'rfc8895/6.4/uses-closed', 'An update stream carries cost maps without their network map', {
    offerCarriers: (next, resources) =>
      next(resources).map((each) =>
        secondStream(each)
          ? { ...each, carries: new Map([...each.carries].filter(([id]) => id !== each.mapId)) }
          : each,
      ),
  }),
  fault(
    'refuses-current-tag',
    'rfc8895/6.5/current-tag',
    'A request with the current tag is refused',
    refusingCurrentTag,
  ),
  fault(
    'opening-refuses-remove',
    'rfc8895/6.5/ignores-remove',
    'An opening request with "remove" is refused',
    refusingRemove,
  ),
  fault(
    'stream-errors-422',
    'rfc8895/6.6/status',
    'Bad requests for a stream get status 422',
    onRefusal(['stream'], (refusal) => ({ ...refusal, status: 422 })),
  ),
  fault(
    'refusal-never-ends',
    'rfc8895/6.6/no-stream',
    'A request that adds nothing gets its error, in a response that stays open',
    onRefusal(['stream'], (refusal, error) => {
      const { body = '', ...head } = refusal;
      return addsNothing(error) ? { ...head, stream: (sink) => sink.write(Buffer.from(body)) } : refusal;
    }),
  ),
  fault(
    'refusal-keeps-connection',
    'rfc8895/6.6/closes-connection',
    'The connection stays open after a bad request for a stream',
    onRefusal(['stream'], ({ headers: { connection: _, ...headers }, ...rest }) => ({ ...rest, headers })),
  ),
  fault(
    'stream-value-without-field',
    'rfc8895/6.6/value-needs-field',
    'The error for broken JSON in a stream request has a "value" and no "field"',
    onOpeningError(
      ({ code }) => code === 'E_SYNTAX',
      (meta) => Object.assign(meta, { value: 'the request body' }),
    ),
  ),
  fault(
    'stream-syntax-as-missing',
    'rfc8895/6.6/malformed',
    'Broken JSON in a stream request gets E_MISSING_FIELD',
    onOpeningError(
      ({ code }) => code === 'E_SYNTAX',
      (meta) => Object.assign(meta, { code: 'E_MISSING_FIELD', field: 'add', 'syntax-error': undefined }),
    ),
  ),
  fault(
    'no-add-as-value',
    'rfc8895/6.6/missing-add',
    'A request that adds nothing gets E_INVALID_FIELD_VALUE',
    onOpeningError(addsNothing, (meta) => Object.assign(meta, { code: 'E_INVALID_FIELD_VALUE' })),
  ),
  fault(
    'no-add-without-field',
    'rfc8895/6.6/missing-add-field',
    'The error for a request that adds nothing has no "field"',
    onOpeningError(addsNothing, (meta) => delete meta.field),
  ),
  fault(
    'bad-resource-as-type',
    'rfc8895/6.6/bad-resource',
    'A resource that the stream does not carry gets E_INVALID_FIELD_TYPE',
    onOpeningError(isBadResource, (meta) => Object.assign(meta, { code: 'E_INVALID_FIELD_TYPE' })),
  ),
  fault(
    'serves-post-outside-uses',
    ['rfc8895/6.6/bad-resource', 'rfc8895/6.6/no-stream'],
    'A stream serves any resource that takes input, whether or not it is in "uses"',
    carryingEveryPost,
  ),
  fault(
    'bad-resource-unnamed',
    'rfc8895/6.6/bad-resource-details',
    'The error for a single bad resource ID has no "field" or "value"',
    counting(isBadResource, (errors) => errors.length === 1 && new AltoError('E_INVALID_FIELD_VALUE')),
  ),
  fault(
    'all-bad-resources',
    'rfc8895/6.6/one-bad-resource',
    'The error for several bad resource IDs has them all in its "value"',
    counting(isBadResource, (errors) => {
      const all = errors.map(({ details }) => details.value).join(', ');
      return errors.length > 1 && invalidValue(errors[0]?.details.field ?? 'add', all);
    }),
  ),
  fault(
    'bad-input-as-syntax',
    'rfc8895/6.6/bad-input',
    'A stream request with one wrong input gets E_SYNTAX',
    counting(isBadInput, (errors) => errors.length === 1 && new AltoError('E_SYNTAX')),
  ),
  fault(
    'bad-input-wrong-field',
    'rfc8895/6.6/bad-input',
    'The error for a wrong input has the right code, and "resource-id" as its field',
    onOpeningError(isBadInput, (meta) => meta.field && Object.assign(meta, { field: 'resource-id' })),
  ),
  fault(
    'bad-inputs-as-syntax',
    'rfc8895/6.6/one-bad-input',
    'A stream request with several wrong inputs gets E_SYNTAX',
    counting(isBadInput, (errors) => errors.length > 1 && new AltoError('E_SYNTAX')),
  ),
  fault(
    'limit-429',
    'rfc8895/10.1/limit-status',
    'A third stream at once gets 429',
    atMostTwoStreams(() => reply(429)),
  ),
];
