// Costs that differ in every answer can be compared with no other answer. They still have to meet a constraint.
import type { Check, RequirementId, Scope } from '../../../harness/index.ts';
import { check, eachOf, narrowed, pointer, show, unlessUntested } from '../../../harness/index.ts';
import type { Constraint, CostQuery } from '../../rfc7285/index.ts';
import {
  eachCostQuery,
  endpointCost,
  filteredCostMap,
  ignoringRefusal,
  isRoundingMatter,
  meets,
  spell,
  takesConstraints,
} from '../../rfc7285/index.ts';
import { boundAt, EACH_TYPE, inputOf, isTestable, requestIn, restlessCosts } from '../../rfc8189/index.ts';
import { eachType, isJudged } from './subjects.ts';

const OPERATORS = ['le', 'gt'] as const;

function constraintsHold(rule: RequirementId, resources: Scope<CostQuery>): Check {
  const types = eachType(resources, 'a performance metric', (type) => isJudged(type) && type.mode === 'numerical');
  return check(
    rule,
    narrowed(types, 'No resource takes constraints on a performance metric.', ([resource, type]) =>
      isTestable(resource, type),
    ),
    {
      sends: 'For each performance metric that differs in every answer, an upper bound and a lower one.',
      expects: 'Only costs that meet the bound.',
    },
    // Whether these requests are served is the concern of other checks.
    ([resource, type], context) =>
      unlessUntested(async () => {
        const { rest } = requestIn(await context.valid(resource));
        const costs = await restlessCosts(resource, type, rest, context);
        if (!costs) return;
        const bound = Math.round(boundAt(0.5, type, { types: [type], costs: new Map([[type, costs]]), rest }));
        for (const operator of OPERATORS) {
          const test: Constraint = { operator, bound };
          const input = inputOf({ returned: [type], multi: false, groups: [[test]], rest });
          const answer = await context.answers.ask(resource, input).catch(ignoringRefusal);
          if (!answer?.costs.size || answer.damage) continue;
          const stray = answer.costs.find(
            (_src, _dst, value) => !Number.isNaN(value) && !meets(value, [test]) && !isRoundingMatter(value, [test]),
          );
          context.expect.of(answer).none(stray ? [stray] : [], ({ src, dst, value }) => ({
            message: `with ${show([spell(test)])}, the ${type.metric} ${value} from ${show(src)} to ${show(dst)} is in the answer`,
            expected: 'nothing',
            actual: show(value),
            path: pointer([answer.member, src, dst]),
          }));
        }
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
];
