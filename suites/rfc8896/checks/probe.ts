// Sends a request with "calendared", and holds each place against the answer for its type alone.
import type { Answer, Context, Expect, Flaw, RequirementId } from '../../../harness/index.ts';
import { Blocked, flawOf, intact, pointer, Refused, show } from '../../../harness/index.ts';
import type { CostContent, CostQuery, CostTable, CostType } from '../../rfc7285/index.ts';
import { endpointCost, ignoringRefusal, nameOf, refusedWith, sameCost, selectedBy } from '../../rfc7285/index.ts';
import type { CostRequest } from '../../rfc8189/index.ts';
import { comparePlaces, compareTests, inputOf, judgeRequest, singleCosts, wordsFor } from '../../rfc8189/index.ts';
import { CALENDARS, NO_CALENDAR, type Place, placesOf, SINGLE, seriesAt } from '../messages/answers.ts';
import { calendarOf, givenAttributes } from '../resources/calendars.ts';
import { currentCalendar } from './subjects.ts';

export const SAME_CALENDAR = 'rfc8896/5.1.2/same-calendar';
export const PLAIN_CONSTRAINTS = 'rfc8896/4.3/plain-constraints';
export const IGNORES_CONSTRAINTS = 'rfc8896/5.2.1/ignores-constraints';
export const UNFILTERED = 'rfc8896/3.3/unfiltered';

/** With tests, either every flag is false, or every type comes as a calendar. */
export interface CalendarRequest extends CostRequest {
  flags: boolean[];
}

export function calendarsIn(resource: CostQuery, { returned, flags }: CalendarRequest): boolean[] {
  return returned.map((type, at) => flags[at] === true && calendarOf(resource, type) !== undefined);
}

/** The rules that the single costs and the calendars of the answer are held to. */
function rulesFor(resource: CostQuery, request: CalendarRequest): Record<'singles' | 'calendars', RequirementId> {
  const { groups = [], flags, or, testable } = request;
  const calendars = calendarsIn(resource, request);
  if (groups.length > 0) {
    const mustIgnore = resource.is(endpointCost) && !or && !testable;
    return { singles: PLAIN_CONSTRAINTS, calendars: mustIgnore ? IGNORES_CONSTRAINTS : UNFILTERED };
  }
  return { singles: flags.some((flag, at) => flag && !calendars[at]) ? NO_CALENDAR : SINGLE, calendars: SAME_CALENDAR };
}

/** Blocks the check if the same request without "calendared" goes wrong too. */
async function ruleOutPlain(resource: CostQuery, request: CostRequest, context: Context): Promise<void> {
  const [rule] = (await judgeRequest(resource, request, context)).flaws.keys();
  if (rule) throw new Blocked(rule, resource.id);
}

/** Blocks the check if the flags go wrong without the tests too. */
async function ruleOutFlags(resource: CostQuery, request: CalendarRequest, context: Context): Promise<void> {
  if (request.groups?.length) await judgeCalendars(resource, { ...request, groups: [], testable: undefined }, context);
}

/** Gives undefined for a refusal that is lawful. */
async function ask(
  resource: CostQuery,
  request: CalendarRequest,
  context: Context,
): Promise<Answer<CostContent> | undefined> {
  const { answers, expect, random } = context;
  const rules = rulesFor(resource, request);
  try {
    const words = `${wordsFor(request)} and "calendared": ${show(request.flags)}`;
    return intact(
      await answers.ask(resource, { ...inputOf(request), calendared: request.flags }).catch(refusedWith(words)),
    );
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    const anyCalendar = calendarsIn(resource, request).includes(true);
    if (anyCalendar && rules.calendars === UNFILTERED && Math.floor((error.status ?? 0) / 100) === 4) return undefined;
    const plain = anyCalendar ? { ...request, groups: [], testable: undefined } : request;
    await ruleOutPlain(resource, plain, context);
    if (!anyCalendar) await ruleOutFlags(resource, request, context);
    const withUnknown = { ...inputOf(plain), [`x-${random.word()}`]: [true] };
    if (givenAttributes(resource) === undefined && !(await answers.ask(resource, withUnknown).catch(ignoringRefusal)))
      throw new Blocked('rfc7285/8.3.7/unknown-members', resource.id);
    const ofCalendars = rules.calendars === SAME_CALENDAR ? CALENDARS : rules.calendars;
    throw expect
      .rule(anyCalendar && rules.singles !== NO_CALENDAR ? ofCalendars : rules.singles)
      .fatal(error.flaw, 'refused');
  }
}

async function expectSingles(
  resource: CostQuery,
  request: CalendarRequest,
  answer: Answer<CostContent>,
  expect: Expect,
  context: Context,
): Promise<void> {
  const { returned, testable = [], groups = [], rest } = request;
  const tables = new Map<string, CostTable>();
  for (const type of [...returned, ...testable])
    tables.set(nameOf(type), (await singleCosts(resource, type, rest, context)).costs);
  const singles = (type: CostType): CostTable => tables.get(nameOf(type)) as CostTable;
  const { flaws, held, leftOut } =
    groups.length > 0
      ? compareTests(request, answer, singles, { stray: expect.id, lost: expect.id })
      : comparePlaces(request, answer, singles);
  const [flaw] = flaws.values();
  if (!flaw) return (groups.length > 0 ? leftOut : held.size) > 0 ? expect.pass() : undefined;
  await ruleOutPlain(resource, request, context);
  await ruleOutFlags(resource, request, context);
  throw expect.fatal({ ...flaw, message: `with "calendared": ${show(request.flags)}, ${flaw.message}` });
}

/** `compared` says whether any interval of the two lined up. */
function compareCalendars(
  place: Place,
  alone: CostContent,
  request: CalendarRequest,
): { flaw?: Flaw; lostPair?: boolean; compared?: boolean } {
  const { member } = alone;
  const what = `${wordsFor(request)}, against the calendar of ${nameOf(place.type)} alone`;
  // A pair that was not asked for has its finding under RFC 7285.
  const isAsked = selectedBy(request.rest);
  const series = placesOf(alone)[0]?.series ?? [];
  // Intervals that are null have their warning, and say no more than a missing calendar does.
  const hasCost = (src: string, dst: string): boolean =>
    isAsked(src, dst) && series.some(({ costs }) => Number.isFinite(costs.get(src, dst)));
  const lost = alone.costs.find((src, dst) => place.series[0]?.costs.get(src, dst) === undefined && hasCost(src, dst));
  if (lost) {
    const path = pointer([member, lost.src, lost.dst]);
    return { flaw: { message: `${what}: ${path} has none`, expected: 'a calendar', path }, lostPair: true };
  }
  let compared = false;
  for (const { key, costs } of series) {
    const own = seriesAt(place, key.at(-1));
    if (!own) continue;
    const differs = (src: string, dst: string): boolean =>
      isAsked(src, dst) && !sameCost(costs.get(src, dst), own.costs.get(src, dst));
    const pair = costs.find(differs) ?? own.costs.find(differs);
    if (pair) {
      const [expected, actual] = [costs, own.costs].map((table) => table.get(pair.src, pair.dst));
      return { flaw: flawOf({ path: [member, pair.src, pair.dst, ...own.key], expected, actual }, what) };
    }
    compared = true;
  }
  return { compared };
}

export async function judgeCalendars(resource: CostQuery, request: CalendarRequest, context: Context): Promise<void> {
  const { expect } = context;
  const { returned, multi, groups = [], rest } = request;
  const rules = rulesFor(resource, request);
  const calendars = calendarsIn(resource, request);
  const alone = await Promise.all(
    returned.map((type, at) => (calendars[at] ? currentCalendar(resource, type, rest, context) : undefined)),
  );
  // That was the whole request.
  if (!multi && calendars[0] && groups.length === 0) return;
  const answer = await ask(resource, request, context);
  if (!answer) return expect.rule(UNFILTERED).pass();
  const loss = answer.loss ?? alone.find((each) => each?.loss)?.loss;
  if (loss) throw loss;
  if (calendars.includes(false))
    await expectSingles(resource, request, answer, expect.of(answer, rules.singles), context);
  for (const [at, calendar] of alone.entries()) {
    if (!calendar) continue;
    context.data.align(calendar, answer);
    const { flaw, lostPair, compared } = compareCalendars(placesOf(answer)[at] as Place, calendar, request);
    if (flaw && multi) await ruleOutPlain(resource, { returned, multi, rest }, context);
    if (flaw) expect.of(answer, lostPair ? rules.calendars : SAME_CALENDAR).fail(flaw);
    // For constraints, it is the pairs that count.
    else if (calendar.costs.size > 0 && (compared || groups.length > 0)) expect.rule(rules.calendars).pass();
    else expect.rule(rules.calendars).notExercised('No two calendars of one type had intervals that we could compare.');
  }
}
