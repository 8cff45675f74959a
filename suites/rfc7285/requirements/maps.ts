import { forClients, must, permission, should } from '../../../harness/index.ts';

export const LAG =
  'The maps can be out of step for a moment, so only a mismatch that lasts for half of --timeout fails.';

/** Section 11.2. */
export const mapRules = [
  must('rfc7285/11.2.1/offered', 'The server has a network map', { keywords: [1] }),
  should('rfc7285/11.2.1.5/no-uses', 'A network map depends on no other resource', {
    reading: 'An extension could add a dependency, so this only warns.',
  }),
  must('rfc7285/11.2.1.6/vtag', 'A network map carries its version tag, under its own ID, in meta.vtag', {
    keywords: [1],
  }),
  must('rfc7285/11.2.1.6/format', '"network-map" maps each PID to lists of prefixes by address type'),
  must('rfc7285/11.2.1.6/all-pids', 'A network map holds every PID that the server knows for it', {
    keywords: [2],
    reading: 'We learn of further PIDs from the filtered network map and from the pid property.',
  }),
  forClients(
    'MUST',
    'rfc7285/11.2.1.7/client-skips-unknown-types',
    'A client skips address types that it does not know, and keeps their PIDs',
    [1, 2],
  ),
  must('rfc7285/11.2.2/longest-prefix', 'The pid of an address is the PID with the longest matching prefix', {
    keywords: [1],
  }),
  must('rfc7285/11.2.2/complete', 'Every address belongs to some PID', {
    keywords: [2, 3],
    reading:
      'It holds for each address type that has a prefix in the map, and no /0 is needed: two /1s will do. A map in ' +
      'which one prefix encloses all others of its type follows the advice of the RFC, and only warns under ' +
      'rfc7285/11.2.2/full-reach.',
  }),
  should('rfc7285/11.2.2/full-reach', 'The prefix that encloses all others spans the whole address space', {
    keywords: [4],
    reading: 'A complete map passes, with or without a /0.',
  }),
  must('rfc7285/11.2.2/no-overlap', 'No prefix stands in two PIDs', {
    keywords: [5],
    reading: 'A prefix inside another is lawful. Two spellings of one prefix are the same prefix.',
  }),
  must('rfc7285/11.2.3/routingcost-map', 'The server has a full cost map for routingcost', { keywords: [1] }),
  must('rfc7285/11.2.3.4/one-cost-type', 'A full cost map announces exactly one cost type', { keywords: [1] }),
  must('rfc7285/11.2.3.5/uses', 'A cost map names its one network map in "uses"', {
    keywords: ['rfc7285/9.2.2#5'],
    reading: 'Section 9.2.2 only advises listing dependencies, but a cost map cannot be read without this one.',
  }),
  must('rfc7285/11.2.3.6/dependent-vtag', 'meta.dependent-vtags of a cost map is just the tag of its network map', {
    keywords: [1],
    reading: LAG,
  }),
  must('rfc7285/11.2.3.6/cost-type', 'meta.cost-type of a cost map is the type that the IRD announces', {
    keywords: [2],
  }),
  must('rfc7285/11.2.3.6/format', '"cost-map" maps each source PID to an object of costs by destination PID'),
  must('rfc7285/11.2.3.6/known-pids', 'A cost map names only PIDs of its network map', { reading: LAG }),
  forClients('SHOULD', 'rfc7285/11.2.3.6/client-expects-numbers', 'A client rejects a cost that is no number', [3]),
  must('rfc7285/11.2.3.6/all-costs', 'A full cost map holds every cost that the server defines', {
    keywords: [4],
    reading: 'We learn of further costs from the filtered cost map.',
  }),
  permission('rfc7285/11.2.3.6/may-omit', 'A cost map can leave out pairs that have no cost', [5]),
];
