// Checks on "cost-context" in requests and answers.
import type { Answer, Context, Expect, JsonObject, Path } from '../../../harness/index.ts';
import {
  Blocked,
  check,
  isObject,
  member,
  misshapen,
  pointer,
  Refused,
  show,
  unlessUntested,
} from '../../../harness/index.ts';
import type { CostContent, CostQuery } from '../../rfc7285/index.ts';
import {
  contextsOf,
  costTypeIn,
  costTypeJson,
  eachCostQuery,
  ignoringRefusal,
  refusedWith,
  sameCostType,
} from '../../rfc7285/index.ts';
import { inputOf, listOfOne, requestIn, wordsFor } from '../../rfc8189/index.ts';
import { asCalendar, judgeCalendarOf } from '../../rfc8896/index.ts';
import { type DefinedType, SOURCES, typesOfferedBy } from '../messages/contexts.ts';
import { eachCosts, eachType, isJudged, sampleOf } from './subjects.ts';

export const NO_KEY = 'rfc9439/3.1/context-is-no-key';
export const SAME_SOURCE = 'rfc9439/3.1/same-source';

const CONTEXT = 'rfc9439/3.1/context';
const HAS_SOURCE = 'rfc9439/3.1/has-source';
const REGISTERED = 'rfc9439/3.1/source-registered';

const TYPE_MEMBERS = ['cost-type', 'multi-cost-types', 'testable-cost-types'];

/** Each cost type in a request, or in the "meta" of an answer. */
export function costTypesWithin(holder: unknown): { path: Path; json: JsonObject }[] {
  const found = TYPE_MEMBERS.flatMap((name): { path: Path; json: unknown }[] => {
    const value = member(holder, name);
    return Array.isArray(value)
      ? value.map((json, at) => ({ path: [name, at], json }))
      : [{ path: [name], json: value }];
  });
  return found.flatMap(({ path, json }) => (isObject(json) && costTypeIn(json) ? { path, json } : []));
}

export function announcedAs(resource: CostQuery, json: JsonObject): DefinedType[] {
  const type = costTypeIn(json);
  return typesOfferedBy(resource).filter((each) => type && sameCostType(each, type));
}

/** The request with some members added to each cost type. Undefined removes a member. */
export function withInTypes(input: JsonObject, members: (json: JsonObject, at: number) => JsonObject): JsonObject {
  const changed = JSON.parse(JSON.stringify(input));
  for (const [at, { json }] of costTypesWithin(changed).entries()) Object.assign(json, members(json, at));
  return JSON.parse(JSON.stringify(changed));
}

export const withoutContexts = (input: JsonObject): JsonObject =>
  withInTypes(input, () => ({ 'cost-context': undefined }));

function wordsForContexts(input: JsonObject): string {
  return `${wordsFor(requestIn(input))}${input.calendared ? ' as a calendar' : ''}, with the announced "cost-context"`;
}

/** A server that refuses any unknown member of a cost type has its finding under RFC 7285. */
async function askWithContexts(
  resource: CostQuery,
  input: JsonObject,
  { answers, random }: Context,
): Promise<Answer<CostContent>> {
  const served = await answers.ask(resource, input).catch(ignoringRefusal);
  if (served) return served;
  const unknown = withInTypes(withoutContexts(input), (_, at) => (at === 0 ? { [`x-${random.word()}`]: {} } : {}));
  const strict = input['cost-type'] && !(await answers.ask(resource, unknown).catch(ignoringRefusal));
  if (strict) throw new Blocked('rfc7285/8.3.7/unknown-members', resource.id);
  return answers.ask(resource, input).catch(refusedWith(wordsForContexts(input)));
}

/** `usual` is the answer to the same request without its contexts. */
export async function expectSameWithContexts(
  resource: CostQuery,
  input: JsonObject,
  usual: CostContent,
  context: Context,
): Promise<Answer<CostContent>> {
  const { data, expect } = context;
  const answer = await askWithContexts(resource, input, context);
  const plain = withoutContexts(input);
  // With two contexts for one type, a server can lawfully take them for a choice.
  const isAmbiguous = requestIn(plain).returned.some((type) => contextsOf(resource, type).length > 1);
  if (isAmbiguous || answer.damage || !resource.kind.differs(usual, answer)) {
    expect.of(answer).pass();
    return answer;
  }
  const twin = await data.current(resource, plain);
  data.align(twin, answer);
  const difference = twin.damage ? undefined : resource.kind.differs(twin, answer);
  expect.of(answer).none(difference ? [difference] : [], ({ path, expected, actual }) => ({
    message: `${wordsForContexts(input)}, the answer has other costs than without it`,
    expected: show(expected),
    actual: show(actual),
    path: pointer(path),
  }));
  return answer;
}

/** Gives the source of a context in an answer, if it has a registered one. */
function readSource(context: unknown, path: Path, expect: Expect): string | undefined {
  const source = member(context, 'cost-source');
  const sourcePath = [...path, 'cost-source'];
  if (!isObject(context)) expect.rule(CONTEXT).fail(misshapen(path, context, 'an object'));
  else if (source === undefined) expect.rule(HAS_SOURCE).fail(misshapen(sourcePath, undefined, 'a string', context));
  else if (SOURCES.includes(source as string)) return source as string;
  else
    expect.rule(REGISTERED).fail({
      message: `the answer has the source ${show(source)}, which is not in our snapshot of the registry`,
      expected: SOURCES.join(', '),
      actual: show(source),
      path: pointer(sourcePath),
    });
  return undefined;
}

export function expectAnnouncedSources(resource: CostQuery, answer: Answer<CostContent>, { expect }: Context): void {
  for (const { path, json } of answer.damage ? [] : costTypesWithin(answer.meta)) {
    const context = json['cost-context'];
    const announced = announcedAs(resource, json);
    // A context that cannot be read has its finding.
    const isUnreadable = announced.some(
      (each) => each.context !== undefined && !SOURCES.includes(each.source as string),
    );
    if (context === undefined || announced.length === 0 || isUnreadable) continue;
    const source = readSource(context, ['meta', ...path, 'cost-context'], expect.of(answer));
    if (source === undefined) continue;
    const sources: unknown[] = announced.map((each) => each.source ?? 'estimation');
    expect.of(answer, SAME_SOURCE).that(sources.includes(source), {
      message: `the answer has ${announced[0]?.metric} from the source ${show(source)}`,
      expected: show(sources[0]),
      actual: show(source),
      path: pointer(['meta', ...path, 'cost-context', 'cost-source']),
    });
  }
}

/** A resource that serves no type without its context has shown us no valid request. */
async function requestFor(resource: CostQuery, type: DefinedType, { valid }: Context): Promise<JsonObject> {
  const { metric, mode } = type;
  const known = await unlessUntested(() => valid(resource, { costType: { metric, mode } }));
  return known ?? { ...resource.kind.entry.plainRequests?.(resource)[0], 'cost-type': costTypeJson(type) };
}

export const contextUseChecks = [
  check(
    NO_KEY,
    eachType(eachCostQuery, 'a cost type with a context by POST', ({ context }) => isObject(context)),
    {
      sends:
        'For each type that has a context, a request without it and one with it: alone, in a list and as a calendar.',
      expects: 'The same costs for both.',
    },
    async ([resource, type], context) => {
      const { answers } = context;
      const announcing = (input: JsonObject): JsonObject =>
        withInTypes(input, () => ({ 'cost-context': type.context }));
      const plain = await requestFor(resource, type, context);
      const usual = await answers.ask(resource, plain).catch(async (error) => {
        const served =
          error instanceof Refused && (await answers.ask(resource, announcing(plain)).catch(ignoringRefusal));
        if (error instanceof Refused && !served) throw new Blocked('rfc7285/9.2.2/serves-post', resource.id);
        return refusedWith('with no "cost-context"')(error);
      });
      await expectSameWithContexts(resource, announcing(plain), usual, context);
      const list = await listOfOne(resource, type, context);
      const calendar = await judgeCalendarOf(resource, type, context);
      if (!list && !calendar) return;
      const { rest } = requestIn(await context.valid(resource));
      const inForm = (multi: boolean): JsonObject => announcing(inputOf({ returned: [type], multi, rest }));
      if (list) await expectSameWithContexts(resource, inForm(true), list, context);
      if (calendar) await expectSameWithContexts(resource, asCalendar(inForm(false)), calendar, context);
    },
  ),

  check(
    SAME_SOURCE,
    eachType(eachCosts, 'a performance metric or a context', isJudged),
    {
      sends:
        'A request for each performance metric, and for each type with a context: alone, in a list and as a calendar.',
      expects: 'The source of the IRD in each cost type of the answer, or none.',
      also: [CONTEXT, HAS_SOURCE, REGISTERED],
    },
    async ([resource, type], context) => {
      expectAnnouncedSources(resource, await sampleOf(resource, type, context), context);
      const list = await listOfOne(resource, type, context);
      const calendar = await judgeCalendarOf(resource, type, context);
      for (const answer of [list, calendar]) if (answer) expectAnnouncedSources(resource, answer, context);
    },
  ),
];
