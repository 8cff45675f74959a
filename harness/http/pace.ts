import type { Clock } from '../clock.ts';

/** Spaces requests out: evenly for --rate, and by a pause when the server asks for one. */
export class Pace {
  private readonly clock: Clock;
  private readonly gapMs: number;
  private next = 0;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(clock: Clock, perSecond?: number) {
    this.clock = clock;
    this.gapMs = perSecond ? 1000 / perSecond : 0;
  }

  holdFor(ms: number): void {
    this.next = Math.max(this.next, performance.now() + ms);
  }

  turn(): Promise<void> {
    const turn = this.queue.then(async () => {
      while (performance.now() < this.next) await this.clock.pause(this.next - performance.now());
      this.holdFor(this.gapMs);
    });
    this.queue = turn.catch(() => {});
    return turn;
  }
}
