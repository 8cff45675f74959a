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

  /** We asked often enough to have seen every value that the answers had. */
  get conclusive(): boolean {
    return this.moves <= this.polls / 3;
  }

  /** False if the copy has caught up at this place, and `mismatch` is a new matter. */
  observe(mismatch: Mismatch, held: Content | undefined, fresh: Content, fetches: number): boolean {
    if (mismatch.kind !== this.mismatch.kind) return false;
    const samePlace = mismatch.path.join('/') === this.mismatch.path.join('/');
    const at = (content: Content | undefined, tag: unknown): string =>
      mismatch.kind === 'data' && content ? this.kind.valueAt(content, this.mismatch.path) : String(tag);
    const value = at(fresh, mismatch.expected);
    if (fetches !== this.latest.fetches) {
      const moved = this.polls > 0 && value !== this.latest.value;
      this.polls++;
      this.moves += Number(moved);
      this.movesInARow = moved ? this.movesInARow + 1 : 0;
    }
    this.latest = { fetches, value };
    this.values.fresh.add(value);
    this.values.copy.add(at(held, mismatch.actual));
    if (samePlace) this.mismatch = mismatch;
    if (samePlace && this.values.fresh.size === 1) return true;
    return ![...this.values.copy].some((each) => this.values.fresh.has(each));
  }
}
