import { forClients, must, NEEDS_CHANGE, notSeen, permission, should, untestable } from '../../../harness/index.ts';
import { NO_TAGS } from './opening.ts';

export const transferRequirements = [
  must('rfc9569/7.1/accept', 'An edge is served to a request that accepts its media type and the error type', {
    keywords: [1],
    reading:
      'No edge tells its type beforehand, so we accept the type of the resource, its patch types and the error type. If that is refused and */* is served, we report it once and go on with */*.',
  }),
  forClients(
    'MUST',
    'rfc9569/7.1/client-request',
    'A client asks for an edge by GET, and accepts each type that can come',
    [2, 'rfc9569/7.2#2'],
  ),
  forClients('MAY', 'rfc9569/7.2/client-polls', 'A client can ask for an edge that does not exist yet', [1]),
  must(
    'rfc9569/7.2/edge-type',
    'A snapshot has the media type of its resource, and any other edge that or a patch type',
    {
      reading: 'A JSON Patch is an array, although the section speaks of an object.',
    },
  ),
  should('rfc9569/7.2/long-poll', 'A request for the step out of "end-seq" is held', {
    keywords: [3],
    reading:
      'If it is refused, or ends in 204, we ask again from time to time. A 408, 503, 504 or dropped connection on a held poll is no fault.',
  }),
  must('rfc9569/7.2/poll-answered', 'Each held poll is answered once its version exists', {
    keywords: [4],
    reading: 'It fails if it is still held --timeout after a summary showed its version. Its headers can come early.',
    unseen: NEEDS_CHANGE,
  }),
  must('rfc9569/7.2/absent-edges', 'An edge that cannot exist is not served', {
    reading:
      'These are backward edges, and edges to a version that a later summary does not reach. The server can hold such a request, and we give up after a short wait.',
  }),
  must('rfc9569/7.2/error-status', 'A request to a view that cannot be served gets a 4xx status'),
  should('rfc9569/7.2/error-body', 'The refusal of a request to a view has an ALTO error', {
    keywords: [5],
    reading: 'Any of the four codes will do.',
  }),
  should('rfc9569/7.2/gone', 'A step before "start-seq" gets 410', {
    reading: 'The 0 of a snapshot does not lie before "start-seq". A dropped step that is still served warns too.',
    unseen: notSeen('No view has dropped a version, which is lawful.'),
  }),
  should('rfc9569/7.2/too-early', 'A step far in the future is held, or gets 425'),
  should('rfc9569/7.2/unsupported-type', 'A request that does not accept the type of its edge gets 415', {
    reading: 'An encoding that fits will do too. A 406 warns, and so does the unwanted type.',
  }),
  forClients('MAY', 'rfc9569/7.4/client-asks', 'A client can ask which edge to take next', [1]),
  must('rfc9569/7.4/next-edge', 'An open view answers a request for the next edge', {
    reading:
      'A 404 can mean a closed view. It fails if it comes again after we have opened the view anew, while the view serves its edges. We send no "input", also for a POST resource.',
  }),
  forClients(
    'MUST',
    'rfc9569/7.4.1/client-request',
    'A client asks the view for the next edge with the same "resource-id", and no "input"',
    [1, 2, 3, 4],
  ),
  should(
    'rfc9569/7.4.1/faulty-request',
    'A request for the next edge with another resource, an "input" or a mistyped "tag" is refused',
    {
      reading: 'These rules bind the client, so any 4xx will do, and serving such a request only warns.',
    },
  ),
  must('rfc9569/7.4.2/response', 'The next edge comes as a merge patch that holds "updates-graph-summary"', {
    keywords: [1, 2, 3],
    reading:
      'All else can be left out. The RFC does not say whether earlier patches count, so a member that is left out fails a rule only under both readings.',
  }),
  must(
    'rfc9569/7.4.2/edge-for-tag',
    'For a tag in the window, the next edge is a snapshot or leaves a version with that tag',
    {
      keywords: [4, 5, 7],
      reading:
        'The edge has to exist. For the current tag, the future step out of "end-seq" or no recommendation will do too.',
      unseen: NO_TAGS,
    },
  ),
  permission('rfc9569/7.4.2/any-cost', 'The server decides what the cost of a path is', [6]),
  must('rfc9569/7.4.2/snapshot-without-tag', 'With no tag, the next edge is a snapshot that exists', {
    keywords: [8],
    reading: 'It need not be the latest one.',
  }),
  should('rfc9569/7.4.2/unknown-tag', 'For a tag that no version in the window has, the next edge is a snapshot', {
    reading: 'The RFC names no edge for this case, so anything else only warns.',
    unseen: NO_TAGS,
  }),
  should('rfc9569/7.4.2/unknown-view', 'A request to a view that does not exist is refused', {
    keywords: [9],
    reading: 'For a view that never existed, any 4xx will do.',
  }),
  permission('rfc9569/8.1/load-balancing', 'Views can be spread over hosts, or by their paths', [1, 2]),
  should('rfc9569/8.2/dependent-tags', 'The view of dependent data follows the tags that the data names', {
    reading:
      'Views have no order among them, so we compare only once the data stands still. A version whose data is right, and which names an old tag, only warns.',
    unseen: NEEDS_CHANGE,
  }),
  forClients(
    'SHOULD',
    'rfc9569/8.2/client-snapshot',
    'A client with no room to buffer updates asks for a snapshot',
    [1],
  ),
  permission('rfc9569/8.4/shortcuts', 'A server can offer shortcuts between any two versions', [1]),
  untestable(
    'MUST',
    'rfc9569/9/tls-practice',
    'Operators follow the advice of RFC 9325 on TLS',
    [1],
    'It binds the operator of a server, not its software.',
  ),
  permission('rfc9569/9.1/limits', 'A server can limit its views and its held polls, and answer 429', [1, 2, 3]),
  forClients('MAY', 'rfc9569/9.1/client-agreements', 'A client can agree on a level of service with the server', [4]),
  forClients('MAY', 'rfc9569/9.2/client-overload', 'An overloaded client can stop following a resource', [1]),
];
