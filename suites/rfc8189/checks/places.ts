import type { Answer, Context } from '../../../harness/index.ts';
import { check, narrowed, pointer, show } from '../../../harness/index.ts';
import type { CostContent, CostQuery, CostTable, CostType } from '../../rfc7285/index.ts';
import { costTypesOf, eachAlone, inversionIn, nameOf } from '../../rfc7285/index.ts';
import { FORMAT_RULES } from '../messages/answers.ts';
import { maxTypesOf } from '../resources/capabilities.ts';
import { NULL, placeIn, SAME_COSTS } from './oracle.ts';
import { ANY_COMBINATION, judgeRequest } from './probe.ts';
import { eachMultiCost, type Material, materialOf } from './subjects.ts';

/** One type, two in both orders, and then every type in lists of the greatest length. */
function combinationsOf(types: CostType[], most: number): CostType[][] {
  const pair = types.slice(0, Math.min(2, most));
  const longest = types.flatMap((_, at) =>
    at % most === 0 ? [types.slice(Math.max(0, Math.min(at, types.length - most)), at + most)] : [],
  );
  const lists = [types.slice(0, 1), pair, pair.toReversed(), ...longest];
  return [...new Map(lists.map((list) => [list.map(nameOf).join(), list])).values()];
}

async function expectPlaces(
  resource: CostQuery,
  returned: CostType[],
  { rest }: Material,
  context: Context,
): Promise<void> {
  const { expect } = context;
  const { held, answer } = await judgeRequest(resource, { returned, multi: true, rest }, context);
  expect.rule(ANY_COMBINATION).pass();
  for (const rule of held) expect.rule(rule).pass();
  if (answer.loss) throw answer.loss;
  if (answer.costs.size === 0) expect.notExercised('The resource gave no costs.');
}

function expectRankOrder(
  type: CostType,
  answer: Answer<CostContent>,
  at: number,
  alone: CostTable,
  { expect }: Context,
): void {
  const { ranks, pair } = inversionIn(placeIn(answer, at) as CostTable, alone);
  if (!pair && ranks > 1) expect.pass();
  if (!pair) return;
  const [first, second] = pair.map(({ src, dst }) => `${show(src)} to ${show(dst)}`);
  expect.of(answer).fail({
    message: `${first} ranks before ${second}, and after it in the answer for ${nameOf(type)} alone`,
    expected: 'the same order',
    path: pointer([answer.member, pair[0].src, pair[0].dst, at]),
  });
}

export const placeChecks = [
  check(
    SAME_COSTS,
    eachMultiCost,
    {
      sends:
        'Lists of one type, of two in both orders, and of the most types allowed, until each type has been in one.',
      expects: 'In each place the cost that a request for its type alone gives, or null where that has none.',
      also: [ANY_COMBINATION, NULL, ...FORMAT_RULES],
    },
    async (resource, context) => {
      const material = await materialOf(resource, context);
      context.expect.note('The places are compared for up to 12 sources and 12 destinations.');
      for (const types of combinationsOf(material.types, maxTypesOf(resource)))
        await eachAlone(context, () => expectPlaces(resource, types, material, context));
    },
  ),

  check(
    'rfc8189/4.1.3/rank-order',
    narrowed(eachMultiCost, 'No resource offers ranks with multi-cost.', (resource) =>
      costTypesOf(resource).some(({ mode }) => mode === 'ordinal'),
    ),
    {
      sends: 'A list that ends with an ordinal type.',
      expects: 'No two pairs in another order than that type alone gives.',
    },
    async (resource, context) => {
      const { types, costs, rest } = await materialOf(resource, context);
      const ordinal = types.findLast(({ mode }) => mode === 'ordinal');
      if (!ordinal) return;
      const returned = [
        ...types.filter((type) => type !== ordinal).slice(0, Math.min(1, maxTypesOf(resource) - 1)),
        ordinal,
      ];
      const { answer, flaws } = await judgeRequest(resource, { returned, multi: true, rest }, context);
      if (flaws.size > 0) return context.expect.untested('The places of the answer are already wrong.');
      expectRankOrder(ordinal, answer, returned.length - 1, costs.get(ordinal) as CostTable, context);
    },
  ),
];
