import { forClients, must, notOffered, notSeen, should } from '../../../harness/index.ts';

export const NO_ELEMENT = notSeen(
  'No vector had an element. For endpoint costs, name endpoints that the server knows under "inputs" in a --config file.',
);
export const NO_PERSISTENT_ID = notSeen('No element had a persistent ID.');
const NO_PROPERTY = notOffered('No resource announces a property of elements.');

/** Section 6. An element is what the RFC calls an ANE. */
export const dataTypeRules = [
  must('rfc9275/6.1/element-name', 'The name of an element is spelt like a PID name', {
    reading:
      'A vector holds bare names, so a dot fails, and ".ane:x" with it. Colons, "7" and "__proto__" are fine. ' +
      'The same name in two answers need not mean the same element.',
    unseen: NO_ELEMENT,
  }),
  must('rfc9275/6.2.4/ephemeral-domain', 'The property part has each element of a vector in the domain ".ane"', {
    keywords: [2],
    unseen: NO_ELEMENT,
  }),
  must('rfc9275/6.2.4/defining-resource', 'A persistent ID starts with the ID of a property map', {
    keywords: [1, 3],
    reading: 'The map can be full or filtered, and in any IRD of the server. With nothing before ".ane", the ID fails.',
    unseen: NO_PERSISTENT_ID,
  }),
  must('rfc9275/6.3/property-name', 'Each announced property is well spelt, and registered or private', {
    reading:
      'We go by a snapshot of the registry, as for RFC 9240, although an example of this RFC uses "cpu". A "priv:" ' +
      'property can have any JSON value.',
    unseen: NO_PROPERTY,
  }),
  should('rfc9275/6.3/self-defined-registered', 'A self-defined property, such as ".x", is registered or private too', {
    reading: 'RFC 9240 makes no exception for these, and uses an unregistered one itself, so this only warns.',
    unseen: NO_PROPERTY,
  }),
  must('rfc9275/6.4/bare-properties', 'Nothing stands before "max-reservable-bandwidth" or "persistent-entity-id"', {
    keywords: [1],
    reading: 'Even a lone dot fails.',
    unseen: NO_PROPERTY,
  }),
  must('rfc9275/6.4.1/bandwidth', '"max-reservable-bandwidth" is a number, zero or more', {
    keywords: [1],
    reading:
      'Any element can lack it. It can be a fraction, or beyond 2^53. It stays one number when the vectors are ' +
      'calendars. Whether it is true cannot be seen.',
    unseen: notSeen('No element had a bandwidth.'),
  }),
  forClients('MUST', 'rfc9275/6.4.1/client-absent-bandwidth', 'A client takes a missing bandwidth as undefined', [2]),
  should('rfc9275/6.4.1/no-null', 'An element with no bandwidth or no persistent ID lacks that member', {
    reading: 'This RFC has no null there, and RFC 9240 reads one as "no value", so it only warns.',
    unseen: notSeen('No element had a bandwidth or a persistent ID.'),
  }),
  must('rfc9275/6.4.2/persistent-id', '"persistent-entity-id" has the form MAP.ane:NAME', {
    reading: 'We split it at the dot, since both sides can hold colons. Several elements can have the same ID.',
    unseen: NO_PERSISTENT_ID,
  }),
  should('rfc9275/6.4.2/listed-in-its-map', 'The property map of a persistent ID has that element', {
    reading:
      'We look under whichever of ".ane" and "MAP.ane" the map announces. A map can leave out an entity with no ' +
      'properties, so a missing one only warns. We never look up the name from a vector.',
    unseen: NO_PERSISTENT_ID,
  }),
  should('rfc9275/6.5/multipart-only', 'Only multipart resources offer the path vector cost type', {
    reading:
      'Elsewhere its elements have no property part. We then judge only the vectors. We know the type by its mode ' +
      'and metric, whatever the IRD calls it, and leave the mode "array" alone under any other metric.',
  }),
  forClients(
    'MUST',
    'rfc9275/6.5.1/client-checks-vectors',
    'A client reads a vector in order, and checks its names',
    [1, 3, 4, 5],
  ),
  must('rfc9275/6.5.1/vectors', 'Each path vector is an array of strings', {
    keywords: [2, 'rfc9275/6.5.2#1'],
    reading:
      'It can be empty, have an element twice, and differ from the way back. A pair can be missing. Null is lawful ' +
      'only in a place of a multi-cost answer.',
    unseen: NO_ELEMENT,
  }),
  must('rfc9275/6.6/content-id', 'Each part has a Content-ID of the form <part@domain>, with a part ID of its own', {
    keywords: ['rfc9275/7.2.6#8', 'rfc9275/7.2.6#16', 'rfc9275/7.3.6#7', 'rfc9275/7.3.6#14'],
    reading:
      'The brackets and the domain are needed, although RFC 8895 shows an example with neither. The domain follows ' +
      'the last "@". We cannot know the name of the server, so any will do, but not with a port.',
  }),
  must('rfc9275/6.6/id-length', 'The resource ID, a dot and a part ID have at most 64 characters together', {
    keywords: [1, 2],
    reading: 'The domain does not count. The substream IDs that we choose are short.',
  }),
  should('rfc9275/6.6/short-id', 'The ID of a path vector resource has at most 31 characters', { keywords: [3] }),
];
