import { forClients, must, notOffered, notSeen, permission, should } from '../../../harness/index.ts';

const BINDS_CLIENT =
  'The RFC forbids the request and names no answer, so serving it only warns, and any error code will do.';
const BOUNDARIES =
  'A test on ranks is judged only where the same answer returns them, and a cost that single precision could round ' +
  'across the bound is not judged.';
const endpointTwins = (...numbers: number[]): string[] => numbers.map((number) => `rfc8189/4.2.2#${number}`);

/** A rule of section 4.1 also covers its twin in 4.2, for endpoint costs. */
export const requirements = [
  forClients('MUST', 'rfc8189/3.2/client-ignores-unknown', 'An older client ignores the new capabilities', [1]),

  must('rfc8189/4.1.1/capabilities', '"max-cost-types" is a number, and "testable-cost-type-names" a list of strings', {
    reading:
      'The number can be 1, or more than there are types. With 0 or none, multi-cost is not offered and we send ' +
      'none of its members. On a full cost map both are unknown members.',
  }),
  should(
    'rfc8189/4.1.1/usable-capabilities',
    '"max-cost-types" is a count, and a list of testable names is not empty',
    {
      reading:
        'A negative or fractional number warns. So does an empty list, which the format forbids and section 4.1.2 ' +
        'reckons with: it allows no tests.',
    },
  ),
  must('rfc8189/4.1.1/testable-subset', 'Each testable name is one of the "cost-type-names"', { keywords: [3] }),
  must('rfc8189/4.1.1/testable-or-constraints', '"cost-constraints" is not true beside "testable-cost-type-names"', {
    keywords: [2, 4, 'rfc8189/3.6.5#1'],
    reading: 'Section 3.6.5 seems to forbid false as well, and then recommends it. Only true fails.',
  }),
  must('rfc8189/4.1.1/any-combination', 'Any announced cost types are served together, up to "max-cost-types"', {
    reading: 'Modes can be mixed. We never name one type twice, since a server can serve or refuse that.',
  }),
  must('rfc8189/4.1.1/tests-each-type', 'A constraint is applied to any cost type that is announced as testable', {
    keywords: [1],
    reading: 'Testable names allow a plain constraint without "cost-constraints", if "max-cost-types" is above 0.',
  }),

  forClients('MUST', 'rfc8189/4.1.2/client-types', 'A request has one cost type, or a list within the limit', [
    ...[1, 2, 3, 6, 7, 8, 9],
    ...endpointTwins(1, 2, 5, 6, 7, 8),
  ]),
  forClients(
    'MUST',
    'rfc8189/4.1.2/client-tests',
    'A request has one kind of constraints, on testable types',
    [10, 12, 13, 14, 16, 17, 18],
  ),
  forClients(
    'MAY',
    'rfc8189/4.1.2/client-may-test',
    'A client can use either kind of constraints, also with one type',
    [11, 15, 19, 20],
  ),
  must('rfc8189/4.1.2/arrays', 'Each pair has an array with one place for each requested type', {
    keywords: [4, ...endpointTwins(3)],
    reading: 'A list of one type still gives arrays. Each place follows the rules of its mode, unless it is null.',
  }),
  must('rfc8189/4.1.2/unsupported-type', 'A type in the list that is not offered gets E_INVALID_FIELD_VALUE', {
    keywords: [5, ...endpointTwins(4)],
    reading: 'The code is that of RFC 7285. An answer with null in that place only warns, under refuses-invalid-types.',
  }),
  should('rfc8189/4.1.2/refuses-invalid-types', 'Too many types, none, or "cost-type" beside the list are refused', {
    reading: BINDS_CLIENT,
  }),
  should('rfc8189/4.1.2/refuses-invalid-tests', 'Constraints that a client must not send are refused', {
    reading: `These are both kinds at once, an empty list or group, an index out of range, and an untestable type. ${BINDS_CLIENT}`,
  }),
  must('rfc8189/4.1.2/indexed-constraints', 'A predicate tests the cost type that its index names', {
    reading: `No index means 0, and not every type. ${BOUNDARIES}`,
  }),
  must('rfc8189/4.1.2/or-constraints', 'The answer holds the pairs that meet every predicate of some group', {
    reading:
      'The lower-case "should" defines the member, so we take it for a MUST. It also goes with a plain "cost-type", ' +
      `and the costs then stay single. ${BOUNDARIES}`,
  }),
  must('rfc8189/4.1.2/testable-types', 'With "testable-cost-types", an index counts in that list', {
    reading:
      'The list can overlap the returned types, or equal them, and "max-cost-types" does not limit it. We send it ' +
      'whenever a returned type is not testable, since a server can refuse constraints otherwise.',
  }),
  should('rfc8189/4.1.2/missing-cost-meets-nothing', 'A missing cost meets no predicate', {
    reading:
      'Only example 5.5 suggests this, so it warns. A pair that meets another group in full still belongs in the answer.',
    unseen: notOffered('No pair had a returned cost and lacked a tested one.'),
  }),

  must('rfc8189/4.1.3/empty-cost-type', 'In a multi-cost answer, "cost-type" is an empty object', {
    reading: 'A missing or filled one fails, although example 5.6 and an example of RFC 8896 leave it out.',
  }),
  must('rfc8189/4.1.3/repeats-types', 'The answer repeats "multi-cost-types"', {
    reading:
      'We compare the lists in order, by mode and metric alone. In the answer for a plain "cost-type" the list is an unknown member, and so lawful.',
  }),
  must('rfc8189/4.1.3/same-costs', 'Each place holds the cost that a request for its type alone gives', {
    reading:
      'Both requests name the same PIDs or endpoints, and a difference counts only while the data stands still. ' +
      'Ranks can be numbered afresh.',
  }),
  must('rfc8189/4.1.3/null', 'A pair that has some of the costs has null for the others', {
    keywords: [1, 'rfc8189/4.2.3#1'],
    reading: 'A stand-in number fails, and so does leaving the pair out.',
    unseen: notOffered('No pair that we asked for had one cost and lacked another.'),
  }),
  permission('rfc8189/4.1.3/omits-empty-pairs', 'A pair with none of the costs can be left out, or be all null', [
    2,
    'rfc8189/4.2.3#2',
  ]),
  should('rfc8189/4.1.3/rank-order', 'Ranks in an array order the pairs as the ranks of that type alone do', {
    reading: 'Ranks belong to one answer, so only two pairs in opposite order warn.',
    unseen: notSeen('No two pairs had different ranks.'),
  }),

  should('rfc8189/4.2.2/keeps-matching-pairs', 'Endpoint costs hold each pair that passes the extended tests', {
    reading: 'Endpoint costs can leave out any pair, so a missing one warns here, and fails in a filtered cost map.',
  }),
];
