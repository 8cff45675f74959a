import { must, notSeen } from '../../../harness/index.ts';
import { NO_ELEMENT, NO_PERSISTENT_ID } from './data-types.ts';

/** Sections 7.2.1 to 7.2.5. Each rule also covers its twin in 7.3, for endpoint costs. */
export const entryRules = [
  must('rfc9275/7.2.1/media-type', 'The entry has multipart/related, with the type of the vector part as "type"', {
    keywords: [1, 'rfc9275/7.3.1#1'],
    reading:
      'Case, spaces, quotes and further parameters are free. A multipart entry that has neither such a "type" nor ' +
      'the path vector cost type is left alone.',
  }),
  must('rfc9275/7.2.3/refuses-unannounced', 'A property that is not announced gets E_INVALID_FIELD_VALUE', {
    keywords: [1, 'rfc9275/7.2.4#1'],
    reading: 'That includes another spelling of an announced name. A resource need not announce any.',
  }),
  must(
    'rfc9275/7.2.3/asked-properties',
    'Any list of announced properties is served, and no other announced one comes',
    {
      keywords: [2],
      reading: 'A missing list and an empty list both ask for none, unlike in RFC 9240.',
      unseen: NO_ELEMENT,
    },
  ),
  must('rfc9275/7.2.3/selected-pairs', 'A request for some pairs gets the vectors of just those', {
    reading:
      'Between PIDs, a pair that has a vector in one answer needs one in each answer ' +
      'that selects it. Between endpoints any pair can be missing. The vectors themselves are never compared, since ' +
      'a server can rename, merge and shuffle elements. The fixed checks on filters are those of RFC 7285.',
    unseen: notSeen('No answer had a pair.'),
  }),
  must('rfc9275/7.2.4/capabilities', 'The capabilities are those of a cost filter, and a list of property names'),
  must('rfc9275/7.2.4/path-vector-type', '"cost-type-names" has the path vector cost type', {
    keywords: [2, 3, 'rfc9275/6.5#1'],
    reading: 'A later extension can lift this, and we know of none that does.',
  }),
  must('rfc9275/7.2.4/no-constraints', '"cost-constraints" is false or absent', {
    keywords: [4],
    reading: 'That holds even beside other cost types. Tests on those are announced in "testable-cost-type-names".',
  }),
  must('rfc9275/7.2.4/not-testable', '"testable-cost-type-names" lacks the path vector cost type', { keywords: [5] }),
  must('rfc9275/7.2.5/uses-network-map', 'A multipart cost map has its network map in "uses"', {
    keywords: [1],
    reading: 'It can stand anywhere in the list. Multipart endpoint costs can name one too, and need not.',
  }),
  must('rfc9275/7.2.5/uses-defining-maps', '"uses" has the property map of each persistent ID', {
    keywords: [2, 'rfc9275/7.3.5#1'],
    reading: 'It fails only once an ID in an answer names a map that "uses" lacks.',
    unseen: NO_PERSISTENT_ID,
  }),
];
