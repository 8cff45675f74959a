import type { Context, JsonObject, Resource } from '../../../harness/index.ts';
import { check, expanded, pointer, show } from '../../../harness/index.ts';
import type { Cost, CostQuery, CostTable } from '../../rfc7285/index.ts';
import { contextsOf, eachCostQuery, ignoringRefusal } from '../../rfc7285/index.ts';
import { inputOf, maxTypesOf, placeIn, requestIn, singleCosts } from '../../rfc8189/index.ts';
import { type DefinedType, typesOfferedBy } from '../messages/contexts.ts';
import { DEFINITIONS, isAtMost, meaningOf } from '../messages/metrics.ts';

type Ordered = [lower: DefinedType, upper: DefinedType];

/** The statistics of one metric and context, in pairs of which the first cannot be above the second. */
function orderedPairs(resource: Resource): Ordered[] {
  const types = typesOfferedBy(resource).filter(
    (type) =>
      type.mode === 'numerical' &&
      contextsOf(resource, type).length === 1 &&
      (type.statistic !== undefined || DEFINITIONS.has(type.base)),
  );
  const related = (a: DefinedType, b: DefinedType): boolean =>
    a.base === b.base && a.metric !== b.metric && contextsOf(resource, a)[0] === contextsOf(resource, b)[0];
  return types.flatMap((lower) =>
    types
      .filter((upper) => related(lower, upper) && isAtMost(meaningOf(lower), meaningOf(upper)))
      .map((upper): Ordered => [lower, upper]),
  );
}

/** A mean that was summed up in floating point can lie a hair outside its samples. */
function breachIn(lower: CostTable, upper: CostTable): Cost | undefined {
  return lower.find((src, dst, value) => value - (upper.get(src, dst) ?? value) > Math.abs(value) * 1e-6);
}

/** Two requests can meet different samples, which one answer for both statistics cannot. */
async function isInOrderTogether(
  resource: CostQuery,
  returned: Ordered,
  rest: JsonObject,
  { answers }: Context,
): Promise<boolean> {
  if (maxTypesOf(resource) < 2) return false;
  const answer = await answers.ask(resource, inputOf({ returned, multi: true, rest })).catch(ignoringRefusal);
  const [lower, upper] = [0, 1].map((at) => answer?.arrays && !answer.loss && placeIn(answer, at));
  return Boolean(lower && upper && lower.size > 0 && !breachIn(lower, upper));
}

export const orderChecks = [
  check(
    'rfc9439/3.2/order',
    {
      ...expanded(eachCostQuery, orderedPairs),
      none: 'No resource offers two statistics of one metric that have an order.',
    },
    {
      sends: 'Requests for the same pairs in each statistic of a metric.',
      expects: 'No pair whose statistics are out of order.',
    },
    async ([resource, types], context) => {
      const { expect } = context;
      const { rest } = requestIn(await context.valid(resource));
      const lower = await singleCosts(resource, types[0], rest, context);
      const upper = await singleCosts(resource, types[1], rest, context);
      if (!lower.costs.find((src, dst, value) => !Number.isNaN(value + Number(upper.costs.get(src, dst)))))
        return expect.notExercised('No pair has two statistics of one metric.');
      const breach = breachIn(lower.costs, upper.costs);
      // A negative cost has its finding.
      if (breach && Number(upper.costs.get(breach.src, breach.dst)) < 0 && DEFINITIONS.has(types[0].base)) return;
      if (!breach || (await isInOrderTogether(resource, types, rest, context))) return expect.of(upper).pass();
      const { src, dst, value } = breach;
      expect.of(lower).fail({
        message: `from ${show(src)} to ${show(dst)}, ${types[0].metric} is ${value} and ${types[1].metric} is ${upper.costs.get(src, dst)}`,
        expected: `${types[0].metric} at most ${types[1].metric}`,
        path: pointer([lower.member, src, dst]),
      });
    },
  ),
];
