import { forClients, must, notSeen, permission, should, untestable } from '../../../harness/index.ts';

export const NO_TAGS = notSeen(
  'We knew no tag of a version in the window: no view of a GET resource has a "vtag", or its versions left too soon.',
);

export const openingRequirements = [
  forClients(
    'MUST',
    'rfc9569/6.1/client-request',
    'A client names a resource in "uses", gives its input, and can apply its patch types',
    [1, 2, 5, 6, 'rfc9569/6.2#20'],
  ),
  permission('rfc9569/6.1/tag-optional', 'A client can give a tag, and the server can use it as it sees fit', [
    3,
    4,
    'rfc9569/6.2#11',
  ]),
  must('rfc9569/6.1/issued-tag', 'A request with a tag that the server once issued is served', {
    reading:
      'This holds for an open request and for a request for the next edge. We send a tag only for a GET resource that has one.',
    unseen: NO_TAGS,
  }),
  should('rfc9569/6.1/invented-tag', 'A request with a tag that the server never issued is served', {
    unseen: NO_TAGS,
  }),
  must('rfc9569/6.2/opens', 'A valid open request is served for each resource in "uses"', {
    reading: 'No status is named, so any 2xx will do.',
  }),
  must('rfc9569/6.2/response', 'An open response has the TIPS media type, a view URI and a summary', {
    keywords: [1],
    reading: 'It needs no "meta".',
  }),
  must('rfc9569/6.2/view-uri', 'A view URI is a scheme of http or https, a host and a path, in ASCII', {
    keywords: [2, 3, 5, 6],
    reading:
      'A relative URI fails although Appendix A shows one, and we go on by resolving it. After a final slash we look for the graph with and without it. Another host is lawful, and needs --allow-origin.',
  }),
  untestable(
    'SHOULD',
    'rfc9569/6.2/https',
    'A view of data that is not public has an https URI',
    [4],
    'We cannot know whether the data is meant to be public.',
  ),
  must('rfc9569/6.2/distinct-uris', 'Views of different resources or inputs have different URIs', {
    keywords: [7],
    reading:
      'Equal requests can share a view or get one each, and so can those that differ only in "tag" or in spelling. Two inputs need two URIs once their fresh answers differ.',
    unseen: notSeen('We opened no two views that have to differ.'),
  }),
  untestable(
    'SHOULD',
    'rfc9569/6.2/uri-from-body',
    'A view URI follows from the body of the request alone',
    [8],
    'A new URI for each request is lawful, so we cannot see what went into one.',
  ),
  must(
    'rfc9569/6.2/latest-snapshot',
    'With no tag or an unknown one, an open response recommends the latest snapshot',
    {
      keywords: [9],
      reading:
        'That snapshot can lie before "end-seq". It fails if a later one is served, and a second open request still names the old one. A recommended edge has to exist.',
    },
  ),
  must(
    'rfc9569/6.2/edge-for-tag',
    'With a known tag, an open response recommends the latest snapshot or an edge out of that version',
    {
      keywords: [10],
      reading:
        'A step or a shortcut out of any version with the tag will do. For the current tag, so will the future step out of "end-seq".',
      unseen: NO_TAGS,
    },
  ),
  should('rfc9569/6.2/no-edge-to-itself', 'No edge from "end-seq" to itself is recommended', {
    reading: 'The RFC does not say what a client with the current tag gets, so this only warns.',
    unseen: NO_TAGS,
  }),
  must('rfc9569/6.2/error-status', 'A faulty open request gets status 400', {
    keywords: [12],
    reading:
      'A refusal at the level of HTTP, such as 403, 415 or 429, is left aside. A wrong "input" can also get the status that its resource gives.',
  }),
  must('rfc9569/6.2/error-body', 'A faulty open request gets an ALTO error'),
  must('rfc9569/6.2/value-needs-field', 'An error with a "value" has a "field"', {
    keywords: [13],
    unseen: notSeen('No error had a "value".'),
  }),
  must('rfc9569/6.2/missing-id', 'An open request with no "resource-id" gets E_MISSING_FIELD', { keywords: [14] }),
  untestable(
    'MUST',
    'rfc9569/6.2/no-view-on-error',
    'An open request with no "resource-id" makes no view',
    [16],
    'No request lists the views of a server.',
  ),
  must('rfc9569/6.2/invalid-id', 'A "resource-id" that is malformed or not in "uses" gets E_INVALID_FIELD_VALUE', {
    keywords: [17],
    reading: 'E_SYNTAX fails. One that is no string can also get E_INVALID_FIELD_TYPE.',
  }),
  must('rfc9569/6.2/error-details', 'An error about "resource-id" names that field, and quotes its value', {
    keywords: [15, 18, 19],
    reading: '"field" and "value" can be left out, and "field" can start with a slash.',
    unseen: notSeen('No error had a "field".'),
  }),
  must('rfc9569/6.2/invalid-tag', 'An open request whose "tag" is no string is refused'),
  must('rfc9569/6.2/input-errors', 'A missing or wrong "input" gets the error that its resource gives', {
    keywords: [21],
    reading:
      'We compare the codes. Where the resource serves the input, or gives no ALTO error, we ask nothing. A missing "input" can get E_MISSING_FIELD, or what the resource gives for an empty body.',
  }),
  untestable(
    'SHOULD',
    'rfc9569/6.2/too-many-views',
    'An open request past the limit on views gets 429',
    [22],
    'No request closes a view, so we never look for the limit. We wait out a 429 as we do a 503.',
  ),
  permission('rfc9569/6.2/retry-after', 'A 429 can say when to try again', [23, 'rfc9569/7.2#6']),
  should('rfc9569/6.2/stream-support', 'An update stream carries the TIPS resource', { keywords: [24] }),
  must('rfc9569/6.3.3/summary-on-stream', 'The summary on an update stream follows its view', {
    reading:
      'We send the open request as the "input" of the substream. If that is refused we open a view and send no input, as the example does. The copy is compared only with the view that it names.',
  }),
];
