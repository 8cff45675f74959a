import type { Exercised } from '../../schemas/result.ts';

/** Counts what the changes and the generated cases exercised. */
export class Tally {
  readonly counts: Exercised = { cases: {}, changes: {}, updates: {}, dropped: 0 };

  count(what: 'cases' | 'changes' | 'updates', kind: string): void {
    this.counts[what][kind] = (this.counts[what][kind] ?? 0) + 1;
  }

  get exercised(): Exercised | undefined {
    const { cases, changes, updates, dropped } = this.counts;
    const sorted = (counts: Record<string, number>): Record<string, number> =>
      Object.fromEntries(Object.entries(counts).sort());
    if (Object.keys({ ...cases, ...changes, ...updates }).length + dropped === 0) return undefined;
    return { cases: sorted(cases), changes: sorted(changes), updates: sorted(updates), dropped };
  }
}
