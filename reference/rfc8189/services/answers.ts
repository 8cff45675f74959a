import type { Core } from '../../core/core.ts';
import type { Query } from '../../core/queries.ts';
import type { CostType, Resource } from '../../core/resources.ts';
import { type Dict, dict, own } from '../../data/json.ts';
import type { Snapshot } from '../../data/snapshot.ts';
import type { CostTable } from '../../data/state.ts';
import { costMemberOf, mapCosts } from '../../rfc7285/index.ts';
import type { MultiCostQuery } from './requests.ts';

/** Every pair that one of the tables has. */
function pairsOf(tables: CostTable[]): CostTable {
  const pairs = dict<Dict<number>>();
  for (const [src, row] of tables.flatMap(Object.entries)) pairs[src] = Object.assign(pairs[src] ?? dict(), row);
  return pairs;
}

/** Puts a message together from the unconstrained answer for each type. */
export function composeMultiCost(
  { seams }: Core,
  resource: Resource,
  query: Query,
  { returned, asArrays, tested, groups }: MultiCostQuery,
  snapshot: Snapshot,
): Dict {
  const member = costMemberOf(resource);
  const answerFor = (costType: CostType): Dict =>
    seams.answer(resource, { ...query, costType, multiCost: undefined }, snapshot);
  const answers = new Map([...new Set([...returned, ...tested])].map((type) => [type, answerFor(type)]));
  // A derived row is built each time that it is read.
  const tables = new Map(
    [...answers].map(([type, answer]) => [type, Object.assign(dict(), answer[member]) as CostTable]),
  );
  const costs = mapCosts(pairsOf(returned.map((type) => tables.get(type) as CostTable)), (_, src, dst) => {
    const costOf = (type?: CostType): number | undefined =>
      own(own(tables.get(type as CostType) ?? {}, src) ?? {}, dst);
    const holds = groups.some((group) => group.every((each) => seams.holds(each, costOf(tested[each.index]))));
    if (groups.length > 0 && !holds) return undefined;
    return asArrays ? returned.map((type) => costOf(type) ?? null) : costOf(returned[0]);
  });
  const first = answers.get(returned[0] as CostType) as Dict<Dict>;
  const meta = asArrays ? { ...first.meta, 'cost-type': {}, 'multi-cost-types': returned } : first.meta;
  return { ...first, meta, [member]: costs };
}
