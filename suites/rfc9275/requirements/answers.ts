import { forClients, must, notOffered, notSeen, should } from '../../../harness/index.ts';
import { NO_ELEMENT, NO_PERSISTENT_ID } from './data-types.ts';

const twins = (...numbers: number[]): string[] => numbers.map((number) => `rfc9275/7.3.6#${number}`);

/** Section 7.2.6. Each rule also covers its twin in 7.3.6, for endpoint costs. */
export const answerRules = [
  must('rfc9275/7.2.6/invalid-requests', 'An invalid request gets a plain ALTO error with a 4xx status', {
    keywords: [1, ...twins(1)],
    reading:
      'Section 7.3.6 says the same of endpoint costs. Serving a request that clients must not send fails here, ' +
      'although under RFC 7285 or RFC 8189 alone it only warns; any error code will do. Members of an extension ' +
      'that is not announced can be ignored. The error itself is judged under RFC 7285, and is never multipart.',
  }),
  must('rfc9275/7.2.6/content-type', 'The Content-Type has a "boundary", and the type of the vector part as "type"', {
    keywords: [2, 3, ...twins(2, 3)],
    reading: 'Case, spaces, order and further parameters are free, and "type" needs no quotes.',
  }),
  must('rfc9275/7.2.6/boundary', 'The boundary has 1 to 70 of the characters that RFC 2046 allows', {
    reading: "Those are letters, digits, spaces and '()+_,-./:=?, with no space last. It can end in dashes.",
  }),
  should('rfc9275/7.2.6/quoted-boundary', 'A boundary that is no token stands in quotes', {
    reading: 'RFC 2046 demands the quotes and this RFC calls them optional, so it only warns.',
  }),
  must('rfc9275/7.2.6/framing', 'The body is framed as RFC 2046 says', {
    reading:
      'The last delimiter needs its two closing dashes, although most examples lack them. No blanks follow a ' +
      'delimiter. Over HTTP, delimiters and headers end in CRLF; inside the JSON any line end will do. A preamble, ' +
      'an epilogue, folded or further headers and a transfer encoding are fine. After a breach we still judge the parts.',
  }),
  must('rfc9275/7.2.6/start', '"start" is the Content-ID of the vector part, and without it that part comes first', {
    keywords: [4],
    reading: 'The brackets belong to the value. Quotes are optional, and case counts.',
  }),
  should('rfc9275/7.2.6/vector-part-first', 'The vector part comes first', { keywords: [25, 26, ...twins(24, 25)] }),
  must('rfc9275/7.2.6/two-parts', 'An answer has a vector part, a property part and no other', {
    keywords: [5, 23, ...twins(4, 22)],
    reading: 'Both come even when no property, or no path vector, is asked for.',
  }),
  forClients('MUST', 'rfc9275/7.2.6/client-discards', 'A client discards an answer that lacks a part', [
    24,
    ...twins(23),
  ]),
  must('rfc9275/7.2.6/part-headers', 'Each part has a Content-ID, and the Content-Type of what it holds', {
    keywords: [6, 7, 14, 15, ...twins(5, 6, 12, 13)],
  }),
  must(
    'rfc9275/7.2.6/vector-part',
    'The vector part is a cost map, or endpoint costs, of the type that was asked for',
    {
      keywords: [9, 10, ...twins(8, 9)],
      reading:
        'Endpoint costs stand under "endpoint-cost-map", and a multi-cost answer has an empty "cost-type", whatever ' +
        'the examples show.',
    },
  ),
  must('rfc9275/7.2.6/vtag', 'The vector part has a "vtag" for resource-id.part-id', {
    keywords: [11, 12, ...twins(10, 11)],
    reading: 'The "vtags" of the examples fails. The tag can be new in each answer. The property part needs none.',
  }),
  should('rfc9275/7.2.6/tag-follows-vectors', 'Vector parts of one resource that differ have different tags', {
    reading: 'RFC 7285 has no word on tags of answers to different requests, so it only warns.',
    unseen: notSeen('No two vector parts differed.'),
  }),
  must(
    'rfc9275/7.2.6/network-map-tag',
    'The vector part of a cost map names the present tag of its network map alone',
    {
      keywords: [13],
      reading: 'That holds however long "uses" is. Endpoint costs can have "dependent-vtags" there, and need none.',
    },
  ),
  must('rfc9275/7.2.6/property-part', 'The property part is a property map, with an object for each element', {
    keywords: twins(15),
  }),
  should('rfc9275/7.2.6/empty-objects', 'With no property asked for, an element has {} and not the string "{}"', {
    reading: 'The format wants an object, and the text of an example speaks of a string, so that only warns.',
    unseen: NO_ELEMENT,
  }),
  must('rfc9275/7.2.6/names-vector-tag', 'The property part has the tag of the vector part in "dependent-vtags"', {
    keywords: [17, 18, 19, ...twins(16, 17, 18)],
    reading: 'The order is free, and further tags are fine.',
  }),
  must('rfc9275/7.2.6/defining-tags', 'The property part names the present tag of the map of each persistent ID', {
    keywords: [20, ...twins(19)],
    reading: 'Only the maps that this answer names count. We compare the tag only with the "vtag" in a GET of the map.',
    unseen: NO_PERSISTENT_ID,
  }),
  should('rfc9275/7.2.6/names-untagged-maps', 'It also names such a map that shows no tag of its own', {
    reading: 'RFC 9240 demands no "vtag" of a property map, so leaving such a map out only warns.',
    unseen: NO_PERSISTENT_ID,
  }),
  must('rfc9275/7.2.6/each-element', 'The property part has a member for each element of the vectors', {
    reading: 'One with nothing to show has {}. With calendars, the elements of all intervals count.',
    unseen: NO_ELEMENT,
  }),
  should('rfc9275/7.2.6/no-other-elements', 'The property part has no member that is in no vector', {
    unseen: NO_ELEMENT,
  }),
  should('rfc9275/7.2.6/no-other-properties', 'An element has no property that is neither announced nor asked for', {
    reading: 'A client ignores unknown members, so it only warns.',
    unseen: NO_ELEMENT,
  }),
  must('rfc9275/7.2.6/empty-without-vectors', 'When no path vector is asked for, "property-map" is empty', {
    keywords: [21, 22, ...twins(20, 21)],
    reading: 'We read the "multi-cost-type" of the text as "multi-cost-types".',
    unseen: notOffered('No multipart resource has another cost type.'),
  }),
];
