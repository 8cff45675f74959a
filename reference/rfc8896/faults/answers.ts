import { fault, spreadingTo } from '../../core/fault.ts';
import { AltoError, invalidValue } from '../../data/protocol.ts';
import { entriesOf, onInput, onMessage, onReply, refusing, rename } from '../../edits/index.ts';
import { withOldTags } from '../../rfc8189/index.ts';
import {
  COST_QUERIES,
  changeCalendars,
  filteringCalendars,
  onAttributes,
  onCalendars,
  onValues,
  RESPONSE_MEMBER,
} from '../edits/index.ts';
import { hasCalendar } from '../services/steps.ts';

const isCalendarAnswer = (body: unknown): boolean => `${body}`.includes(RESPONSE_MEMBER);

/** Requests for calendars, and the values and attributes in their answers. */
export const answerFaults = [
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
    'flags-switch-off-constraints',
    'rfc8896/4.3/plain-constraints',
    'Constraints are ignored beside "calendared": [false]',
    onInput(COST_QUERIES, (input) => input.calendared && delete input.constraints),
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
    'nameless-calendars',
    'rfc8896/5.1.2/names',
    'No object of an answer names its cost types',
    onAttributes((attributes) => delete attributes['cost-type-names']),
  ),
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
    'filtered-endpoint-calendars',
    'rfc8896/5.2.1/ignores-constraints',
    'Endpoint costs apply constraints to calendars',
    filteringCalendars('endpoint-costs'),
  ),
  fault(
    'calendars-in-utf-16',
    ['rfc8896/8/utf-8', 'rfc7285/8.2/json'],
    'An answer with calendars is in UTF-16',
    onReply(COST_QUERIES, (sent) =>
      isCalendarAnswer(sent.body) ? { ...sent, body: Buffer.from(`${sent.body}`, 'utf16le') } : sent,
    ),
  ),
];
