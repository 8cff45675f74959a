import { createHash } from 'node:crypto';

/** A generator for one purpose, so that what a check draws does not depend on the order in which checks run. */
export class Random {
  private state: number;

  constructor(seed: number, purpose: string) {
    this.state = createHash('sha1').update(`${seed} ${purpose}`).digest().readUInt32BE(0);
  }

  below(limit: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  /** At most `count` of the items, in their own order. */
  some<T>(items: readonly T[], count: number): T[] {
    if (items.length <= count) return [...items];
    const chosen = new Set<number>();
    while (chosen.size < count) chosen.add(this.below(items.length));
    return [...chosen].sort((a, b) => a - b).map((index) => items[index] as T);
  }

  /** Lower-case letters, valid in any kind of ALTO name. */
  word(length = 10): string {
    return Array.from({ length }, () => String.fromCharCode(97 + this.below(26))).join('');
  }
}

/** It is loaded only when a run generates cases. */
export type FastCheck = typeof import('fast-check');
