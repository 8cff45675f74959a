import type { Constraint, Query } from '../../core/queries.ts';
import type { Resource } from '../../core/resources.ts';
import { type Dict, dict, memoize, own } from '../../data/json.ts';
import { longestMatch } from '../../data/prefix-index.ts';
import { MEDIA } from '../../data/protocol.ts';
import type { NetworkMap } from '../../data/snapshot.ts';
import type { CostTable } from '../../data/state.ts';

const OPERATORS = {
  gt: (cost: number, bound: number) => cost > bound,
  ge: (cost: number, bound: number) => cost >= bound,
  lt: (cost: number, bound: number) => cost < bound,
  le: (cost: number, bound: number) => cost <= bound,
  eq: (cost: number, bound: number) => cost === bound,
};

export function parseConstraint(text: string): Constraint | undefined {
  const [, operator, written] =
    /^(gt|ge|lt|le|eq)[ \t]+([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)$/.exec(text) ?? [];
  const bound = Number(written);
  return Number.isFinite(bound) ? { operator: operator as Constraint['operator'], bound } : undefined;
}

export function meets(cost: number, constraints: Constraint[]): boolean {
  return constraints.every(({ operator, bound }) => OPERATORS[operator](cost, bound));
}

/** The member of a cost map or of endpoint costs that holds the costs. */
export function costMemberOf({ service }: Resource): string {
  return service.type.endsWith(MEDIA.costMap) ? 'cost-map' : 'endpoint-cost-map';
}

/** Changes each cost of a table. Undefined leaves it out. */
export function mapCosts<T, U>(
  table: Dict<Dict<T>>,
  change: (cost: T, src: string, dst: string) => U | undefined,
): Dict<Dict<U>> {
  const result = dict<Dict<U>>();
  for (const [src, row] of Object.entries(table)) {
    const changed = dict<U>();
    for (const [dst, cost] of Object.entries(row)) {
      const value = change(cost, src, dst);
      if (value !== undefined) changed[dst] = value;
    }
    if (Object.keys(changed).length > 0) result[src] = changed;
  }
  return result;
}

/** Ranks start at 1, and equal costs share one. */
export const rankerOf = memoize((table: CostTable) => {
  const rows = Object.values(table).map((row) => Float64Array.from(Object.values(row)));
  const all = new Float64Array(rows.reduce((sum, row) => sum + row.length, 0));
  let offset = 0;
  for (const row of rows) {
    all.set(row, offset);
    offset += row.length;
  }
  const distinct = all.sort().filter((cost, index) => cost !== all[index - 1]);
  return (cost: number): number => {
    let low = 0;
    for (let high = distinct.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((distinct[middle] as number) < cost) low = middle + 1;
      else high = middle;
    }
    return low + 1;
  };
});

/** The query's numerical costs, and what the client gets for one of them: itself, its rank, or nothing. */
function viewOf(map: NetworkMap, { costType, constraints }: Query) {
  const table = own(map.costs, costType?.['cost-metric'] ?? '') ?? {};
  const rank = costType?.['cost-mode'] === 'ordinal' ? rankerOf(table) : undefined;
  const show = (cost: number | undefined): number | undefined => {
    if (cost === undefined) return undefined;
    const value = rank ? rank(cost) : cost;
    return meets(value, constraints) ? value : undefined;
  };
  return { table, show, verbatim: !rank && constraints.length === 0 };
}

export function costsBetweenPids(map: NetworkMap, query: Query): CostTable {
  const { table, show, verbatim } = viewOf(map, query);
  const result = dict<Dict<number>>();
  for (const src of new Set(query.srcs.length > 0 ? query.srcs : Object.keys(table))) {
    const row = own(table, src) ?? {};
    const dsts = () => (query.dsts.length > 0 ? query.dsts : Object.keys(row));
    if (!dsts().some((dst) => show(own(row, dst)) !== undefined)) continue;
    const select = () => {
      const selected = dict<number>();
      for (const dst of dsts()) {
        const value = show(own(row, dst));
        if (value !== undefined) selected[dst] = value;
      }
      return selected;
    };
    if (verbatim && query.dsts.length === 0) result[src] = row;
    // A derived row is built when it is read, so that a cached answer holds no second copy of a huge map.
    else Object.defineProperty(result, src, { enumerable: true, get: select });
  }
  return result;
}

/** Two endpoints have the cost between their PIDs. */
export function costsBetweenEndpoints(map: NetworkMap, query: Query): CostTable {
  const { table, show } = viewOf(map, query);
  const locate = (endpoints: string[]) =>
    endpoints.flatMap((endpoint) => {
      const match = longestMatch(map.pids, endpoint);
      return match ? [{ endpoint, pid: match.pid }] : [];
    });
  const dsts = locate(query.dsts);
  const result = dict<Dict<number>>();
  for (const src of locate(query.srcs)) {
    const row = own(table, src.pid) ?? {};
    const costs = dsts.map((dst) => [dst.endpoint, show(own(row, dst.pid))]).filter(([, cost]) => cost !== undefined);
    if (costs.length > 0) result[src.endpoint] = Object.fromEntries(costs);
  }
  return result;
}
