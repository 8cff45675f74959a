import type { Check, Context, RequirementId } from '../../../harness/index.ts';
import { check, NotExercised } from '../../../harness/index.ts';
import type { Constraint, CostQuery, CostType } from '../../rfc7285/index.ts';
import { eachAlone } from '../../rfc7285/index.ts';
import { type CostRequest, type Predicate, withoutIndex } from '../messages/requests.ts';
import { isTestable, maxTypesOf } from '../resources/capabilities.ts';
import { MEETS_NOTHING } from './oracle.ts';
import { EACH_TYPE, INDEXED, judgeRequest, KEEPS_PAIRS, OR, TESTABLE } from './probe.ts';
import { boundAt, eachTesting, type Material, materialOf } from './subjects.ts';

interface Testing extends Material {
  /** At least one. */
  testable: CostType[];
  most: number;
  /** A predicate on one of `types`, with this share of its costs below the bound. */
  on: (types: CostType[], index: number, operator: Constraint['operator'], share: number) => Predicate;
}

type Tests = Omit<CostRequest, 'rest'>;

export async function testingOf(resource: CostQuery, context: Context): Promise<Testing> {
  const material = await materialOf(resource, context);
  const testable = material.types.filter((type) => isTestable(resource, type));
  if (testable.length === 0) throw new NotExercised(`We cannot read the costs of any testable type of ${resource.id}.`);
  const on: Testing['on'] = (types, index, operator, share) => ({
    index,
    operator,
    bound: boundAt(share, types[index] as CostType, material),
  });
  return { ...material, testable, most: maxTypesOf(resource), on };
}

/** It passes only if the tests have been seen both to keep a pair and to leave one out. */
function filters(rule: RequirementId, sends: string, testsFor: (testing: Testing) => Tests[]): Check {
  const expects = 'Exactly the pairs that pass the tests in the answers for each type alone.';
  return check(rule, eachTesting, { sends, expects, also: [MEETS_NOTHING, KEEPS_PAIRS] }, async (resource, context) => {
    const { expect } = context;
    const testing = await testingOf(resource, context);
    const seen = { kept: 0, leftOut: 0 };
    for (const tests of testsFor(testing)) {
      await eachAlone(context, async () => {
        const { kept, leftOut, held, answer } = await judgeRequest(resource, { ...tests, rest: testing.rest }, context);
        if (answer.loss) throw answer.loss;
        seen.kept += kept;
        seen.leftOut += leftOut;
        for (const side of [MEETS_NOTHING, KEEPS_PAIRS] as const) if (held.has(side)) expect.rule(side).pass();
      });
    }
    const onlyRanks = testing.testable.every(({ mode }) => mode === 'ordinal');
    if (seen.kept > 0 && (seen.leftOut > 0 || onlyRanks)) expect.pass();
    else expect.notExercised('No test was seen both to keep a pair and to leave one out.');
  });
}

function eachTypeTests({ testable, on }: Testing): Tests[] {
  return testable.flatMap((type, at) =>
    (at === 0 ? (['le', 'gt'] as const) : (['le'] as const)).map((operator) => ({
      returned: [type],
      multi: false,
      groups: [[withoutIndex(on([type], 0, operator, 0.5))]],
    })),
  );
}

function indexedTests({ testable, most, on }: Testing): Tests[] {
  const pair = testable.slice(0, Math.min(2, most));
  const last = pair.length - 1;
  const longest = testable.slice(0, most).toReversed();
  const reversed = pair.toReversed();
  return [
    { returned: pair, multi: true, groups: [[on(pair, last, 'le', 0.5)]] },
    { returned: reversed, multi: true, groups: [[on(reversed, last, 'gt', 0.5)]] },
    { returned: pair, multi: true, groups: [[withoutIndex(on(pair, 0, 'ge', 0.5))]] },
    { returned: reversed, multi: true, groups: [[withoutIndex(on(reversed, 0, 'le', 0.5))]] },
    { returned: pair, multi: true, groups: [[on(pair, 0, 'ge', 0.25), on(pair, last, 'lt', 0.75)]] },
    { returned: pair.slice(0, 1), multi: false, groups: [[on(pair, 0, 'le', 0.5)]] },
    { returned: longest, multi: true, groups: [[on(longest, longest.length - 1, 'eq', 0)]] },
  ];
}

function orTests({ testable, most, on }: Testing): Tests[] {
  const pair = testable.slice(0, Math.min(2, most));
  const last = pair.length - 1;
  const low = on(pair, 0, 'le', 0.25);
  const band = [on(pair, last, 'ge', 0.5), on(pair, 0, 'le', 0.75)];
  return [
    { returned: pair, multi: true, or: true, groups: [[low], [on(pair, last, 'ge', 0.75)]] },
    { returned: pair, multi: true, or: true, groups: [[on(pair, 0, 'lt', 0)], [low], [on(pair, 0, 'ge', 0.75)]] },
    { returned: pair, multi: true, or: true, groups: [band, [low]] },
    { returned: pair, multi: true, or: true, groups: [band] },
    { returned: pair.slice(0, 1), multi: false, or: true, groups: [[low], [on(pair, 0, 'gt', 0.5)]] },
  ];
}

function testableTests({ types, testable, most, costs, on }: Testing): Tests[] {
  const bySize = (a: CostType, b: CostType): number => (costs.get(a)?.size ?? 0) - (costs.get(b)?.size ?? 0);
  // The sparsest type is the likeliest to lack a cost that the returned one has.
  const numerical = testable.filter(({ mode }) => mode === 'numerical');
  const [sparse] = (numerical.length > 0 ? numerical : testable).toSorted(bySize) as [CostType];
  const other = sparse.mode === 'ordinal' ? sparse : (types.find((type) => type !== sparse) ?? sparse);
  const returned = types.slice(0, Math.min(2, most));
  // One more than the limit, which does not bind this list. A numerical type comes last, where the index points.
  const many = testable.slice(0, most + 1).toReversed();
  const last = many.length - 1;
  return [
    { returned: [other], multi: true, testable: [sparse], groups: [[on([sparse], 0, 'le', 0.5)]] },
    { returned: [other], multi: false, testable: [sparse], groups: [[on([sparse], 0, 'gt', 0.5)]] },
    { returned, multi: true, testable: many, groups: [[on(many, last, 'le', 0.5)]] },
    {
      returned: [other],
      multi: false,
      testable: many,
      or: true,
      groups: [[on(many, last, 'lt', 0.25)], [on(many, last, 'gt', 0.5)]],
    },
  ];
}

/** Valid requests whose answers depend on a member, and the rule for that member. */
export const USES_OF_MEMBERS: Record<string, { rule: RequirementId; testsFor: (testing: Testing) => Tests[] }> = {
  'or-constraints': { rule: OR, testsFor: orTests },
  'testable-cost-types': { rule: TESTABLE, testsFor: testableTests },
};

export const constraintChecks = [
  filters(EACH_TYPE, 'For each testable type, a request of RFC 7285 with one constraint.', eachTypeTests),
  filters(
    INDEXED,
    'Predicates on the last of two types, with no index, on both types, "eq" on the last of a full list, and "[0]" with one type.',
    indexedTests,
  ),
  filters(
    OR,
    'Two and three groups of one predicate, groups of two and one, a single group, and two groups with "cost-type".',
    orTests,
  ),
  filters(TESTABLE, 'Tests on a type that is not returned, and on more types than "max-cost-types".', testableTests),
];
