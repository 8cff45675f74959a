import { forClients, must, notOffered, permission, should, untestable } from '../../../harness/index.ts';

const SERVER_TIME =
  'The time is that of the Date header, give or take 2 s and the time that the request took. With no such header it is ' +
  'ours, give or take 5 minutes. An interval size of 0 is not judged.';

/** A rule of section 5.1 also covers its twin in 5.2, for endpoint costs. */
export const requirements = [
  forClients(
    'MUST',
    'rfc8896/3.3/client-reads-arrays',
    'A client reads a calendar by its announced length',
    [1, 2, 3, 5],
  ),
  must('rfc8896/3.3/length', 'A calendar has as many values as the IRD announces', {
    keywords: [4],
    reading: 'One interval still gives an array. In a multi-cost answer each place has the length of its own type.',
  }),
  should('rfc8896/3.3/unfiltered', 'Constraints do not thin out calendars', {
    reading:
      'For a filtered cost map, and for "or-constraints", the RFC names no answer: ignoring them and refusing the ' +
      'request are both right. We never send constraints where only some of the types come as calendars.',
  }),
  should('rfc8896/3.3.1/no-null-slots', 'Each interval of a calendar has a value', {
    reading:
      'A null only warns. Any other value follows the rules of its mode, so strings need the mode of an extension.',
  }),
  must('rfc8896/3.3.2/plain-cost', 'A cost type that has a calendar is also served without one', { keywords: [1, 3] }),
  forClients(
    'MUST',
    'rfc8896/3.3.2/client-posts',
    'A client knows the base protocol, and asks for calendars by POST',
    [2, 4],
  ),
  should('rfc8896/3.3.2/current-interval', 'The plain cost is that of the current interval', {
    reading:
      'A calendar can be a forecast, so a difference only warns, and a pair can be in just one of the two answers. ' +
      `Ranks are not compared. Any interval that could be the current one will do. ${SERVER_TIME}`,
  }),
  should('rfc8896/3.3.2/not-on-full-maps', 'A full cost map announces no calendar', {
    reading: 'Arrays in one fail the rules of the numerical and the ordinal mode.',
  }),

  must('rfc8896/4.1/attributes', '"calendar-attributes" lists names, an interval size and a number of intervals', {
    keywords: [1],
    reading: 'The size can be a fraction, or 0. The number is a whole one, from 1. A type can have no calendar.',
  }),
  should('rfc8896/4.1/in-capabilities', '"calendar-attributes" stands in "capabilities"', {
    reading: 'Some sentences put it in the entry itself, so that only warns, and we read it there too.',
  }),
  must('rfc8896/4.1/names-once', 'No cost type name stands twice in the calendar attributes of a resource', {
    keywords: [2],
    reading: 'Two objects can have equal attributes, and another resource can give a name other ones.',
  }),
  must('rfc8896/4.1/own-names', 'Calendars are announced only for the cost types of the resource'),
  forClients(
    'MUST',
    'rfc8896/4.1/client-takes-first',
    'A client takes the first of two calendars for one name, or neither',
    [3, 4, 5, 'rfc8896/7#5'],
  ),
  untestable(
    'SHOULD',
    'rfc8896/4.1/double-precision',
    'The interval size is kept in double precision',
    [6],
    'Only the number that is announced can be seen, and not how it is kept.',
  ),
  untestable(
    'SHOULD',
    'rfc8896/4.1/smallest-interval',
    'The interval size is the smallest that the server can offer',
    [7],
    'What else the server could offer cannot be seen.',
  ),
  must('rfc8896/4.3/plain-constraints', 'Announced constraints hold when every "calendared" is false', {
    keywords: [1],
    reading: 'They need no support unless they are announced. With no "calendared", the rules of RFC 7285 judge them.',
  }),

  must('rfc8896/5/start-time', 'The start time is an IMF-fixdate', {
    keywords: [1],
    reading:
      '"UTC", ISO 8601 and a day of one digit fail, although the examples have such days. A leading "Date: " is accepted.',
  }),
  should('rfc8896/5/weekday', 'The start time names the right day of the week', {
    reading: 'The examples get it wrong, so it only warns.',
  }),
  forClients(
    'MUST',
    'rfc8896/5.1.1/client-flags',
    'A client sends one flag for each type, and no constraints with a calendar',
    [...[1, 3, 6, 7], ...['rfc8896/5.2.1#1', 'rfc8896/5.2.1#2', 'rfc8896/5.2.1#3']],
  ),
  must('rfc8896/5.1.1/flag-count', 'A request with too few or too many flags is refused', {
    keywords: [2],
    reading: 'The RFC names the answer, so serving it fails. Any error code will do.',
  }),
  must('rfc8896/5.1.1/no-calendar', 'For a type that has no calendar, true gives a single cost', {
    keywords: [4, 'rfc8896/3.3#6'],
    reading:
      'The answer needs no calendar attributes, whatever section 5.2.2 says. This holds too for a resource with no ' +
      'calendar at all, which we ask only if another resource has one.',
    unseen: notOffered('Every cost type has a calendar.'),
  }),
  must('rfc8896/5.1.2/calendars', 'For a type that has a calendar, true gives an array'),
  must('rfc8896/5.1.2/single-when-false', 'With false, or with no "calendared", a type has its single cost', {
    keywords: [2, 'rfc8896/5.1.1#5', 'rfc8896/5.2.2#3'],
  }),
  must('rfc8896/5.1.2/same-calendar', 'In a multi-cost answer, each place holds the calendar of its own type', {
    reading:
      'We compare it with the calendar of that type alone, at the instants that both cover, and only where their ' +
      'intervals line up. The same goes for a copy on an update stream. Ranks are not compared.',
  }),
  must('rfc8896/5.1.2/usual-meta', 'An answer with calendars keeps the members that "meta" has without them', {
    keywords: [1, 'rfc8896/5.2.2#1'],
    reading: 'Their content is judged by the rules of RFC 7285 and RFC 8189, which example 5.2.4 does not keep.',
  }),
  must('rfc8896/5.1.2/response-attributes', '"calendar-response-attributes" describes each calendar of the answer', {
    keywords: [3, 4, 'rfc8896/5.2.2#2'],
    reading:
      'Its objects can come in any order, one for each type or one for several. Section 5.2.2 once misspells the member.',
  }),
  must(
    'rfc8896/5.1.2/same-as-ird',
    'The answer has the interval size and the number of intervals that the IRD announces',
  ),
  must('rfc8896/5.1.2/names', 'With calendars of several types, each object names its own', {
    keywords: [5],
    reading:
      'The names are those of the IRD that lists the resource. Further names that have a calendar there are accepted.',
    unseen: notOffered('No answer had the optional names, or calendars of two types.'),
  }),
  must('rfc8896/5.1.2/repeated', '"repeated" is a whole number, from 1', {
    reading: 'It counts the first round, so a missing one means 1.',
    unseen: notOffered('No calendar has the optional "repeated".'),
  }),
  should('rfc8896/5.1.2/has-started', 'A calendar starts no later than the request', {
    keywords: [6],
    reading: `It can start at the request, off the hour, or long ago, and differently each time. ${SERVER_TIME}`,
  }),
  should('rfc8896/5.1.2/not-over', 'The last round of a calendar is not over', {
    reading: `On an update stream, a calendar that ends within 10 s, or within --watch, has to be renewed within --timeout of its end. ${SERVER_TIME}`,
  }),
  should('rfc8896/5.1.2/no-stray-attributes', 'An answer with no calendar has no calendar attributes'),
  should('rfc8896/5.1.2/update-stream', 'A server with calendars also offers an update stream', {
    keywords: [7, 'rfc8896/7#4'],
    reading: 'Any update stream will do. It need not carry the calendars.',
  }),
  forClients('SHOULD', 'rfc8896/5.1.2/client-subscribes', 'A client follows calendars on an update stream', [8]),
  must('rfc8896/5.2.1/ignores-constraints', 'Endpoint calendars ignore "constraints"', {
    keywords: [4],
    reading: 'Filtering and refusing both fail, where every type of the request comes as a calendar.',
  }),

  untestable(
    'MUST',
    'rfc8896/7/tls',
    'The server supports https',
    [1],
    'It repeats rfc7285/8.3.5/tls, which is judged.',
  ),
  should('rfc8896/7/tls-versions', 'The server supports both TLS 1.2 and TLS 1.3', {
    keywords: [2],
    reading: 'An http URL shows nothing about it. Behind a proxy that ends TLS, the versions are those of the proxy.',
  }),
  permission('rfc8896/7/newer-tls', 'Newer versions of TLS can be used', [3]),
  must('rfc8896/8/utf-8', 'Calendars are encoded in UTF-8', { keywords: [1] }),
];
