import { type Comparison, type Difference, sortedByKey } from '../../../harness/index.ts';
import type { CostTable } from './cost-table.ts';
import type { CostContent } from './costs.ts';

/** A cost that could not be read has been reported, and differs from nothing. */
export function sameCost(a: number | undefined, b: number | undefined): boolean {
  return a === b || Number.isNaN(a) || Number.isNaN(b);
}

/** Two tables of ranks mean the same if they order all pairs alike. */
function rankDifference(name: string, expected: CostTable, actual: CostTable): Difference | undefined {
  const images = new Map<number, { rank: number; src: string; dst: string }>();
  const clash = expected.find((src, dst, value) => {
    const rank = actual.get(src, dst) as number;
    if (Number.isNaN(value + rank)) return false;
    if (!images.has(value)) images.set(value, { rank, src, dst });
    return !sameCost(images.get(value)?.rank, rank);
  });
  const ordered = [...images].sort(([a], [b]) => a - b).map(([, image]) => image);
  const culprit = clash ?? ordered.find(({ rank }, at) => at > 0 && rank <= (ordered[at - 1]?.rank as number));
  if (!culprit) return undefined;
  const { src, dst } = culprit;
  const values = { expected: expected.get(src, dst), actual: actual.get(src, dst) };
  return { path: [name, src, dst], ...values, detail: 'has another place in the order' };
}

/** The first pair that has another cost in `actual`, or is in only one of the two. */
export function costDifference(
  { member: name, mode, costs: expected }: Pick<CostContent, 'member' | 'mode' | 'costs'>,
  actual: CostTable,
): Difference | undefined {
  const ranks = mode === 'ordinal';
  let renumbered = false;
  const cost =
    expected.find((src, dst, value) => {
      const held = actual.get(src, dst);
      if (held !== undefined && sameCost(held, value)) return false;
      renumbered = true;
      return !ranks || held === undefined;
    }) ?? (expected.size === actual.size ? undefined : actual.find((src, dst) => expected.get(src, dst) === undefined));
  if (!cost) return renumbered ? rankDifference(name, expected, actual) : undefined;
  const { src, dst } = cost;
  return { path: [name, src, dst], expected: expected.get(src, dst), actual: actual.get(src, dst) };
}

function seriesDifference({ member, arrays }: CostContent, actual: CostContent): Difference | undefined {
  for (const { type, key, costs } of arrays?.series ?? []) {
    const other = actual.arrays?.find(key);
    const difference = other && costDifference({ member, mode: type.mode, costs }, other.costs);
    if (difference) return { ...difference, path: [...difference.path, ...key] };
  }
  return undefined;
}

function tablesOf({ costs, arrays }: CostContent): CostTable[] {
  return [costs, ...(arrays?.series.map((series) => series.costs) ?? [])];
}

export const costComparison: Comparison<CostContent> = {
  differs: (expected, actual) => seriesDifference(expected, actual) ?? costDifference(expected, actual.costs),
  valueAt({ costs, arrays }, [, src, dst, ...key]) {
    const table = key.length > 0 ? arrays?.find(key.map(String))?.costs : costs;
    return String(table?.get(String(src), String(dst)));
  },
  *canonical(content) {
    // The same costs under other keys, such as at other times, are other data.
    yield content.arrays?.series.map(({ key }) => key) ?? [];
    for (const [at, costs] of tablesOf(content).entries()) {
      for (const src of costs.sources.sort()) {
        const row = costs.row(src).map(({ dst, value }): [string, number] => [dst, value]);
        if (row.length > 0) yield [at, src, sortedByKey(row)];
      }
    }
  },
  isEmpty: ({ costs }) => costs.size === 0,
  doubt(content, [src, dst]) {
    for (const costs of tablesOf(content)) {
      if (dst === undefined) costs.doubt(src);
      else costs.forget(src, dst);
    }
  },
};
