import type { Clock } from '../runtime/clock.ts';

/** Each served request raises a learnt rate by this much, which makes about 30% a second. */
const RECOVERY = 0.3;
const SLOWEST = 1;

/** Spaces requests out: evenly for --rate and under a rate limit, and by a pause when the server asks for one. */
export class Pace {
  private readonly most: number;
  private next = 0;
  private queue: Promise<unknown> = Promise.resolve();
  private start?: number;
  /** When the requests of the last second were served. */
  private readonly served: number[] = [];
  private readonly measured: number[] = [];
  private slowedAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly clock: Clock,
    private perSecond = Number.POSITIVE_INFINITY,
  ) {
    this.most = perSecond;
  }

  /** The requests a second that got through a rate limit, if we have met one. */
  get limit(): number | undefined {
    return this.measured.toSorted((a, b) => a - b)[(this.measured.length - 1) >> 1];
  }

  holdFor(ms: number): void {
    this.next = Math.max(this.next, performance.now() + ms);
  }

  turn(): Promise<void> {
    this.start ??= performance.now();
    const turn = this.queue.then(async () => {
      while (performance.now() < this.next) await this.clock.pause(this.next - performance.now());
      // A timer cannot keep a shorter gap.
      if (this.perSecond < 1000 || this.perSecond === this.most) this.holdFor(1000 / this.perSecond);
    });
    this.queue = turn.catch(() => {});
    return turn;
  }

  countServed(): void {
    const now = performance.now();
    this.served.push(now);
    while ((this.served[0] as number) < now - 1000) this.served.shift();
    this.perSecond = Math.min(this.most, this.perSecond + RECOVERY);
  }

  /** Goes down to the rate at which requests have lately been served. */
  slowDown(): void {
    const now = performance.now();
    if (now - this.slowedAt < 500) return;
    this.slowedAt = now;
    const seconds = Math.min(1, (now - (this.start ?? 0)) / 1000);
    const rate = Math.max(SLOWEST, this.served.filter((at) => at >= now - 1000).length / seconds);
    this.measured.push(rate);
    this.perSecond = Math.min(this.perSecond, rate);
  }
}
