import { type Family, lastOf, type Prefix, sizeOf } from './ip.ts';

export interface Owned extends Prefix {
  pid: string;
}

export interface Range {
  first: bigint;
  /** The first address after the range. */
  end: bigint;
}

/** The prefixes of one address type, sorted so that each comes after those that enclose it. */
export class PrefixTable {
  readonly prefixes: readonly Owned[];
  /** For each prefix, the index of the longest one before it that encloses it, or -1. */
  private readonly parents: Int32Array;

  constructor(
    readonly family: Family,
    prefixes: Owned[],
  ) {
    this.prefixes = prefixes.sort((a, b) => (a.first < b.first ? -1 : a.first > b.first ? 1 : a.length - b.length));
    this.parents = new Int32Array(prefixes.length);
    prefixes.forEach((prefix, index) => {
      this.parents[index] = this.enclosing(index - 1, prefix.first);
    });
  }

  /** The PIDs with the longest prefix that matches: none in a gap, and several only where the map overlaps. */
  lookup(address: bigint): Owned[] {
    let low = 0;
    let high = this.prefixes.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.at(middle).first <= address) low = middle + 1;
      else high = middle;
    }
    const matches: Owned[] = [];
    for (let index = this.enclosing(low - 1, address); index >= 0; index--) {
      if (matches[0] && matches[0].text !== this.at(index).text) break;
      matches.push(this.at(index));
    }
    return matches;
  }

  gaps(): Range[] {
    const gaps: Range[] = [];
    let next = 0n;
    for (const prefix of this.outermost()) {
      if (prefix.first > next) gaps.push({ first: next, end: prefix.first });
      next = prefix.first + sizeOf(this.family, prefix.length);
    }
    const end = sizeOf(this.family, 0);
    return next < end ? [...gaps, { first: next, end }] : gaps;
  }

  /** Each prefix that stands in more than one PID. */
  *overlaps(): Generator<{ prefix: string; pids: string[] }> {
    for (let start = 0, end = 1; start < this.prefixes.length; start = end++) {
      const { first, length, text } = this.at(start);
      while (this.prefixes[end]?.first === first && this.at(end).length === length) end++;
      if (end - start === 1) continue;
      const pids = new Set(this.prefixes.slice(start, end).map(({ pid }) => pid));
      if (pids.size > 1) yield { prefix: text, pids: [...pids] };
    }
  }

  outermost(): Owned[] {
    return this.prefixes.filter((_, index) => this.parents[index] === -1);
  }

  nested(): Owned[] {
    return this.prefixes.filter((_, index) => this.parents[index] !== -1);
  }

  private at(index: number): Owned {
    return this.prefixes[index] as Owned;
  }

  private enclosing(start: number, address: bigint): number {
    let index = start;
    while (index >= 0 && lastOf(this.family, this.at(index)) < address) index = this.parents[index] as number;
    return index;
  }
}
