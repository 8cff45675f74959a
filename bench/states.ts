import type { CostTable, State } from '../reference/data/state.ts';

/** A complete IPv4 map of /24s under one /0, with a cost for every pair in two metrics. */
export function largeState(pidCount: number, prefixCount: number): State {
  const pids = Array.from({ length: pidCount }, (_, at) => `pid${at}`);
  const lists = pids.map((): string[] => []);
  lists[0]?.push('0.0.0.0/0');
  for (let at = 1; at < prefixCount; at++) {
    // An odd multiplier visits each /24 once, in no useful order.
    const block = (at * 40_503) % 2 ** 24;
    lists[at % pidCount]?.push(`${block >> 16}.${(block >> 8) & 255}.${block & 255}.0/24`);
  }
  const table = (cost: (mix: number) => number): CostTable =>
    Object.fromEntries(
      pids.map((src, row) => [src, Object.fromEntries(pids.map((dst, column) => [dst, cost(row * 31 + column * 17)]))]),
    );
  return {
    maps: {
      large: {
        'network-map': Object.fromEntries(pids.map((pid, at) => [pid, { ipv4: lists[at] ?? [] }])),
        costs: { routingcost: table((mix) => (mix % 997) / 2), hopcount: table((mix) => mix % 16) },
      },
    },
  };
}
