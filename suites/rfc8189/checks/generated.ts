import type { Arbitrary } from 'fast-check';
import type {
  Check,
  Context,
  Description,
  FastCheck,
  JsonObject,
  RequirementId,
  Scope,
} from '../../../harness/index.ts';
import { campaign, check, fuzzing, heldInCase, show } from '../../../harness/index.ts';
import { type CostQuery, type CostType, OPERATORS } from '../../rfc7285/index.ts';
import { FORMAT_RULES } from '../messages/answers.ts';
import { type CostRequest, inputOf, type Predicate, requestIn, withoutIndex } from '../messages/requests.ts';
import { isTestable, maxTypesOf, takesTests } from '../resources/capabilities.ts';
import { MEETS_NOTHING, NULL, SAME_COSTS } from './oracle.ts';
import { ANY_COMBINATION, EACH_TYPE, INDEXED, judgeRequest, KEEPS_PAIRS, OR, TESTABLE } from './probe.ts';
import { boundsFor, eachMultiCost, type Material, materialOf } from './subjects.ts';

interface Generated extends Pick<Description, 'sends' | 'expects' | 'also'> {
  name: string;
  generate: (fc: FastCheck, resource: CostQuery, material: Material) => Arbitrary<JsonObject>;
  run: (resource: CostQuery, input: JsonObject, context: Context) => Promise<void>;
}

const schema = { type: 'object', required: ['input'], properties: { input: { type: 'object' } } };

/** A check on generated requests for the costs of one resource. */
export function generatedCosts(
  rule: RequirementId,
  scope: Scope<CostQuery>,
  { name, generate, run, ...description }: Generated,
): Check {
  return check(
    rule,
    scope,
    { ...description, phase: 'generate', enabled: fuzzing, property: { name, schema } },
    async (resource, context) => {
      const { options, observations } = context;
      const material = options.replay ? undefined : await materialOf(resource, context);
      await campaign<{ input: JsonObject }>(
        {
          name,
          generate: (fc) => generate(fc, resource, material as Material).map((input) => ({ input })),
          run: ({ input }, inner) => run(resource, input, inner),
          describe: ({ input }) => ({ words: `send ${show(input, 1500)}`, steps: 1 }),
          share: options.driver || options.trigger ? 0.25 : 1,
        },
        context,
        options.replay ? [] : observations.failed(),
      );
    },
  );
}

function groupsOn(fc: FastCheck, tested: CostType[], material: Material): Arbitrary<Predicate[][]> {
  const predicates = tested.map((type, index) =>
    fc.record({
      index: index === 0 ? fc.constantFrom(0, undefined) : fc.constant(index),
      operator: fc.constantFrom(...OPERATORS),
      bound: fc.constantFrom(...boundsFor(type, material)),
    }),
  );
  return fc.array(fc.array(fc.oneof(...predicates), { minLength: 1, maxLength: 2 }), { maxLength: 3 });
}

/** For a resource that knows only RFC 7285. */
function plainRequests(
  fc: FastCheck,
  resource: CostQuery,
  returned: CostType[],
  material: Material,
): Arbitrary<CostRequest> {
  const groups: Arbitrary<Predicate[][]> = takesTests(resource) ? groupsOn(fc, returned, material) : fc.constant([]);
  return groups.map((all) => ({
    returned,
    multi: false,
    groups: all.slice(0, 1).map((group) => group.map(withoutIndex)),
    rest: material.rest,
  }));
}

/** Lists of types in any order, with tests at and between their real costs. */
export function costRequests(fc: FastCheck, resource: CostQuery, material: Material): Arbitrary<CostRequest> {
  const { types, rest } = material;
  const testable = types.filter((type) => isTestable(resource, type));
  const listOf = (pool: CostType[], most: number): Arbitrary<CostType[]> =>
    fc.shuffledSubarray(pool, { minLength: 1, maxLength: Math.min(most, pool.length) });
  if (maxTypesOf(resource) === 0)
    return listOf(types, 1).chain((returned) => plainRequests(fc, resource, returned, material));
  const lists = listOf(types, maxTypesOf(resource));
  if (testable.length === 0) return lists.map((returned) => ({ returned, multi: true, rest }));
  return fc.tuple(lists, listOf(testable, 3), fc.boolean()).chain(([returned, others, apart]) => {
    const listed = apart || returned.some((type) => !testable.includes(type)) ? others : undefined;
    return fc
      .tuple(groupsOn(fc, listed ?? returned, material), fc.boolean(), fc.boolean())
      .map(([groups, or, single]) => ({
        returned,
        multi: !(single && returned.length === 1 && groups.length > 0),
        testable: groups.length > 0 ? listed : undefined,
        groups,
        or: or || groups.length > 1,
        rest,
      }));
  });
}

const RULES: RequirementId[] = [ANY_COMBINATION, EACH_TYPE, INDEXED, OR, TESTABLE, MEETS_NOTHING, KEEPS_PAIRS, NULL];

export const generatedChecks = [
  generatedCosts(SAME_COSTS, eachMultiCost, {
    name: 'multi-cost requests',
    sends: 'Generated lists of types in any order, with AND and OR tests at and between real costs.',
    expects: 'The answer computed from those for each type alone.',
    also: [...RULES, ...FORMAT_RULES],
    generate: (fc, resource, material) => costRequests(fc, resource, material).map(inputOf),
    async run(resource, input, context) {
      const { held, flaws } = await judgeRequest(resource, requestIn(input), context);
      if (flaws.size === 0) heldInCase(context, ANY_COMBINATION, ...held);
    },
  }),
];
