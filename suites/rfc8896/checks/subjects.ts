import type { Answer, Context, JsonObject, Resource } from '../../../harness/index.ts';
import {
  Blocked,
  expanded,
  intact,
  Memo,
  narrowed,
  orOnce,
  Recorder,
  Refused,
  Untested,
  unlessUntested,
} from '../../../harness/index.ts';
import type { CostContent, CostQuery, CostType } from '../../rfc7285/index.ts';
import { costTypesOf, eachCostQuery, nameOf, refusedWith, sameCostType } from '../../rfc7285/index.ts';
import { type Form, inputOf, MOST_PAIRS, requestIn, wordsFor } from '../../rfc8189/index.ts';
import { CALENDARS } from '../messages/answers.ts';
import { calendarFailure, calendarTypesOf, givenAttributes, hasCalendarInPart } from '../resources/calendars.ts';

export const NONE = 'No resource announces "calendar-attributes".';

export const eachWithCalendars = narrowed(eachCostQuery, NONE, (resource) => givenAttributes(resource) !== undefined);

export const eachCalendar = expanded(eachWithCalendars, (resource) => orOnce(calendarTypesOf(resource)));

export function noCalendarIn(resource: Resource): Untested {
  const unclear = costTypesOf(resource).find((type) => hasCalendarInPart(resource, type));
  if (unclear) return new Untested(`No request can say that it means the ${nameOf(unclear)} that has a calendar.`);
  return calendarFailure(resource) ?? new Blocked('rfc8896/4.1/own-names', resource.id);
}

/** A request for a few single costs of a type that has a calendar, by default of the first such type. */
export async function plainInput(
  resource: CostQuery,
  { valid, data }: Context,
  type = calendarTypesOf(resource)[0],
): Promise<JsonObject> {
  if (!type) throw noCalendarIn(resource);
  const usual = await valid(resource);
  if ((await data.sample(resource, usual)).costs.size > MOST_PAIRS)
    throw new Untested(`${resource.id} serves only its whole map, which is too large to ask for as calendars.`);
  return inputOf({ returned: [type], multi: false, rest: requestIn(usual).rest });
}

export const asCalendar = (plain: JsonObject): JsonObject => ({ ...plain, calendared: [true] });

export const oneCalendar: Form = {
  what: 'a calendar',
  offers: (resource) => calendarTypesOf(resource).length > 0,
  request: async (resource, context) => asCalendar(await plainInput(resource, context)),
};

/** Asks for the calendar of one type. A refusal blocks the check, and is charged to the rule that it breaks. */
export async function askCalendar(
  resource: CostQuery,
  plain: JsonObject,
  { answers, observations }: Context,
): Promise<Answer<CostContent>> {
  const words = `${wordsFor(requestIn(plain))} as a calendar`;
  try {
    return intact(await answers.ask(resource, asCalendar(plain)).catch(refusedWith(words)));
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    await answers.need(resource, plain);
    throw new Recorder(observations, resource.id).fatal(CALENDARS, error.flaw, 'refused');
  }
}

const firstAnswers = new Memo<Promise<Answer<CostContent>>>();

/** A valid twin: the calendar is asked for once in a run. */
export function assertServed(resource: CostQuery, plain: JsonObject, context: Context): Promise<Answer<CostContent>> {
  return firstAnswers.get(resource, JSON.stringify(plain), () => askCalendar(resource, plain, context));
}

/** The calendar of a type, judged on its way in, if it has one that can be had. */
export async function judgeCalendarOf(
  resource: CostQuery,
  type: CostType,
  context: Context,
): Promise<Answer<CostContent> | undefined> {
  if (!resource.accepts || !calendarTypesOf(resource).some((each) => sameCostType(each, type))) return undefined;
  return unlessUntested(async () => assertServed(resource, await plainInput(resource, context, type), context));
}

/** The calendar of one type as a reference, which is fetched again before a failure counts. */
export async function currentCalendar(
  resource: CostQuery,
  type: CostType,
  rest: JsonObject,
  context: Context,
): Promise<Answer<CostContent>> {
  const plain = inputOf({ returned: [type], multi: false, rest });
  await assertServed(resource, plain, context);
  return intact(await context.data.current(resource, asCalendar(plain)));
}
