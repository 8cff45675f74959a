import type { Answer, Content, Context, Expect, RequirementId } from '../../../harness/index.ts';
import { check, narrowed, pointer, show, Untested, unlessUntested } from '../../../harness/index.ts';
import type { CostContent, CostQuery, CostTable, CostType } from '../../rfc7285/index.ts';
import { ignoringRefusal, nameOf, sameCost } from '../../rfc7285/index.ts';
import { maxTypesOf, requestIn, singleCosts, streamed } from '../../rfc8189/index.ts';
import type { UpdateStream } from '../../rfc8895/index.ts';
import { CALENDARS, FORMAT_RULES, type Place, placesOf } from '../messages/answers.ts';
import { endOf, intervalsDuring, mostLeftMs, ROUNDING_MS, type Span, spanOf, type Timing } from '../messages/time.ts';
import {
  askCalendar,
  eachCalendar,
  eachWithCalendars,
  noCalendarIn,
  oneCalendar,
  plainInput,
  shortestCalendar,
} from './subjects.ts';

const STARTED = 'rfc8896/5.1.2/has-started';
const NOT_OVER = 'rfc8896/5.1.2/not-over';
const TIME_RULES: RequirementId[] = [STARTED, NOT_OVER];
const NO_TIMING = 'The answer does not say when its intervals begin and end.';

const dateOf = (ms: number): string => new Date(ms).toUTCString();

function judgeTimes({ type, timing, attributes }: Place, span: Span, expect: Expect): void {
  if (!timing || !attributes) {
    for (const rule of TIME_RULES) expect.rule(rule).notExercised(NO_TIMING);
    return;
  }
  const now = dateOf((span.fromMs + span.toMs) / 2);
  const path = pointer([...attributes.path, 'calendar-start-time']);
  expect.rule(STARTED).that(timing.startMs <= span.toMs, () => ({
    message: `at ${now}, the calendar of ${nameOf(type)} has not started`,
    expected: 'a start no later than the request',
    actual: dateOf(timing.startMs),
    path,
  }));
  expect.rule(NOT_OVER).that(endOf(timing) > span.fromMs, () => ({
    message: `at ${now}, the calendar of ${nameOf(type)} has been over since ${dateOf(endOf(timing))}`,
    expected: 'a later start, or more rounds in "repeated"',
    actual: dateOf(timing.startMs),
    path,
  }));
}

function judgeAllTimes(content: Content | undefined, span: Span, expect: Expect): void {
  for (const place of placesOf(content)) if (place.isCalendar) judgeTimes(place, span, expect);
}

function spanSince(start: number, answer: Answer): Span {
  return spanOf(answer.evidence.exchange.response?.headers ?? [], performance.now() - start);
}

/** A run without --watch waits for the end of no calendar that lasts longer than this. */
const SOON_MS = 10_000;

/** `span` is the time at which the substream's first calendar came. */
async function expectRenewal(
  stream: UpdateStream,
  id: string,
  span: Span,
  { expect, options, clock }: Context,
): Promise<void> {
  const copy = stream.copy(id);
  const timings = (): Timing[] => placesOf(copy.content).flatMap(({ timing }) => timing ?? []);
  const endOfCopy = (): number => Math.min(...timings().map(endOf));
  const endMs = endOfCopy();
  const leftMs = Math.min(...timings().map((timing) => mostLeftMs(timing, span)));
  if (leftMs <= 0 || options.quick || leftMs > Math.max(SOON_MS, options.watchMs) + 2 * ROUNDING_MS) return;
  const renewed = await stream.until(() => endOfCopy() > endMs, { ms: leftMs + clock.timeoutMs });
  const obstacle = renewed ? undefined : stream.obstacle(true);
  if (obstacle || (!renewed && stream.ended))
    return expect.rule(NOT_OVER).untested(obstacle?.message ?? 'The stream ended before its calendar did.');
  expect.of({ evidence: stream.evidenceAt(copy.lastEvent, id) }, NOT_OVER).that(renewed, {
    message: `the calendar on the stream ran out at ${dateOf(endMs)}, and no update renewed it within ${clock.timeoutText}`,
    expected: 'a later start, or more rounds in "repeated"',
  });
}

interface TimedCalendar {
  answer: Answer<CostContent>;
  place: Place;
  span: Span;
}

async function timedCalendar(
  resource: CostQuery,
  type: CostType | undefined,
  context: Context,
): Promise<TimedCalendar> {
  if (!type) throw noCalendarIn(resource);
  const plain = await plainInput(resource, context, type);
  const start = performance.now();
  const answer = await askCalendar(resource, plain, context);
  return { answer, place: placesOf(answer)[0] as Place, span: spanSince(start, answer) };
}

function expectCurrent({ answer, place, span }: TimedCalendar, plain: CostTable, expect: Expect): void {
  const intervals = intervalsDuring(place.timing as Timing, span);
  const [first] = intervals;
  if (first === undefined) throw new Untested('No interval of the calendar is current.');
  const compared = plain.entries().flatMap((cost) => {
    const values = intervals.map((at) => place.series[at]?.costs.get(cost.src, cost.dst) ?? Number.NaN);
    return [cost.value, ...values].some(Number.isNaN) ? [] : [{ ...cost, values }];
  });
  if (compared.length === 0) throw answer.loss ?? new Untested('No pair has both a calendar and a plain cost.');
  const wrong = compared.filter(({ value, values }) => !values.some((each) => sameCost(each, value)));
  expect.of(answer).none(wrong.slice(0, 1), ({ src, dst, value, values }) => ({
    message: `the ${nameOf(place.type)} from ${show(src)} to ${show(dst)} is ${value}, and ${values[0]} in the current interval (${first})`,
    expected: show(value),
    actual: show(values[0]),
    path: pointer([answer.member, src, dst, first]),
  }));
}

export const timeChecks = [
  check(
    CALENDARS,
    eachCalendar,
    {
      sends: 'For each type that has a calendar, a request with "calendared": [true].',
      expects: 'Arrays of the announced length, and attributes by which the calendar has started and is not over.',
      also: [...FORMAT_RULES, ...TIME_RULES, 'rfc7285/6.1.2.1/numbers'],
    },
    async ([resource, type], context) => {
      const { expect } = context;
      const { answer, place, span } = await timedCalendar(resource, type, context);
      expect.note('Calendars are asked for up to 12 sources and 12 destinations.');
      judgeTimes(place, span, expect.of(answer));
      if (answer.costs.size === 0)
        expect.untested(answer.loss?.message ?? 'The resource gave no calendar for the pairs that we named.');
      else expect.pass();
    },
  ),

  check(
    'rfc8896/3.3.2/current-interval',
    eachCalendar,
    {
      sends: 'For each numerical type, a request with a calendar and one without.',
      expects: 'The plain cost in the current interval.',
    },
    async ([resource, type], context) => {
      if (type && type.mode !== 'numerical') return context.expect.notOffered('No numerical cost type has a calendar.');
      const { returned, rest } = requestIn(await plainInput(resource, context, type));
      const plain = await singleCosts(resource, returned[0] as CostType, rest, context);
      const calendar = await timedCalendar(resource, type, context);
      if (!calendar.place.timing) throw calendar.answer.loss ?? new Untested(NO_TIMING);
      context.data.align(plain, calendar.answer);
      expectCurrent(calendar, plain.costs, context.expect);
    },
  ),

  check(
    NOT_OVER,
    narrowed(
      eachWithCalendars,
      'No resource offers calendars with multi-cost.',
      (resource) => maxTypesOf(resource) > 0 && oneCalendar.offers(resource),
    ),
    {
      sends: 'A multi-cost request with one calendar.',
      expects: 'Attributes by which the calendar has started and is not over.',
      also: [STARTED],
    },
    // Whether it is served is the concern of other checks.
    (resource, context) =>
      unlessUntested(async () => {
        const input = await shortestCalendar.request(resource, context);
        const start = performance.now();
        const answer = await context.answers.ask(resource, input).catch(ignoringRefusal);
        if (answer) judgeAllTimes(answer, spanSince(start, answer), context.expect.of(answer));
      }),
  ),

  ...[oneCalendar, shortestCalendar].map((form) =>
    streamed({
      ...form,
      also: [...FORMAT_RULES, ...TIME_RULES],
      async inspect(stream, { id }, elapsedMs, context) {
        const span = spanOf(stream.response.headers, elapsedMs);
        const copy = stream.copy(id);
        judgeAllTimes(copy.content, span, context.expect.of({ evidence: stream.evidenceAt(copy.lastEvent, id) }));
        await expectRenewal(stream, id, span, context);
      },
    }),
  ),
];
