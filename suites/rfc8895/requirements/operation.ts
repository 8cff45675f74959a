import { forClients, must, NEEDS_CHANGE, notSeen, permission, should, untestable } from '../../../harness/index.ts';

/** Sections 9 to 11. */
export const operationRules = [
  forClients(
    'MUST',
    'rfc8895/9.2/client-avoids-stale',
    'A client does not use a cost map until it names the network map that the client holds',
    [1, 4, 5],
  ),
  forClients('MAY', 'rfc8895/9.2/client-updates-at-once', 'A client can apply a network map update at once', [3]),
  should('rfc8895/9.2/timely-dependents', 'After a network map changes, its dependents soon name the new version', {
    keywords: [6],
    reading: 'Soon means within --timeout. If more than the tag is missing, rfc8895/6.7.2/copy-current fails instead.',
    unseen: NEEDS_CHANGE,
  }),
  forClients('MAY', 'rfc8895/9.3/client-streams-constraints', 'A client can stream a filter with constraints', [1]),
  must('rfc8895/9.3/cost-enters', 'A changed cost that meets the constraint of a substream is sent', {
    keywords: [2],
    unseen: NEEDS_CHANGE,
  }),
  should('rfc8895/9.3/cost-stays-out', 'A cost that fails the constraint before and after a change causes no update', {
    keywords: [3],
    unseen: NEEDS_CHANGE,
  }),
  must('rfc8895/9.3/cost-leaves', "A cost that stops meeting the constraint is taken out of the client's copy", {
    keywords: [4],
    reading: 'A null in a merge patch, a JSON Patch "remove" and a full replacement without it all do that.',
    unseen: NEEDS_CHANGE,
  }),
  must('rfc8895/9.4/ranks-current', 'When one cost moves other ranks, the copy of an ordinal map follows', {
    reading: 'The copy must order the pairs as a fresh answer does. The numbers themselves can differ.',
    unseen: NEEDS_CHANGE,
  }),
  forClients('SHOULD', 'rfc8895/9.5/client-reads-in-chunks', 'A client reads large events piece by piece', [1]),
  should('rfc8895/9.5/line-length', 'Data lines are of limited length', {
    keywords: [2],
    reading:
      'The RFC names no limit and worries about megabytes, so a line of over 1 MiB warns. A server passes once it ' +
      'has split an event over several lines.',
    unseen: notSeen('Every event was small enough for one line.'),
  }),
  must('rfc8895/9.5/line-breaks', 'Line breaks in an event never fall inside a JSON string, number or word', {
    keywords: [3],
    reading: 'A client joins the data lines of an event with a line feed.',
    unseen: notSeen('No event was split over several lines.'),
  }),
  untestable(
    'SHOULD',
    'rfc8895/10.1/limits',
    'The server limits the number of streams and of substreams',
    [1, 2],
    'The limit can be any number, so only a flood could show that there is none, and that would be an attack.',
  ),
  should('rfc8895/10.1/limit-status', 'A stream that is one too many is refused with 503', {
    keywords: [3],
    reading:
      'A 307 is lawful too. Either way we go on with fewer streams at once. A limit on substreams fails nothing, whichever 4xx it gives.',
    unseen: notSeen('We reached no limit with a few streams, and we never flood a server to find one.'),
  }),
  permission('rfc8895/10.1/may-turn-away', 'A server can reserve streams for known clients, or redirect them', [4, 5]),
  forClients('MAY', 'rfc8895/10.2/client-sheds-load', 'An overloaded client can drop busy substreams', [1]),
  must('rfc8895/11/no-field-names', 'No line of the data of an event begins with "event: " or "data: "', {
    keywords: [1],
  }),
];
