import type { Content } from '../resources/content.ts';
import type { Kind } from '../resources/kind.ts';
import type { Mismatch } from './mismatch.ts';

const MOST_MOVES_IN_A_ROW = 4;

/**
 * Follows one place where a copy differs from the fresh answers. On data that keeps moving a copy always lags somewhere,
 * so it is at fault only if that place never takes any of the values that the answers had there.
 */
export class MismatchHistory {
  /** Set when the wait is over, to how many answers the query had had by then. */
  expiredAt?: number;
  cancel = (): void => {};
  private readonly values = { fresh: new Set<string>(), copy: new Set<string>() };
  private latest = { fetches: -1, value: '' };
  private polls = 0;
  private moves = 0;
  private movesInARow = 0;

  constructor(
    public mismatch: Mismatch,
    private readonly kind: Kind,
  ) {}

  /** The answer differs each time that we ask, so no copy could be shown to match it. */
  get hopeless(): boolean {
    return this.movesInARow >= MOST_MOVES_IN_A_ROW;
  }

  get justMoved(): boolean {
    return this.movesInARow > 0;
  }

  /** We have asked again, and the answers had the same value each time. */
  get steady(): boolean {
    return this.polls > 1 && this.moves === 0;
  }

  /** We asked often enough to have seen every value that the answers had. */
  get conclusive(): boolean {
    return this.moves <= this.polls / 3;
  }

  /** Notes what the copy and the answer have at this place. `found` is where they first differ now. */
  record(found: Mismatch, held: Content | undefined, fresh: Content, fetches: number): void {
    if (found.kind !== this.mismatch.kind) return;
    const valueIn = (content: Content | undefined, tag: unknown): string =>
      found.kind === 'data' && content ? this.kind.valueAt(content, this.mismatch.path) : String(tag);
    const value = valueIn(fresh, found.expected);
    if (fetches !== this.latest.fetches) this.countPoll(value);
    this.latest = { fetches, value };
    this.values.fresh.add(value);
    this.values.copy.add(valueIn(held, found.actual));
    if (this.isAtSamePlace(found)) this.mismatch = found;
  }

  /** Whether the copy has caught up at this place, so that `found` is a new matter. */
  isOver(found: Mismatch): boolean {
    if (found.kind !== this.mismatch.kind) return true;
    if (this.isAtSamePlace(found) && this.values.fresh.size === 1) return false;
    return [...this.values.copy].some((value) => this.values.fresh.has(value));
  }

  private isAtSamePlace({ path }: Mismatch): boolean {
    return path.join('/') === this.mismatch.path.join('/');
  }

  private countPoll(value: string): void {
    const moved = this.polls > 0 && value !== this.latest.value;
    this.polls++;
    this.moves += Number(moved);
    this.movesInARow = moved ? this.movesInARow + 1 : 0;
  }
}
