import {
  type Address,
  type AddressType,
  type Prefix,
  parseEndpoint,
  parsePrefix,
  prefixOf,
  WIDTH,
} from './addresses.ts';
import { type Dict, memoize } from './json.ts';

/** PID name → address type → prefixes. */
export type Pids = Dict<Dict<string[]>>;

export interface Match {
  pid: string;
  prefix: Prefix;
}

/** The network bits behind a leading 1, so that a key tells its own length and its halves are 2k and 2k + 1. */
function keyOf({ type, bits }: Address, length: number): bigint {
  return (1n << BigInt(length)) | (bits >> BigInt(WIDTH[type] - length));
}

/** The prefixes of one address type. A look-up costs one hash probe for each prefix length in use. */
class PrefixIndex {
  readonly overlaps: { prefix: string; pids: [string, string] }[] = [];
  readonly #type: AddressType;
  readonly #owners = new Map<bigint, string>();
  readonly #longestFirst: number[];

  constructor(type: AddressType, pids: Pids) {
    const lengths = new Set<number>();
    for (const [pid, group] of Object.entries(pids)) {
      for (const text of group[type] ?? []) {
        const prefix = parsePrefix(type, text) as Prefix;
        const key = keyOf(prefix, prefix.length);
        const owner = this.#owners.get(key);
        if (owner === undefined) this.#owners.set(key, pid);
        else this.overlaps.push({ prefix: text, pids: [owner, pid] });
        lengths.add(prefix.length);
      }
    }
    this.#type = type;
    this.#longestFirst = [...lengths].sort((a, b) => b - a);
  }

  *matches(address: Address): Generator<Match, undefined> {
    for (const length of this.#longestFirst) {
      const pid = this.#owners.get(keyOf(address, length));
      if (pid !== undefined) yield { pid, prefix: prefixOf(address, length) };
    }
  }

  /** Some address that no prefix covers. A map may leave out a whole type, or all outside one enclosing prefix. */
  gap(): Address | undefined {
    if (this.#owners.size === 0) return undefined;
    const bits = this.#uncovered(1n, 0);
    return bits === undefined || this.#hasOneRoot() ? undefined : { type: this.#type, bits };
  }

  #uncovered(key: bigint, length: number): bigint | undefined {
    if (this.#owners.has(key)) return undefined;
    if (length === this.#longestFirst[0]) return BigInt.asUintN(length, key) << BigInt(WIDTH[this.#type] - length);
    return this.#uncovered(key * 2n, length + 1) ?? this.#uncovered(key * 2n + 1n, length + 1);
  }

  #hasOneRoot(): boolean {
    const shortest = this.#longestFirst.at(-1) ?? 0;
    const roots = new Set<bigint>();
    for (const key of this.#owners.keys()) roots.add(key >> BigInt(key.toString(2).length - 1 - shortest));
    return roots.size === 1;
  }
}

export const indexOf = memoize((pids: Pids) => ({
  ipv4: new PrefixIndex('ipv4', pids),
  ipv6: new PrefixIndex('ipv6', pids),
}));

/** Every prefix that holds the endpoint, longest first. */
export function* matchesOf(pids: Pids, endpoint: string): Generator<Match, undefined> {
  const address = parseEndpoint(endpoint);
  if (address) yield* indexOf(pids)[address.type].matches(address);
}

export function longestMatch(pids: Pids, endpoint: string): Match | undefined {
  return matchesOf(pids, endpoint).next().value;
}
