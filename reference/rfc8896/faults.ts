import { changeFault, fault, spreadingTo } from '../core/fault.ts';
import type { Twist } from '../core/seams.ts';
import { through } from '../core/through.ts';
import { Version } from '../core/versions.ts';
import { AltoError, invalidValue } from '../data/protocol.ts';
import {
  copy,
  costsIn,
  entriesOf,
  type Loose,
  onDirectory,
  onEntry,
  onInput,
  onMessage,
  onReply,
  ordinalMap,
  refusing,
  rename,
} from '../edits/index.ts';
import { withOldTags } from '../rfc8189/index.ts';
import {
  COST_QUERIES,
  changeCalendars,
  filteringCalendars,
  onAnnounced,
  onAttributes,
  onCalendars,
  onStart,
  onValues,
  RESPONSE_MEMBER,
} from './edits.ts';
import { hasCalendar } from './services/steps.ts';
import { runningOutOnStreams } from './short-calendars.ts';

const DAY_MS = 86_400_000;
const shifted = (days: number): Twist => onStart((start) => new Date(start.getTime() + days * DAY_MS));
const isCalendarAnswer = (body: unknown): boolean => `${body}`.includes(RESPONSE_MEMBER);

/** A substream learns of a new present cost, and keeps the forecast that it first had. */
const staleForecast: Twist = () => {
  const first = new WeakMap<object, Loose>();
  return {
    view(next, substream, snapshot) {
      const version = next(substream, snapshot);
      if (!hasCalendar(substream.query)) return version;
      if (!first.has(substream)) first.set(substream, costsIn(version.message));
      const message = copy(version.message);
      const keep = (now: Loose, before: Loose): unknown =>
        Array.isArray(now) && Array.isArray(before) ? [now[0], ...before.slice(1)] : now;
      for (const [src, row] of entriesOf(costsIn(message))) {
        for (const [dst, value] of entriesOf(row)) {
          const before = first.get(substream)[src]?.[dst];
          row[dst] = substream.query.multiCost
            ? value.map((each: Loose, at: number) => keep(each, before?.[at]))
            : keep(value, before);
        }
      }
      return new Version(substream.resource, message, snapshot);
    },
  };
};

export const calendarFaults = [
  fault(
    'short-calendars',
    'rfc8896/3.3/length',
    'A calendar lacks its last value',
    onValues((values) => values.slice(0, -1)),
  ),
  fault(
    'filtered-calendars',
    'rfc8896/3.3/unfiltered',
    'A filtered cost map applies constraints to calendars',
    filteringCalendars('cost-filter'),
  ),
  fault(
    'null-in-calendars',
    'rfc8896/3.3.1/no-null-slots',
    'The last value of a calendar is null',
    onValues((values) => values.with(-1, null)),
  ),
  fault(
    'nulls-for-missing-calendar',
    'rfc8896/3.3.1/no-null-slots',
    'In a multi-cost answer, a pair with no costs has calendars that are null in each interval',
    onCalendars((message, { multiCost, places = [], dsts }) => {
      const nulls = places.map(({ calendar }) => (calendar ? Array(calendar.intervals).fill(null) : null));
      for (const [, row] of multiCost?.asArrays ? entriesOf(message['cost-map']) : [])
        for (const dst of dsts) if (!Object.hasOwn(row, dst)) row[dst] = nulls;
    }),
  ),
  fault(
    'strings-in-calendars',
    'rfc7285/6.1.2.1/numbers',
    'The last value of a numerical calendar is a word',
    onValues((values) => values.with(-1, 'high')),
  ),
  fault(
    'hopcount-only-as-calendar',
    ['rfc8896/3.3.2/plain-cost', 'rfc7285/9.2.2/serves-post'],
    'Endpoint costs have numerical hopcount only as a calendar',
    (core) =>
      refusing('endpoint-costs', (input, { costType }, resource) => {
        const isPlain = input['cost-type'] && !input.calendared && costType?.['cost-metric'] === 'hopcount';
        return (
          isPlain &&
          core.seams.calendarOf(resource, costType) &&
          new AltoError('E_MISSING_FIELD', { field: 'calendared' })
        );
      }),
  ),
  fault(
    'calendar-off-by-one',
    'rfc8896/3.3.2/current-interval',
    'Each value of a calendar is 1 too high',
    onValues((values) => values.map((value) => value + 1)),
  ),
  fault(
    'calendar-on-full-map',
    'rfc8896/3.3.2/not-on-full-maps',
    'Ordinal cost maps announce a calendar',
    onEntry(ordinalMap, ({ capabilities }) => {
      capabilities['calendar-attributes'] = [
        { 'cost-type-names': capabilities['cost-type-names'], 'time-interval-size': 60, 'number-of-intervals': 2 },
      ];
    }),
  ),

  fault(
    'interval-size-as-text',
    'rfc8896/4.1/attributes',
    'The IRD has an interval size such as "1 hour"',
    onAnnounced(([first]) => Object.assign(first, { 'time-interval-size': '1 hour' })),
  ),
  fault(
    'calendars-beside-capabilities',
    'rfc8896/4.1/in-capabilities',
    '"calendar-attributes" stands in the entry itself',
    onAnnounced((attributes, entry) => {
      entry['calendar-attributes'] = attributes;
      delete entry.capabilities['calendar-attributes'];
    }),
  ),
  fault(
    'two-calendars-for-a-name',
    'rfc8896/4.1/names-once',
    'The IRD has two calendars for one name',
    onAnnounced((attributes) => attributes.unshift({ ...attributes[0], 'number-of-intervals': 2 })),
  ),
  fault(
    'calendar-for-foreign-name',
    'rfc8896/4.1/own-names',
    'The IRD has a calendar for a name that the resource lacks',
    onAnnounced(([first]) => first['cost-type-names'].push('no-such-type')),
  ),
  fault(
    'flags-switch-off-constraints',
    'rfc8896/4.3/plain-constraints',
    'Constraints are ignored beside "calendared": [false]',
    onInput(COST_QUERIES, (input) => input.calendared && delete input.constraints),
  ),

  fault(
    'iso-start-time',
    'rfc8896/5/start-time',
    'The start time is in ISO 8601',
    onStart((start) => start.toISOString()),
  ),
  fault(
    'start-time-in-utc',
    'rfc8896/5/start-time',
    'The start time ends in "UTC"',
    onStart((start) => start.toUTCString().replace('GMT', 'UTC')),
  ),
  fault(
    'wrong-weekday',
    'rfc8896/5/weekday',
    'The start time names the wrong day of the week',
    onStart((start) => (start.getUTCDay() === 1 ? 'Tue' : 'Mon') + start.toUTCString().slice(3)),
  ),
  fault(
    'spare-flags',
    'rfc8896/5.1.1/flag-count',
    'Flags beyond the number of types are passed over',
    onInput(
      COST_QUERIES,
      (input) => Array.isArray(input.calendared) && input.calendared.splice(input['multi-cost-types']?.length ?? 1),
    ),
  ),
  fault(
    'refuses-flag-without-calendar',
    'rfc8896/5.1.1/no-calendar',
    'True for a type that has no calendar is refused',
    refusing(
      COST_QUERIES,
      (input, { places = [] }) =>
        places.some(({ calendar }, at) => input.calendared[at] && !calendar) && invalidValue('calendared', true),
    ),
  ),
  spreadingTo(
    ['rfc8896/3.3/length', 'rfc8896/5.1.2/response-attributes', 'rfc9275/6.5.1/vectors'],
    fault('ignores-calendared', 'rfc8896/5.1.2/calendars', 'A request for a calendar gets single costs', {
      compose: (next, resource, query, snapshot) => next(resource, { ...query, places: undefined }, snapshot),
    }),
  ),
  fault(
    'refuses-calendars',
    'rfc8896/5.1.2/calendars',
    'A request for a calendar is refused',
    refusing(COST_QUERIES, (_, query) => hasCalendar(query) && invalidValue('calendared', true)),
  ),
  fault(
    'false-gives-calendar',
    'rfc8896/5.1.2/single-when-false',
    'Any "calendared" gives calendars',
    onInput(COST_QUERIES, (input) => Array.isArray(input.calendared) && input.calendared.fill(true)),
  ),
  fault(
    'other-forecast-in-arrays',
    'rfc8896/5.1.2/same-calendar',
    'In a multi-cost answer a calendar has the present cost in every interval',
    onCalendars(
      (message, query) =>
        query.multiCost?.asArrays && changeCalendars(message, query, (values) => values.fill(values[0])),
    ),
  ),
  fault(
    'calendars-without-tags',
    ['rfc8896/5.1.2/usual-meta', 'rfc7285/11.3.2.6/dependent-vtag'],
    'A cost map with calendars has no "dependent-vtags"',
    onCalendars(({ meta }) => delete meta['dependent-vtags']),
  ),
  fault(
    'old-tag-with-calendars',
    'rfc7285/11.3.2.6/dependent-vtag',
    'A cost map with calendars names an old tag of its network map',
    onCalendars(withOldTags),
  ),
  fault(
    'calendars-for-all-pids',
    'rfc7285/11.3.2.6/only-asked-pairs',
    'A cost map with calendars has every pair of PIDs',
    onInput(
      'cost-filter',
      (input) => Array.isArray(input.calendared) && input.calendared.includes(true) && delete input.pids,
    ),
  ),
  fault(
    'misnamed-response-attributes',
    'rfc8896/5.1.2/response-attributes',
    'The attributes come as "CalendarResponseAttributes"',
    onCalendars(({ meta }) => rename(meta, RESPONSE_MEMBER, 'CalendarResponseAttributes')),
  ),
  fault(
    'other-count-in-ird',
    'rfc8896/5.1.2/same-as-ird',
    'The IRD announces more intervals than the answers have',
    onAnnounced(([first]) => first['number-of-intervals']++),
  ),
  fault(
    'nameless-calendars',
    'rfc8896/5.1.2/names',
    'No object of an answer names its cost types',
    onAttributes((attributes) => delete attributes['cost-type-names']),
  ),
  fault(
    'repeated-zero',
    'rfc8896/5.1.2/repeated',
    '"repeated" is 0',
    onAttributes((attributes) => Object.assign(attributes, { repeated: 0 })),
  ),
  fault('calendar-starts-tomorrow', 'rfc8896/5.1.2/has-started', 'Calendars start a day later', shifted(1)),
  fault('calendar-long-over', 'rfc8896/5.1.2/not-over', 'Calendars started a month ago', shifted(-30)),
  fault(
    'attributes-without-calendars',
    'rfc8896/5.1.2/no-stray-attributes',
    'An answer to "calendared": [false] has calendar attributes',
    onMessage(
      COST_QUERIES,
      ({ meta }, query) => query.places && !hasCalendar(query) && Object.assign(meta, { [RESPONSE_MEMBER]: [] }),
    ),
  ),
  fault(
    'calendars-without-streams',
    ['rfc8896/5.1.2/update-stream', 'rfc9569/6.2/stream-support'],
    'The IRDs list calendars, and no update stream',
    onDirectory((ird, _, all) => {
      for (const { id, kind } of all) if (kind === 'stream') delete ird.resources[id];
    }),
  ),
  fault(
    'filtered-endpoint-calendars',
    'rfc8896/5.2.1/ignores-constraints',
    'Endpoint costs apply constraints to calendars',
    filteringCalendars('endpoint-costs'),
  ),
  {
    ...spreadingTo(
      ['rfc9240/11/tls-1-3'],
      fault('tls-1.2-only', 'rfc8896/7/tls-versions', 'Over https, only TLS 1.2 is spoken', {
        tlsVersions: () => ({ maxVersion: 'TLSv1.2' }),
      }),
    ),
    needsTls: true,
  },
  {
    ...fault('tls-1.3-only', 'rfc8896/7/tls-versions', 'Over https, only TLS 1.3 is spoken', {
      tlsVersions: () => ({ minVersion: 'TLSv1.3' }),
    }),
    needsTls: true,
  },
  fault(
    'streamed-calendar-runs-out',
    'rfc8896/5.1.2/not-over',
    'Calendars last a few seconds, and are renewed in fresh answers only',
    runningOutOnStreams(() => true),
  ),
  fault(
    'streamed-list-runs-out',
    'rfc8896/5.1.2/not-over',
    'Calendars last a few seconds, and are not renewed on a substream with multi-cost',
    runningOutOnStreams((query) => query.multiCost?.asArrays === true),
  ),
  fault(
    'old-calendars-in-arrays',
    'rfc8896/5.1.2/not-over',
    'In a multi-cost answer, calendars started a month ago',
    onCalendars(({ meta }, { multiCost }) => {
      for (const attributes of multiCost?.asArrays ? meta[RESPONSE_MEMBER] : [])
        attributes['calendar-start-time'] = new Date(
          Date.parse(attributes['calendar-start-time']) - 30 * DAY_MS,
        ).toUTCString();
    }),
  ),
  fault(
    'calendars-in-utf-16',
    ['rfc8896/8/utf-8', 'rfc7285/8.2/json'],
    'An answer with calendars is in UTF-16',
    onReply(COST_QUERIES, (sent) =>
      isCalendarAnswer(sent.body) ? { ...sent, body: Buffer.from(`${sent.body}`, 'utf16le') } : sent,
    ),
  ),
  through(
    'cost-filter',
    changeFault(
      'stale-forecast',
      'rfc8895/6.7.2/copy-current',
      'A stream updates only the first value of a calendar',
      staleForecast,
    ),
  ),
];
