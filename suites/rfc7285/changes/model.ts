import type { Family, Prefix } from '../../../harness/index.ts';
import { BITS, FAMILIES, makePrefix, PrefixTable, parsePrefix, sizeOf } from '../../../harness/index.ts';
import type { MapState } from '../../../schemas/state.ts';

type Rows = Map<string, Map<string, number>>;

/** Ranges set aside for tests and documentation, in which new prefixes are made if the map covers them. */
const PLAYGROUND: Record<Family, string> = { ipv4: '198.18.0.0/15', ipv6: '2001:db8:ff00::/40' };

function nested<T, U>(object: Record<string, T>, convert: (value: T) => U): Map<string, U> {
  return new Map(Object.entries(object).map(([key, value]) => [key, convert(value)]));
}

function plain<T, U>(map: Map<string, T>, convert: (value: T) => U): Record<string, U> {
  return Object.fromEntries([...map].map(([key, value]) => [key, convert(value)]));
}

/** The state of one network map, in a form that is safe to edit whatever its names are. */
export class Model {
  pids: Map<string, Map<string, string[]>>;
  readonly costs: Map<string, Rows>;

  constructor(state: MapState) {
    this.pids = nested(state['network-map'], (group) => nested(group, (prefixes) => [...prefixes]));
    this.costs = nested(state.costs ?? {}, (rows) => nested(rows, (row) => nested(row, Number)));
  }

  /** Empty lists and rows are left out. */
  get state(): MapState {
    const filled = <T extends { size: number } | unknown[]>(map: Map<string, T>): Map<string, T> =>
      new Map([...map].filter(([, value]) => (Array.isArray(value) ? value.length : value.size) > 0));
    return {
      'network-map': plain(this.pids, (group) => plain(filled(group), (prefixes) => prefixes)),
      costs: plain(this.costs, (rows) => plain(filled(rows), (row) => plain(row, Number))),
    };
  }

  get families(): Family[] {
    return FAMILIES.filter((family) => [...this.pids.values()].some((group) => group.get(family)?.length));
  }

  table(family: Family): PrefixTable {
    const owned = [...this.pids].flatMap(([pid, group]) =>
      (group.get(family) ?? []).map((text) => ({ ...(parsePrefix(family, text) as Prefix), pid })),
    );
    return new PrefixTable(family, owned);
  }

  /** What an edit must leave as it is: which addresses are covered, and any overlap that was there before. */
  get reach(): string {
    return FAMILIES.map((family) => {
      const table = this.table(family);
      const gaps = table.gaps().map(({ first, end }) => `${first}-${end}`);
      const repeats = table.prefixes.length - new Set(table.prefixes.map(({ text }) => text)).size;
      return `${gaps} ${gaps.length > 0 ? table.outermost().length : ''} ${repeats}`;
    }).join();
  }

  /** Prefixes that the map covers and does not hold, the same ones for the same `skip`. */
  sparePrefixes(family: Family, count: number, skip = 0): string[] {
    const table = this.table(family);
    const playground = parsePrefix(family, PLAYGROUND[family]) as Prefix;
    const outer = table.outermost().toSorted((a, b) => a.length - b.length);
    const covered = outer.some(
      ({ first, length }) =>
        length <= playground.length &&
        playground.first - first >= 0n &&
        playground.first - first < sizeOf(family, length),
    );
    const host = covered ? playground : outer[0];
    if (!host) return [];
    const length = Math.min(host.length + 9, BITS[family]);
    const room = 2 ** (length - host.length);
    const taken = new Set(table.prefixes.map(({ text }) => text));
    const spare: string[] = [];
    // Every other one, so that no two of them could be merged into a shorter prefix.
    for (let at = 0; at < room / 2 && spare.length < count; at++) {
      const { text } = makePrefix(
        family,
        host.first + BigInt((2 * (at + skip)) % room) * sizeOf(family, length),
        length,
      );
      if (!taken.has(text)) spare.push(text);
    }
    return spare;
  }
}
