import type { Cost, CostTable } from './cost-table.ts';

/** Two pairs that the two modes put in opposite order, and how many different ranks were compared. */
export function inversionIn(
  ranks: CostTable,
  numbers: Pick<CostTable, 'get'>,
  tolerance = 0,
): { ranks: number; pair?: [Cost, Cost] } {
  const spans = new Map<number, { low: number; high: number }>();
  ranks.forEach((src, dst, rank) => {
    const value = numbers.get(src, dst);
    if (value === undefined || Number.isNaN(value + rank)) return;
    const span = spans.get(rank);
    if (!span) spans.set(rank, { low: value, high: value });
    else if (value < span.low) span.low = value;
    else if (value > span.high) span.high = value;
  });
  const at = (rank: number, value: number): Cost =>
    ranks.find((src, dst, own) => own === rank && numbers.get(src, dst) === value) as Cost;
  let worst: { rank: number; value: number } | undefined;
  for (const rank of Float64Array.from(spans.keys()).sort()) {
    const { low, high } = spans.get(rank) as { low: number; high: number };
    if (worst && low < worst.value - tolerance)
      return { ranks: spans.size, pair: [at(worst.rank, worst.value), at(rank, low)] };
    if (!worst || high > worst.value) worst = { rank, value: high };
  }
  return { ranks: spans.size };
}
