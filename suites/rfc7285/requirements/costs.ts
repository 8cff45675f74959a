import { forClients, must, NEEDS_CHANGE, notOffered, should } from '../../../harness/index.ts';

/** Sections 6 and 7. */
export const costRules = [
  must('rfc7285/6.1/one-map-per-cost-type', 'No two full cost maps share both their cost type and their network map', {
    keywords: [1, 'rfc7285/11.2.3.5#1'],
    reading:
      'Filtered cost maps do not count. Cost types are compared by metric and mode, not by name. Two maps can differ ' +
      'in the context of RFC 9439 alone, where none counts as a bare estimate.',
  }),
  should('rfc7285/6.1/modes-agree', 'Ranks of routingcost follow its numerical costs', {
    reading:
      'Only two pairs in opposite order warn; a tie in either mode never does. Other metrics are not compared, ' +
      'since for some of them more is better.',
  }),
  must('rfc7285/6.1.1.1/routingcost', 'Some resource offers the routingcost metric', {
    keywords: [1],
    reading: 'Once for the whole server is enough. It is not needed for each network map.',
  }),
  must('rfc7285/6.1.2/numerical-or-ordinal', 'Some resource offers the numerical or the ordinal mode', {
    keywords: [1],
    reading: 'Either mode alone is enough.',
  }),
  forClients('MAY', 'rfc7285/6.1.2/client-adapts', 'A client can make do with the mode that is on offer', [2, 3]),
  must('rfc7285/6.1.2.1/numbers', 'Numerical costs are JSON numbers', {
    reading:
      'They can be negative, zero, asymmetric or absent, and an empty row means the same as no row. ' +
      'Costs in the mode of an extension can be any JSON value.',
    unseen: notOffered('No answer held a numerical cost.'),
  }),
  must('rfc7285/6.1.2.2/ranks', 'Ordinal costs are whole numbers, zero or more', {
    reading:
      '2.0 is a whole number. Ranks can tie and skip, and they hold within one answer only, so a filtered answer ' +
      'can number them afresh.',
    unseen: notOffered('No answer held an ordinal cost.'),
  }),
  must('rfc7285/6.3/tag-follows-content', 'A network map gets a different tag whenever its content changes', {
    keywords: [1],
    reading: 'The tag can also change while the content stays, and an old tag can come back with its old content.',
    unseen: NEEDS_CHANGE,
  }),
  must('rfc7285/7.1.1/pid-defined', 'Every address that a network map covers has a pid property', { keywords: [1] }),
];
