import { forAuthors, forClients, must, NEEDS_CHANGE, notOffered, should, untestable } from '../../../harness/index.ts';

/** Section 9. */
export const directoryRules = [
  must('rfc7285/9.1.1/unique-ids', 'No two resources share an ID, across all linked IRDs', {
    keywords: [1],
    reading:
      'An ID written twice in one IRD fails. One resource that two IRDs list alike, at the same URI, is still one resource.',
  }),
  should('rfc7285/9.1.1/stable-ids', 'A resource keeps its ID when its data changes', {
    keywords: [2],
    unseen: NEEDS_CHANGE,
  }),
  untestable(
    'SHOULD',
    'rfc7285/9.1.1/ids-not-reused',
    'A retired ID is never given to a different resource',
    [3],
    'It is about the whole history of a deployment, and only its operator knows what an ID once stood for.',
  ),
  forAuthors('SHOULD', 'rfc7285/9.2/extensions-keep-format', 'Extensions leave the format of the IRD as it is', [1]),
  must('rfc7285/9.2/directory', 'Each IRD is served as an object with a "resources" object', {
    keywords: [2],
    reading: 'IRDs can link to each other in a cycle. If the URL given holds no IRD at all, nothing is judged.',
  }),
  must('rfc7285/9.2.2/default-map', 'The root IRD names a network map in "default-alto-network-map"', {
    keywords: [1],
    reading: 'Linked IRDs need none. Without one, we go on with the first network map.',
  }),
  must('rfc7285/9.2.2/entry', 'An IRD entry has a "uri" and a "media-type", and its members have the right types'),
  must('rfc7285/9.2.2/uri', 'The "uri" of an entry is a valid URI reference', {
    keywords: [2],
    reading: 'A relative one is resolved against the address at which the IRD was found, after redirects.',
  }),
  must('rfc7285/9.2.2/accepts', 'The "accepts" of an entry fits its media type', {
    reading: 'An input type that we do not know may belong to an extension, so such an entry is left alone.',
  }),
  must('rfc7285/9.2.2/cost-type-names', 'Each cost type name in an entry is defined by the IRD that holds the entry', {
    reading: 'Names do not carry over from one IRD to another.',
  }),
  must('rfc7285/9.2.2/uses-exist', 'Each ID in "uses" names a resource', {
    reading: 'It can stand in any IRD of the closure, as in the delegation example of 9.2.4.',
    unseen: notOffered('No entry has "uses".'),
  }),
  forClients('MUST', 'rfc7285/9.2.2/client-defaults', 'Absent "accepts" and "capabilities" are read as empty', [3, 4]),
  must('rfc7285/9.2.2/serves-get', 'A resource with no "accepts" answers a GET', { keywords: [6] }),
  must('rfc7285/9.2.2/serves-post', 'A resource with "accepts" answers a valid POST', {
    keywords: [7],
    reading: 'Our valid requests carry the bare input type, and accept the type of the resource and the error type.',
  }),
  untestable(
    'MUST',
    'rfc7285/9.2.2/entry-per-method',
    'A URI that is meant for both GET and POST has an entry for each',
    [8],
    'It turns on what the server means to offer: answering a method that it did not list is not forbidden.',
  ),
];
