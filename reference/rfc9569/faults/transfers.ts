import { changeFault, fault, spreadingTo } from '../../core/fault.ts';
import { reply, withHeaders } from '../../core/messages.ts';
import type { Version } from '../../core/versions.ts';
import { isObject } from '../../data/json.ts';
import { MEDIA } from '../../data/protocol.ts';
import { futureStep, onEdgeStatus, onHeldPoll, onRole, recommending, served } from '../edits/index.ts';
import { placeOf, refusal } from '../services/endpoints.ts';
import { TIPS_TYPE } from '../services/offer.ts';
import { viewsOf, wake } from '../services/view.ts';

export const transferFaults = [
  fault(
    'edges-want-tips-accept',
    'rfc9569/7.1/accept',
    'An edge gets 406 unless the request accepts the TIPS type or anything',
    {
      edge(next, view, edge, request) {
        const { accept = '*/*' } = request.headers;
        if (!accept.includes('*/*') && !accept.includes(TIPS_TYPE)) return reply(406);
        return next(view, edge, { ...request, headers: { ...request.headers, accept: '*/*' } });
      },
    },
  ),
  fault(
    'snapshot-as-tips',
    'rfc9569/7.2/edge-type',
    'A snapshot comes under the media type of TIPS',
    onEdgeStatus(200, (answer, _, { from }) =>
      from === 0 ? withHeaders(answer, { 'content-type': TIPS_TYPE }) : answer,
    ),
  ),
  fault(
    'no-long-polls',
    'rfc9569/7.2/long-poll',
    'The step out of the last version gets 404 at once',
    onHeldPoll(() => refusal(404)),
  ),
  changeFault('polls-never-woken', 'rfc9569/7.2/poll-answered', 'A held poll stays held when its version comes', {
    wake() {},
  }),
  changeFault(
    'one-poll-woken',
    'rfc9569/7.2/poll-answered',
    'A new version answers only one of the polls that wait for it',
    {
      wake(_, view) {
        wake({ ...view, polls: new Set([...view.polls].slice(0, 1)) });
        view.polls.clear();
      },
    },
  ),
  spreadingTo(
    ['rfc9569/3.1/path-independent', 'rfc9569/6.2/edge-for-tag', 'rfc9569/7.2/long-poll', 'rfc9569/7.4.2/edge-for-tag'],
    fault(
      'future-step-empty',
      'rfc9569/7.2/absent-edges',
      'The step out of the last version is served at once, with that version',
      onHeldPoll((_, { versions }) => served(versions.at(-1) as Version)),
    ),
  ),
  fault(
    'backward-edge-served',
    'rfc9569/7.2/absent-edges',
    'A backward edge is served',
    onEdgeStatus(404, (answer, { versions }, { from, to }) => (to < from ? served(versions[0] as Version) : answer)),
  ),
  fault(
    'far-edge-500',
    'rfc9569/7.2/error-status',
    'A step far in the future gets status 500',
    onEdgeStatus(425, () => reply(500)),
  ),
  fault(
    'edge-errors-bare',
    'rfc9569/7.2/error-body',
    'The refusal of an edge has no body',
    onRole('edge', (answer) => (answer.status >= 400 ? reply(answer.status) : answer)),
  ),
  changeFault(
    'dropped-step-404',
    'rfc9569/7.2/gone',
    'A step that has left the window gets 404',
    onEdgeStatus(410, () => refusal(404)),
  ),
  fault(
    'far-step-404',
    'rfc9569/7.2/too-early',
    'A step far in the future gets 404',
    onEdgeStatus(425, () => refusal(404)),
  ),
  fault(
    'unwanted-type-406',
    'rfc9569/7.2/unsupported-type',
    'A request that does not accept the type of its edge gets 406',
    onEdgeStatus(415, () => refusal(406)),
  ),
  fault(
    'no-next-edge',
    'rfc9569/7.4/next-edge',
    'A request for the next edge gets 404',
    onRole('next-edge', () => reply(404)),
  ),
  fault(
    'next-edge-for-any-resource',
    'rfc9569/7.4.1/faulty-request',
    'A request for the next edge can name any resource',
    {
      readNextEdge: (next, view, input) =>
        next(view, isObject(input) ? { ...input, 'resource-id': view.resource.id } : input),
    },
  ),
  fault(
    'next-edge-as-tips',
    'rfc9569/7.4.2/response',
    'The next edge comes under the media type of TIPS',
    onRole('next-edge', (answer) =>
      answer.headers['content-type'] === MEDIA.mergePatch ? withHeaders(answer, { 'content-type': TIPS_TYPE }) : answer,
    ),
  ),
  changeFault(
    'next-edge-one-late',
    'rfc9569/7.4.2/edge-for-tag',
    'For an older tag, the next edge leaves the version after it',
    recommending('next-edge', 'older', (_, { from, to }) => ({ from: from + 1, to: to + 1 })),
  ),
  fault(
    'next-edge-assumes-current',
    'rfc9569/7.4.2/snapshot-without-tag',
    'With no tag, the next edge is the step out of the last version',
    recommending('next-edge', 'none', futureStep),
  ),
  fault(
    'unknown-tag-taken-as-current',
    'rfc9569/7.4.2/unknown-tag',
    'For an unknown tag, the next edge is the step out of the last version',
    recommending('next-edge', 'unknown', futureStep),
  ),
  fault(
    'unknown-view-served',
    'rfc9569/7.4.2/unknown-view',
    'A view that does not exist gives an empty summary',
    (core) =>
      onRole('next-edge', (answer, { url }) =>
        viewsOf(core).has(placeOf(url)?.token ?? '')
          ? answer
          : reply(200, MEDIA.mergePatch, '{"tips-view-summary":{"updates-graph-summary":{}}}'),
      ),
  ),
];
