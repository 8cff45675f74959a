import type { Answer, Context, JsonObject } from '../../../harness/index.ts';
import { Blocked, intact, Memo, narrowed, Untested, unlessUntested } from '../../../harness/index.ts';
import type { CostContent, CostQuery, CostTable, CostType } from '../../rfc7285/index.ts';
import {
  askableCostTypes,
  contextsOf,
  eachCostQuery,
  ignoringRefusal,
  isExact,
  isOrdinary,
  nameOf,
} from '../../rfc7285/index.ts';
import { inputOf, requestIn } from '../messages/requests.ts';
import { maxTypesOf, takesTests, withoutRepeats } from '../resources/capabilities.ts';

export const eachMultiCost = narrowed(
  eachCostQuery,
  'No resource announces "max-cost-types".',
  (resource) => maxTypesOf(resource) > 0,
);

export const eachTesting = narrowed(
  eachMultiCost,
  'No resource takes constraints together with multi-cost.',
  takesTests,
);

async function singleInput(
  resource: CostQuery,
  type: CostType,
  rest: JsonObject,
  { samples, data }: Context,
): Promise<JsonObject> {
  const { pids, endpoints } = rest;
  // The optional members that the resource cannot do without.
  const extras = (await samples.form(resource, data)).choices.extras as JsonObject | undefined;
  const usual = { ...(endpoints ? { endpoints } : { pids }), ...extras };
  return inputOf({ returned: [type], multi: false, rest: usual });
}

/** The answer of RFC 7285 for one type, and for the pairs that `rest` names. */
export async function singleCosts(
  resource: CostQuery,
  type: CostType,
  rest: JsonObject,
  context: Context,
): Promise<Answer<CostContent>> {
  return intact(await context.data.current(resource, await singleInput(resource, type, rest, context)));
}

/** More than this come only from a resource that makes us ask for its whole map. */
export const MOST_PAIRS = 2500;

const listsOfOne = new Memo<Promise<Answer<CostContent> | undefined>>();

/** The multi-cost answer for one type, judged on its way in, if it can be had. It is asked for once in a run. */
export async function listOfOne(
  resource: CostQuery,
  type: CostType,
  { answers, data, valid }: Context,
): Promise<Answer<CostContent> | undefined> {
  if (!resource.accepts || maxTypesOf(resource) === 0) return undefined;
  return unlessUntested(async () => {
    const usual = await valid(resource);
    if ((await data.sample(resource, usual)).costs.size > MOST_PAIRS) return undefined;
    const input = inputOf({ returned: [type], multi: true, rest: requestIn(usual).rest });
    return listsOfOne.get(resource, JSON.stringify(input), () => answers.ask(resource, input).catch(ignoringRefusal));
  });
}

const restless = new Memo<Promise<boolean>>();

/** Whether the costs differ in three answers in a row, as those of a current bandwidth can. */
function isRestless(resource: CostQuery, input: JsonObject, { answers, data }: Context): Promise<boolean> {
  return restless.get(resource, JSON.stringify(input), async () => {
    const first = await data.sample(resource, input);
    const second = await answers.need(resource, input);
    if (!resource.kind.differs(first, second)) return false;
    return resource.kind.differs(second, await answers.need(resource, input)) !== undefined;
  });
}

/** One answer for a type whose costs differ in every answer. Undefined for any other type. */
export async function restlessCosts(
  resource: CostQuery,
  type: CostType,
  rest: JsonObject,
  context: Context,
): Promise<CostTable | undefined> {
  const input = await singleInput(resource, type, rest, context);
  if (!(await isRestless(resource, input, context))) return undefined;
  return intact(await context.data.sample(resource, input)).costs;
}

/** What requests to one resource are made from. */
export interface Material {
  /** The types whose single costs we can read, numerical ones first. There is at least one. */
  types: CostType[];
  costs: Map<CostType, CostTable>;
  rest: JsonObject;
}

/** A type that is broken by itself, or never stands still, is left out, and does not hide the others. */
export async function materialOf(resource: CostQuery, context: Context): Promise<Material> {
  const { expect, data, valid } = context;
  const { rest } = requestIn(await valid(resource));
  const costs = new Map<CostType, CostTable>();
  const obstacles: Untested[] = [];
  const moving: CostType[] = [];
  for (const type of withoutRepeats(askableCostTypes(resource))) {
    try {
      if (contextsOf(resource, type).length > 1)
        throw new Untested(`No request can say which ${nameOf(type)} it means.`);
      const input = await singleInput(resource, type, rest, context);
      costs.set(type, intact(await data.sample(resource, input)).costs);
      if (await isRestless(resource, input, context)) moving.push(type);
    } catch (error) {
      if (!(error instanceof Untested)) throw error;
      obstacles.push(error);
    }
  }
  if (costs.size === 0) throw obstacles[0];
  // With no other type left, the format of the answers can still be judged.
  for (const type of moving.length < costs.size ? moving : []) {
    costs.delete(type);
    expect.note(`The ${nameOf(type)} differs in every answer, so we left it out.`);
  }
  for (const obstacle of obstacles) {
    if (obstacle instanceof Blocked) expect.untested(obstacle.message);
    else expect.note(obstacle.message);
  }
  return { types: [...costs.keys()], costs, rest };
}

/** Bounds at the costs and between them, in rising order. Ranks get whole numbers. There is at least one. */
export function boundsFor(type: CostType, { costs }: Material): number[] {
  const all =
    costs
      .get(type)
      ?.entries()
      .map(({ value }) => value) ?? [];
  const values = [...new Set(all.filter(isOrdinary))].sort((a, b) => a - b);
  const bounds = values.flatMap((value, at) => {
    const next = values[at + 1];
    const between = next === undefined || type.mode === 'ordinal' ? [] : [Number(((value + next) / 2).toPrecision(4))];
    return [...(isExact(value) ? [value] : []), ...between];
  });
  return bounds.length > 0 ? bounds : [Math.round(values[0] ?? 0) + 1];
}

/** The bound that has about this share of the others below it. */
export function boundAt(share: number, type: CostType, material: Material): number {
  const bounds = boundsFor(type, material);
  return bounds[Math.floor(bounds.length * share)] as number;
}
