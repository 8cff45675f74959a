// Costs that differ in every answer can be compared with no other answer. They still have to meet a constraint.
import type { Answer, Check, Context, Flaw, RequirementId, Scope } from '../../../harness/index.ts';
import { check, eachOf, narrowed, pointer, show, unlessUntested } from '../../../harness/index.ts';
import type { CostContent, CostQuery, CostType } from '../../rfc7285/index.ts';
import {
  eachCostQuery,
  endpointCost,
  filteredCostMap,
  ignoringRefusal,
  isRoundingMatter,
  meets,
  sameCostType,
  takesConstraints,
} from '../../rfc7285/index.ts';
import type { CostRequest } from '../../rfc8189/index.ts';
import {
  boundAt,
  EACH_TYPE,
  INDEXED,
  inputOf,
  isTestable,
  materialOf,
  maxTypesOf,
  placeIn,
  requestIn,
  restlessCosts,
  wordsFor,
} from '../../rfc8189/index.ts';
import { eachType, isJudged } from './subjects.ts';

const OPERATORS = ['le', 'gt'] as const;

interface Outcome {
  answer: Answer<CostContent>;
  /** Undefined if every cost of the answer meets the bound. */
  flaw?: Flaw;
}

/** Sends an upper and a lower bound on the last type of the request, if that type differs in every answer. */
async function askWithBounds(resource: CostQuery, request: CostRequest, context: Context): Promise<Outcome[]> {
  const { returned, multi, rest } = request;
  const at = returned.length - 1;
  const type = returned[at] as CostType;
  const usual = await restlessCosts(resource, type, rest, context);
  if (!usual) return [];
  const bound = Math.round(boundAt(0.5, type, { types: [type], costs: new Map([[type, usual]]), rest }));
  const outcomes: Outcome[] = [];
  for (const operator of OPERATORS) {
    const tests = [{ operator, bound, ...(multi && { index: at }) }];
    const tested = { ...request, groups: [tests] };
    const answer = await context.answers.ask(resource, inputOf(tested)).catch(ignoringRefusal);
    if (!answer?.costs.size || answer.damage || (multi && (answer.loss || !answer.arrays))) continue;
    const stray = (multi ? placeIn(answer, at) : answer.costs)?.find(
      (_src, _dst, value) => !Number.isNaN(value) && !meets(value, tests) && !isRoundingMatter(value, tests),
    );
    const flaw = stray && {
      message: `${wordsFor(tested)}, the ${type.metric} ${stray.value} from ${show(stray.src)} to ${show(stray.dst)} is in the answer`,
      expected: 'nothing',
      actual: show(stray.value),
      path: pointer([answer.member, stray.src, stray.dst]),
    };
    outcomes.push({ answer, flaw });
  }
  return outcomes;
}

/** The type in the last place of a list, after one that can be tested too where there is one. */
async function inList(resource: CostQuery, type: CostType, context: Context): Promise<CostRequest> {
  const { types, rest } = await materialOf(resource, context);
  const others = types.filter((each) => !sameCostType(each, type) && isTestable(resource, each));
  return { returned: [...others.slice(0, Math.min(1, maxTypesOf(resource) - 1)), type], multi: true, rest };
}

function constraintsHold(rule: RequirementId, resources: Scope<CostQuery>): Check {
  const types = eachType(resources, 'a performance metric', (type) => isJudged(type) && type.mode === 'numerical');
  return check(
    rule,
    narrowed(types, 'No resource takes constraints on a performance metric.', ([resource, type]) =>
      isTestable(resource, type),
    ),
    {
      sends: `For each performance metric that differs in every answer, an upper bound and a lower one${rule === INDEXED ? ', in a list' : ''}.`,
      expects: 'Only costs that meet the bound.',
    },
    // Whether these requests are served is the concern of other checks.
    ([resource, type], context) =>
      unlessUntested(async () => {
        const { rest } = requestIn(await context.valid(resource));
        let outcomes = await askWithBounds(resource, { returned: [type], multi: false, rest }, context);
        if (rule === INDEXED) {
          // A bound that fails without a list has its finding.
          if (outcomes.length === 0 || outcomes.some(({ flaw }) => flaw)) return;
          outcomes = await askWithBounds(resource, await inList(resource, type, context), context);
        }
        for (const { answer, flaw } of outcomes) context.expect.of(answer).none(flaw ? [flaw] : [], (each) => each);
      }),
  );
}

const NONE = 'No resource takes constraints.';

export const movingCostChecks = [
  constraintsHold('rfc7285/11.3.2.6/constraints', narrowed(eachOf(filteredCostMap), NONE, takesConstraints)),
  constraintsHold('rfc7285/11.5.1.3/constraints', narrowed(eachOf(endpointCost), NONE, takesConstraints)),
  constraintsHold(
    EACH_TYPE,
    narrowed(eachCostQuery, NONE, (resource) => !takesConstraints(resource)),
  ),
  constraintsHold(
    INDEXED,
    narrowed(eachCostQuery, 'No resource announces "max-cost-types".', (resource) => maxTypesOf(resource) > 0),
  ),
];
