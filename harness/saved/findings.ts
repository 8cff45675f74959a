import { pointer } from '../json/values.ts';
import type { Evidence, Flaw } from '../verdicts/flaws.ts';
import { Observations } from '../verdicts/observations.ts';
import type { RequirementId } from '../verdicts/requirement.ts';
import type { SavedMessage } from './message.ts';

/** How the flaws that are recorded for a while are to be taken. */
export interface Circumstances {
  /** Why they may be lawful after all. */
  doubt?: string;
  /** Their paths start here, since one message stands inside another. */
  within?: string[];
  /** They were found in a part that we had put elsewhere, and their paths start with `from` in place of `to`. */
  moved?: { from: string; to: string };
  /** They are about the headers, and not the body. */
  inHead?: boolean;
  /** They stand at this offset in the body. */
  offset?: number;
  /** What has been reported about a copy. A patch that leaves one of these in place has not caused it. */
  known?: { flaws: Set<string>; isPatch: boolean };
}

export interface Found extends Circumstances {
  rule: RequirementId;
  flaw: Flaw;
  /** All instances of this sort in the message, of which we keep the first few. */
  sort: { count: number; kept: number };
}

const KEPT = 20;

/** Observations that keep each flaw with the message that has it. Nothing passes here: no server has been seen. */
export class Findings extends Observations {
  readonly byMessage = new Map<SavedMessage, Found[]>();
  /** How often a MUST has been broken so far. */
  count = 0;
  /** The same for rules of any level. */
  total = 0;
  private readonly cited = new Map<Evidence, SavedMessage>();
  private sorts = new Map<string, Found['sort']>();
  private current?: SavedMessage;
  private circumstances: Circumstances = {};

  constructor(private readonly isMust: (rule: RequirementId) => boolean) {
    super();
  }

  /** From now on, a flaw that cites no other message belongs to this one. */
  turnTo(message: SavedMessage): void {
    if (message !== this.current) this.sorts = new Map();
    this.current = message;
    this.cited.set(message.evidence, message);
  }

  async under(circumstances: Circumstances, judge: () => unknown): Promise<void> {
    const before = this.circumstances;
    const within = [...(before.within ?? []), ...(circumstances.within ?? [])];
    this.circumstances = { ...before, ...circumstances, within };
    try {
      await judge();
    } finally {
      this.circumstances = before;
    }
  }

  override pass(): void {}

  override fail(rule: RequirementId, resource: string, kind: string, describe: () => Flaw): void {
    const key = `${rule}\n${resource}\n${kind}`;
    const sort = this.sorts.get(key) ?? { count: 0, kept: 0 };
    this.sorts.set(key, sort);
    this.total++;
    if (this.isMust(rule)) this.count++;
    if (++sort.count > KEPT) return;
    sort.kept++;
    const { evidence, ...flaw } = describe();
    const { within = [], known, moved } = this.circumstances;
    if (moved) {
      flaw.path = flaw.path?.replace(moved.from, () => moved.to);
      flaw.message = flaw.message.replace(moved.from, () => moved.to);
    }
    const identity = `${rule} ${flaw.path} ${flaw.message}`;
    if (known?.isPatch && flaw.path !== undefined && known.flaws.has(identity)) return;
    known?.flaws.add(identity);
    if (within.length > 0) flaw.path = pointer(within) + (flaw.path ?? '');
    const message = (evidence && this.cited.get(evidence)) ?? (this.current as SavedMessage);
    const found = this.byMessage.get(message) ?? [];
    this.byMessage.set(message, found);
    found.push({ rule, flaw, sort, ...this.circumstances });
  }
}
