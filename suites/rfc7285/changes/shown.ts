import { type Difference, type Family, member, parsePrefix } from '../../../harness/index.ts';
import type { Costs, Pids } from '../../../schemas/state.ts';
import { prefixDifference } from '../messages/compare-maps.ts';
import type { CostTable } from '../messages/cost-table.ts';
import type { NetworkMap } from '../messages/network-map.ts';

/** Where a network map differs from a state. A PID with no addresses can be left out. */
export function mapAgainst(pids: Pids, map: NetworkMap, respell = false): Difference | undefined {
  for (const pid of new Set([...Object.keys(pids), ...map.pids])) {
    const wanted = member(pids, pid) as Pids[string] | undefined;
    const held = map.groups.get(pid);
    const path = ['network-map', pid];
    if (!wanted) return { path, expected: undefined, actual: Object.fromEntries(held ?? []) };
    if (!held && Object.values(wanted).some(({ length }) => length > 0))
      return { path, expected: wanted, actual: undefined };
    for (const type of new Set([...Object.keys(wanted), ...(held?.keys() ?? [])])) {
      const prefixes = respell
        ? wanted[type]?.map((text) => parsePrefix(type as Family, text)?.text ?? text)
        : wanted[type];
      const difference = prefixDifference([...path, type], prefixes, held?.get(type));
      if (difference) return difference;
    }
  }
  return undefined;
}

/** Where a cost map differs from a state, with `agrees` deciding on the values. */
export function costsAgainst(
  costs: Costs,
  table: CostTable,
  agrees: (sent: number, held: number) => boolean,
): Difference | undefined {
  let size = 0;
  for (const [src, row] of Object.entries(costs)) {
    for (const [dst, expected] of Object.entries(row)) {
      const actual = table.get(src, dst);
      if (actual === undefined || !agrees(expected, actual)) return { path: ['cost-map', src, dst], expected, actual };
      size++;
    }
  }
  const extra = size === table.size ? undefined : table.find((src, dst) => member(costs, src, dst) === undefined);
  return extra && { path: ['cost-map', extra.src, extra.dst], expected: undefined, actual: extra.value };
}
