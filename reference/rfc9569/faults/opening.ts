import { changeFault, fault } from '../../core/fault.ts';
import { Refusal, reply } from '../../core/messages.ts';
import type { Wrappers } from '../../core/seams.ts';
import { isObject } from '../../data/json.ts';
import { AltoError, invalidValue } from '../../data/protocol.ts';
import { mapOf } from '../../data/snapshot.ts';
import { onError, onRefusal, rename, rethrowing } from '../../edits/index.ts';
import { futureStep, onSummaryMessage, recommending } from '../edits/index.ts';
import { endOf } from '../services/view.ts';

function onOpenError(change: (error: AltoError) => Error | false): Wrappers {
  return { readOpen: (next, ...args) => rethrowing(() => next(...args), change) };
}

const isAboutId = ({ details }: AltoError): boolean => details.field === 'resource-id';

export const openingFaults = [
  fault('view-of-costs-refused', 'rfc9569/6.2/opens', 'An open request for a cost map gets status 500', {
    readOpen(next, ...args) {
      const wanted = next(...args);
      if (wanted.resource.kind === 'cost-map') throw new Refusal(reply(500));
      return wanted;
    },
  }),
  fault(
    'summary-misspelt',
    'rfc9569/6.2/response',
    'An open response has "start_seq" for "start-seq"',
    onSummaryMessage('open', (_, graph) => rename(graph, 'start-seq', 'start_seq')),
  ),
  fault(
    'start-seq-zero',
    'rfc9569/2.2/sequence-numbers',
    'A summary gives 0 as the start of a window that starts at 1',
    {
      summary: (next, view, ...rest) => ({ ...next(view, ...rest), 'start-seq': view.start === 1 ? 0 : view.start }),
    },
  ),
  fault('relative-view-uri', 'rfc9569/6.2/view-uri', 'A view URI is a path, with no scheme or host', {
    viewUri: (next, view) => next(view, ''),
  }),
  fault('one-view-per-resource', 'rfc9569/6.2/distinct-uris', 'All inputs of a resource get the view of the first', {
    tokenFor: (_, { service, resource }) => Buffer.from(`${service.id} ${resource.id}`).toString('hex'),
  }),
  changeFault(
    'oldest-snapshot-recommended',
    'rfc9569/6.2/latest-snapshot',
    'An open response recommends the oldest snapshot',
    recommending('open', 'none', ({ start }) => ({ from: 0, to: start })),
  ),
  changeFault(
    'open-ignores-older-tag',
    'rfc9569/6.2/edge-for-tag',
    'An open request with an older tag is told to wait for the next version',
    recommending('open', 'older', futureStep),
  ),
  fault(
    'edge-to-itself',
    'rfc9569/6.2/no-edge-to-itself',
    'For the current tag, an open response recommends the edge from the last version to itself',
    recommending('open', 'current', (view) => ({ from: endOf(view), to: endOf(view) })),
  ),
  fault(
    'view-refuses-own-tag',
    'rfc9569/6.1/issued-tag',
    'An open request with the current tag is refused',
    (core) => ({
      readOpen(next, ...args) {
        const wanted = next(...args);
        if (wanted.tag === mapOf(core.snapshot, wanted.resource.mapId).tag) throw invalidValue('tag', wanted.tag);
        return wanted;
      },
    }),
  ),
  fault(
    'view-refuses-foreign-tag',
    'rfc9569/6.1/invented-tag',
    'An open request is refused if its tag is not spelt as those of the server are',
    {
      readOpen(next, ...args) {
        const wanted = next(...args);
        if (wanted.tag !== undefined && !/^[\da-f]+$/.test(wanted.tag)) throw invalidValue('tag', wanted.tag);
        return wanted;
      },
    },
  ),
  fault(
    'open-errors-500',
    'rfc9569/6.2/error-status',
    'A faulty open request gets status 500',
    onRefusal(['open'], () => reply(500)),
  ),
  fault(
    'open-errors-bare',
    'rfc9569/6.2/error-body',
    'A faulty open request gets no ALTO error',
    onRefusal(['open'], () => reply(400)),
  ),
  fault(
    'open-value-alone',
    'rfc9569/6.2/value-needs-field',
    'The error for an open request has a "value" and no "field"',
    onError(['open'], (meta) => delete meta.field),
  ),
  fault(
    'missing-id-as-syntax',
    'rfc9569/6.2/missing-id',
    'An open request with no "resource-id" gets E_SYNTAX',
    onOpenError((error) => isAboutId(error) && error.code === 'E_MISSING_FIELD' && new AltoError('E_SYNTAX')),
  ),
  fault(
    'unlisted-view-opened',
    'rfc9569/6.2/invalid-id',
    'TIPS opens views of resources that it does not announce',
    (core) => ({
      readOpen(next, service, ...rest) {
        const data = core.resources.filter(({ service: { answer } }) => answer);
        const carries = new Map([...data.map(({ id }): [string, string[]] => [id, []]), ...service.carries]);
        return next({ ...service, carries }, ...rest);
      },
    }),
  ),
  fault(
    'open-error-wrong-field',
    'rfc9569/6.2/error-details',
    'An error about "resource-id" names the field "resource"',
    onError(['open'], (meta, error) => {
      if (isAboutId(error)) meta.field = 'resource';
    }),
  ),
  fault('any-tag-opens', 'rfc9569/6.2/invalid-tag', 'An open request is served although its "tag" is no string', {
    readOpen(next, service, input, client) {
      if (!isObject(input) || typeof input.tag === 'string') return next(service, input, client);
      const { tag: _, ...rest } = input;
      return next(service, rest, client);
    },
  }),
  fault(
    'input-errors-as-syntax',
    'rfc9569/6.2/input-errors',
    'Any mistake in the "input" of an open request gets E_SYNTAX',
    onOpenError((error) => !isAboutId(error) && new AltoError('E_SYNTAX')),
  ),
  changeFault(
    'summary-stalls-on-stream',
    'rfc9569/6.3.3/summary-on-stream',
    'An update stream sends the first summary of a view, and no later one',
    {
      update: (next, substream, version) =>
        substream.resource.kind === 'tips' && substream.sent ? [] : next(substream, version),
    },
  ),
];
