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
import { type Form, inputOf, MOST_PAIRS, materialOf, maxTypesOf, requestIn, wordsFor } from '../../rfc8189/index.ts';
import { CALENDARS } from '../messages/answers.ts';
import {
  calendarFailure,
  calendarOf,
  calendarTypesOf,
  givenAttributes,
  hasCalendarInPart,
} from '../resources/calendars.ts';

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

function shortestFirst(resource: Resource): CostType[] {
  const lengthOf = (type: CostType): number => {
    const { seconds = 0, intervals = 0 } = calendarOf(resource, type) ?? {};
    return seconds * intervals || Number.MAX_VALUE;
  };
  return calendarTypesOf(resource).sort((a, b) => lengthOf(a) - lengthOf(b));
}

/** The calendar that is likely to run out first. With multi-cost it follows a single cost. */
export const shortestCalendar: Form = {
  what: 'the shortest calendar, in a multi-cost request if the resource takes one',
  offers: (resource) =>
    oneCalendar.offers(resource) &&
    (maxTypesOf(resource) > 0 ||
      !sameCostType(shortestFirst(resource)[0] as CostType, calendarTypesOf(resource)[0] as CostType)),
  async request(resource, context) {
    const { types, rest } = await materialOf(resource, context);
    const calendars = shortestFirst(resource);
    // A metric that differs in every answer cannot be compared.
    const type =
      calendars.find((each) => types.some((steady) => sameCostType(steady, each))) ?? (calendars[0] as CostType);
    const plain = await plainInput(resource, context, type);
    const most = maxTypesOf(resource);
    if (most === 0) return asCalendar(plain);
    const returned = [...types.filter((each) => !sameCostType(each, type)).slice(0, Math.min(1, most - 1)), type];
    return { ...inputOf({ returned, multi: true, rest }), calendared: returned.map((each) => each === type) };
  },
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
