import type { Context } from '../checks/context.ts';
import type { Content } from '../resources/content.ts';
import type { Copy } from './copy.ts';
import type { Feed } from './feed.ts';
import { type Mismatch, mismatchOf, outlivedTag, unpairedTag } from './mismatch.ts';
import { MismatchHistory } from './mismatch-history.ts';
import type { Query } from './query.ts';

/** A copy, and what it is held against. */
export interface Followed<Role = string> {
  feed: Feed;
  copy: Copy;
  query: Query;
  role: Role;
  /** How many updates it had had at the end of the last round. */
  eventsBefore: number;
}

/** With `lasting`, the reason will hold in later rounds too. */
export type ComparisonResult = 'waiting' | 'equal' | { mismatch: Mismatch } | { reason: string; lasting?: boolean };

/** How often a copy can catch up in one place and be behind in another before we give up. */
const MOST_MISMATCHES = 40;

export function ownTagMismatch(
  { copy, feed, query }: Followed<unknown>,
  ignored: Set<Mismatch['kind']>,
): Mismatch | undefined {
  if (ignored.has('own tag')) return undefined;
  return unpairedTag(copy, feed, query.fresh) ?? outlivedTag(copy, query);
}

/** Holds one copy against fresh answers, until it equals one or has been behind for a whole wait. */
export class CopyComparison<Role> {
  private history?: MismatchHistory;
  private mismatches = 0;
  /** The update and the answer that were last compared. */
  private compared = { events: -1, fetches: -1 };

  constructor(
    readonly followed: Followed<Role>,
    private readonly context: Context,
    private readonly waitMs: number,
    private readonly ignored: Set<Mismatch['kind']>,
  ) {}

  get dataJustMoved(): boolean {
    return this.history?.justMoved === true;
  }

  /** Where the copy is behind, if the answers have stood still there. */
  get steadyMismatch(): Mismatch | undefined {
    return this.history?.steady ? this.history.mismatch : undefined;
  }

  /** Call it whenever an update or an answer may have come. */
  look(): ComparisonResult {
    const { copy, query } = this.followed;
    if (!query.fresh) return query.lost ? { reason: query.lost.message } : this.keptChanging;
    const isNew = copy.events !== this.compared.events || query.fetches !== this.compared.fetches;
    this.compared = { events: copy.events, fetches: query.fetches };
    const result = isNew ? this.compareWith(query.fresh) : 'behind';
    return result === 'behind' ? this.judgeHistory(this.history as MismatchHistory) : result;
  }

  cancel(): void {
    this.history?.cancel();
  }

  private get keptChanging(): ComparisonResult {
    return { reason: `The data of ${this.followed.query.resource.id} kept changing while we compared it.` };
  }

  /** Where the copy is behind goes into the history. */
  private compareWith(fresh: Content): ComparisonResult | 'behind' {
    const { copy, query } = this.followed;
    const mismatch = mismatchOf(copy, fresh, this.context, this.ignored) ?? ownTagMismatch(this.followed, this.ignored);
    if (copy.broken && !copy.unreadable) return { reason: copy.broken.message };
    if (!mismatch) return 'equal';
    this.history?.record(mismatch, copy.content, fresh, query.fetches);
    if (this.history && !this.history.isOver(mismatch)) return 'behind';
    this.mismatches++;
    if (this.mismatches > MOST_MISMATCHES) return this.keptChanging;
    this.cancel();
    this.history = new MismatchHistory(mismatch, query.resource.kind);
    this.history.record(mismatch, copy.content, fresh, query.fetches);
    this.startWait(this.history);
    return 'behind';
  }

  private judgeHistory({ hopeless, expiredAt, conclusive, mismatch }: MismatchHistory): ComparisonResult {
    if (hopeless) return this.keptChanging;
    // One more answer after the wait shows that the difference outlasted it.
    if (expiredAt === undefined || this.followed.query.fetches <= expiredAt) return 'waiting';
    if (!conclusive) return this.keptChanging;
    const reason = this.otherCause(mismatch);
    return reason === undefined ? { mismatch } : { reason, lasting: true };
  }

  /** What, other than a wrong update, would explain a lasting mismatch. */
  private otherCause({ kind }: Mismatch): string | undefined {
    const { copy, feed, query } = this.followed;
    if (kind === 'unreadable' || kind === 'format') return undefined;
    const obstacle = feed.obstacle(query.previous !== undefined || kind === 'no data');
    if (obstacle || kind === 'no data') return obstacle?.message;
    if (query.fresh?.damage && !copy.content?.damage) return query.fresh.damage.message;
    return query.cachedFor(this.waitMs, this.context);
  }

  private startWait(history: MismatchHistory): void {
    const { clock } = this.context;
    const since = performance.now();
    history.cancel = clock.deadline(() => {
      if (this.followed.feed.heldBackAt >= since && !clock.signal.aborted) this.startWait(history);
      else history.expiredAt = this.followed.query.fetches;
    }, this.waitMs);
  }
}
