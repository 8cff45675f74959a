import type { RuleId } from '../core/fault.ts';
import { withHeaders } from '../core/messages.ts';
import type { Query } from '../core/queries.ts';
import type { Twist } from '../core/seams.ts';
import { through } from '../core/through.ts';
import { changeVariant, variant, waiving } from '../core/variant.ts';
import { Version } from '../core/versions.ts';
import { invalidValue } from '../data/protocol.ts';
import { changeCosts, copy, isOrdinal, type Loose, onAnswer, onResource, refusing } from '../edits/index.ts';
import {
  COST_QUERIES,
  changeCalendars,
  onAnnounced,
  onCalendars,
  onStart,
  RESPONSE_MEMBER,
  rescheduling,
} from './edits/index.ts';
import { shortCalendars } from './edits/short-calendars.ts';
import { hasCalendar } from './services/steps.ts';

const FORMAT: RuleId[] = ['rfc8896/5.1.2/calendars', 'rfc8896/3.3/length', 'rfc8896/5.1.2/response-attributes'];
const TIMES: RuleId[] = ['rfc8896/5.1.2/has-started', 'rfc8896/5.1.2/not-over', 'rfc8896/3.3.2/current-interval'];
const HOUR_MS = 3_600_000;

/** The same costs at the same instants, in calendars that began a quarter of a round and some rounds earlier. */
function startEarlier(message: Loose, query: Query, rounds: number): void {
  for (const attributes of message.meta[RESPONSE_MEMBER]) {
    const roundMs = 1000 * attributes['time-interval-size'] * attributes['number-of-intervals'];
    const startMs = Date.parse(attributes['calendar-start-time']) - roundMs / 4 - rounds * roundMs;
    Object.assign(attributes, { 'calendar-start-time': new Date(startMs).toUTCString(), repeated: rounds + 2 });
  }
  changeCalendars(message, query, (values) => [
    ...values.slice(-values.length / 4),
    ...values.slice(0, -values.length / 4),
  ]);
}

const earlierOnStreams: Twist = () => {
  const known = new WeakMap<Version, Version>();
  return {
    view(next, substream, snapshot) {
      const version = next(substream, snapshot);
      if (!hasCalendar(substream.query)) return version;
      if (!known.has(version)) {
        const message = copy(version.message);
        startEarlier(message, substream.query, 0);
        known.set(version, new Version(substream.resource, message, snapshot));
      }
      return known.get(version) as Version;
    },
  };
};

const clockAhead: Twist = (core) => ({
  now: (next) => next() + 100 * HOUR_MS,
  serve: (next, request) => withHeaders(next(request), { date: new Date(core.seams.now()).toUTCString() }),
});

const GRADE = { 'cost-mode': 'priv:grade', 'cost-metric': 'routingcost' };
const isGrade = (type?: Loose): boolean => type?.['cost-mode'] === GRADE['cost-mode'];

const otherModes: Twist = {
  ...onResource(
    ({ kind, constraints }) => kind === 'endpoint-costs' && constraints,
    ({ costTypes }) => ({ costTypes: [...costTypes, GRADE] }),
  ),
  ...onAnswer(
    'endpoint-costs',
    (message, { costType }) => isGrade(costType) && changeCosts(message, (cost) => (cost < 10 ? 'near' : 'far')),
  ),
  calendarOf: (next, resource, type) =>
    next(resource, isOrdinal(type) || isGrade(type) ? { ...type, 'cost-mode': 'numerical' } : type),
};

function grouped(objects: Loose[]): void {
  objects.splice(0, objects.length, {
    ...objects[0],
    'cost-type-names': objects.flatMap((each) => each['cost-type-names']),
  });
}

export const calendarVariants = [
  waiving(
    [...FORMAT, 'rfc8896/5.1.1/no-calendar', 'rfc8896/5.1.2/update-stream'],
    variant('no-calendars', 'rfc7285/9.2.2/serves-post', 'No cost type has a calendar', {
      calendarOf: () => undefined,
    }),
  ),
  variant(
    'one-interval',
    [...FORMAT, ...TIMES, 'rfc8896/5.1.2/same-calendar'],
    'A calendar has one interval, of a day',
    rescheduling({ intervals: 1, seconds: 86_400 }),
  ),
  variant(
    'fractional-intervals',
    [...FORMAT, ...TIMES, 'rfc8896/4.1/attributes'],
    'An interval lasts a tenth of a second, and the calendar repeats for hours',
    rescheduling({ seconds: 0.1, repeated: 1e6 }),
  ),
  waiving(
    TIMES,
    variant(
      'timeless-intervals',
      [...FORMAT, 'rfc8896/4.1/attributes'],
      'The interval size is 0',
      rescheduling({ seconds: 0 }),
    ),
  ),
  variant(
    'calendars-in-other-modes',
    [...FORMAT, 'rfc8896/3.3.2/plain-cost', 'rfc7285/6.1.2.2/ranks'],
    'Ranks have calendars too, and so has a private mode whose costs are strings',
    otherModes,
  ),
  variant(
    'grouped-calendars',
    [...FORMAT, 'rfc8896/5.1.2/names', 'rfc8896/5.1.2/same-as-ird'],
    'All types share one object, in the IRD and in answers',
    {
      ...rescheduling({ seconds: 7200, intervals: 12, repeated: undefined }),
      ...onAnnounced(grouped),
      ...onCalendars(({ meta }) => grouped(meta[RESPONSE_MEMBER])),
    },
  ),
  variant(
    'sparing-attributes',
    [...FORMAT, 'rfc8896/5.1.2/names', 'rfc8896/5.1.2/same-calendar'],
    'A single calendar has no names, and several are described in reverse order',
    onCalendars(
      ({ meta }) => meta[RESPONSE_MEMBER].reverse().length === 1 && delete meta[RESPONSE_MEMBER][0]['cost-type-names'],
    ),
  ),
  variant(
    'start-time-as-header',
    ['rfc8896/5/start-time', ...TIMES],
    'The start time begins with "Date: "',
    onStart((start) => `Date: ${start.toUTCString()}`),
  ),
  variant(
    'calendars-began-long-ago',
    TIMES,
    'Calendars began a year ago, and the current interval is not their first',
    onCalendars((message, query) => startEarlier(message, query, 365)),
  ),
  variant('calendars-of-seconds', TIMES, 'Calendars last a few seconds, and are renewed in time', shortCalendars),
  variant('clock-ahead', TIMES, "The server's clock is 100 hours ahead", clockAhead),
  variant(
    'refuses-tests-on-calendars',
    'rfc8896/3.3/unfiltered',
    'Constraints beside a calendar are refused, wherever the RFC allows that',
    refusing(COST_QUERIES, (input, query, { kind }) => {
      const mustIgnore =
        kind === 'endpoint-costs' && !input['or-constraints'] && query.places?.every(({ calendar }) => calendar);
      const hasTests = input['or-constraints'] ?? input.constraints?.length > 0;
      return hasCalendar(query) && hasTests && !mustIgnore && invalidValue('calendared', true);
    }),
  ),
  through(
    'cost-filter',
    changeVariant(
      'earlier-calendars-on-streams',
      ['rfc8895/6.4/full-replacement', 'rfc8895/6.7.2/copy-current'],
      'Streams have calendars that start earlier than fresh ones',
      earlierOnStreams,
    ),
  ),
];
