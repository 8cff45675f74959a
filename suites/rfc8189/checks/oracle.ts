// What the answer to a request should be, computed from the single-cost answers. It sends nothing.
import type { Flaw, RequirementId } from '../../../harness/index.ts';
import { pointer, show } from '../../../harness/index.ts';
import type { Cost, CostContent, CostTable, CostType } from '../../rfc7285/index.ts';
import { isRoundingMatter, meets, nameOf, sameCost, sameCostType, selectedBy } from '../../rfc7285/index.ts';
import { type CostRequest, type Predicate, testedType, testsOf } from '../messages/requests.ts';

export const SAME_COSTS = 'rfc8189/4.1.3/same-costs';
export const NULL = 'rfc8189/4.1.3/null';
export const MEETS_NOTHING = 'rfc8189/4.1.2/missing-cost-meets-nothing';

export type Singles = (type: CostType) => CostTable;

export interface Comparison {
  /** The first flaw under each rule. */
  flaws: Map<RequirementId, Flaw>;
  /** The rules that some pair has been seen to keep. */
  held: Set<RequirementId>;
  /** How many pairs were rightly kept, and rightly left out. */
  kept: number;
  leftOut: number;
  /** Whether a pair that has some cost is missing from an answer without tests. */
  dropsPairs?: boolean;
}

export function noComparison(): Comparison {
  return { flaws: new Map(), held: new Set(), kept: 0, leftOut: 0 };
}

function note({ flaws, held }: Comparison, rule: RequirementId, holds: boolean, flaw: () => Flaw): void {
  if (holds) held.add(rule);
  else if (!flaws.has(rule)) flaws.set(rule, flaw());
}

/** Undefined for a place that holds no single costs. */
export function placeIn({ arrays, costs }: CostContent, at: number): CostTable | undefined {
  return arrays ? arrays.find([`${at}`])?.costs : costs;
}

function pairsIn(tables: CostTable[]): Cost[] {
  const pairs = tables.flatMap((table) => table.entries());
  return [...new Map(pairs.map((pair) => [JSON.stringify([pair.src, pair.dst]), pair])).values()];
}

/** For a request with no tests. */
export function comparePlaces(
  { returned, multi, rest }: CostRequest,
  answer: CostContent,
  singles: Singles,
): Comparison {
  const comparison = noComparison();
  const places = [...returned.entries()].filter(([at]) => placeIn(answer, at));
  // A pair that was not asked for has its finding under RFC 7285.
  const isAsked = selectedBy(rest);
  for (const { src, dst } of pairsIn([answer.costs, ...returned.map(singles)]).filter(({ src, dst }) =>
    isAsked(src, dst),
  )) {
    const alone = places.map(([, type]) => singles(type).get(src, dst));
    const partial = alone.includes(undefined) && alone.some((cost) => cost !== undefined);
    for (const [index, [at, type]] of places.entries()) {
      const expected = alone[index];
      const actual = placeIn(answer, at)?.get(src, dst);
      if (Number.isNaN(expected) || Number.isNaN(actual)) continue;
      const dropped = answer.costs.get(src, dst) === undefined;
      const bothThere = expected !== undefined && actual !== undefined;
      const holds = expected === actual || (bothThere && type.mode === 'ordinal');
      // A pair that is gone shows nothing about null, and a cost in the wrong place is no stand-in.
      if (dropped && expected === undefined) continue;
      const misplaced = !holds && !dropped && actual !== undefined && alone.includes(actual) && actual !== 0;
      const aboutNull = partial ? dropped || expected === undefined : multi && expected === undefined && !holds;
      const rule = aboutNull && !misplaced ? NULL : SAME_COSTS;
      comparison.dropsPairs ||= dropped;
      note(comparison, rule, holds, () => ({
        message: `the ${nameOf(type)} from ${show(src)} to ${show(dst)} is ${dropped ? 'left out with its pair' : (actual ?? 'null')}, and ${expected ?? 'missing'} in the answer for that type alone`,
        expected: show(expected ?? null),
        actual: dropped ? 'nothing' : show(actual ?? null),
        path: pointer([answer.member, src, dst, ...(multi ? [at] : [])]),
      }));
    }
  }
  // Where the places are mixed up, so are their nulls.
  if (comparison.flaws.has(SAME_COSTS)) {
    comparison.flaws.delete(NULL);
    comparison.held.delete(NULL);
  }
  return comparison;
}

/** From the worst to the best: a group is as good as its worst predicate, and a pair as good as its best group. */
const OUTCOMES = ['fails', 'lacks the cost', 'unknown', 'passes'] as const;
type Outcome = (typeof OUTCOMES)[number];

function outcomeOf(request: CostRequest, answer: CostContent, singles: Singles, { src, dst }: Cost): Outcome {
  const test = (predicate: Predicate): Outcome => {
    const type = testedType(request, predicate);
    const alone = singles(type).get(src, dst);
    if (alone === undefined) return 'lacks the cost';
    const at = request.returned.findIndex((each) => sameCostType(each, type));
    // Ranks belong to one answer.
    const rank = at < 0 ? undefined : placeIn(answer, at)?.get(src, dst);
    const cost = type.mode === 'ordinal' ? rank : alone;
    if (cost === undefined || Number.isNaN(cost) || isRoundingMatter(cost, [predicate])) return 'unknown';
    return meets(cost, [predicate]) ? 'passes' : 'fails';
  };
  const grades = (request.groups ?? []).map((group) => Math.min(...group.map((each) => OUTCOMES.indexOf(test(each)))));
  return OUTCOMES[Math.max(...grades)] as Outcome;
}

function describeCosts(request: CostRequest, singles: Singles, { src, dst }: Cost): string {
  const tested = new Set(request.groups?.flat().map((each) => testedType(request, each)));
  return [...tested].map((type) => `${nameOf(type)} ${singles(type).get(src, dst) ?? 'missing'}`).join(', ');
}

/** For a request with tests. `rules` are those that a pair too many and a pair too few break. */
export function compareTests(
  request: CostRequest,
  answer: CostContent,
  singles: Singles,
  rules: Record<'stray' | 'lost', RequirementId>,
): Comparison {
  const comparison = noComparison();
  for (const pair of pairsIn(request.returned.map(singles))) {
    const { src, dst } = pair;
    const outcome = outcomeOf(request, answer, singles, pair);
    const present = answer.costs.get(src, dst) !== undefined;
    const flaw = (what: string, expected: string) => (): Flaw => ({
      message: `with ${testsOf(request)}, the pair ${show(src)} to ${show(dst)} (${describeCosts(request, singles, pair)}) ${what}`,
      expected,
      path: pointer([answer.member, src, dst]),
    });
    // In a part that could not be read, any pair may or may not stand.
    if (answer.loss && !answer.costs.row(src).some((cost) => cost.dst === dst)) continue;
    if (outcome === 'fails') note(comparison, rules.stray, !present, flaw('is in the answer', 'nothing'));
    if (outcome === 'lacks the cost') note(comparison, MEETS_NOTHING, !present, flaw('is in the answer', 'nothing'));
    if (outcome === 'passes') note(comparison, rules.lost, present, flaw('is not in the answer', 'its costs'));
    if (outcome === 'fails' && !present) comparison.leftOut++;
    if (outcome === 'passes' && present) comparison.kept++;
    for (const [at, type] of present ? request.returned.entries() : []) {
      const expected = singles(type).get(src, dst);
      if (type.mode === 'numerical' && !sameCost(placeIn(answer, at)?.get(src, dst), expected))
        note(
          comparison,
          expected === undefined && request.multi ? NULL : rules.stray,
          false,
          flaw(`has another ${nameOf(type)} than without the tests`, show(expected ?? null)),
        );
    }
  }
  // A server that ignores a test also keeps the pairs that lack its cost.
  if (comparison.flaws.has(rules.stray)) comparison.flaws.delete(MEETS_NOTHING);
  // One that applies another test also loses pairs.
  if (comparison.flaws.has(rules.stray) && rules.lost !== rules.stray) comparison.flaws.delete(rules.lost);
  return comparison;
}
