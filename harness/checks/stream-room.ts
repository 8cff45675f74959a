import { Disturbed } from '../verdicts/outcomes.ts';

/** Other checks had streams open, so this one starts again alone. */
export class CrowdedOut extends Disturbed {}

/** The most streams that checks which run side by side have open together. */
const USUAL_STREAMS = 6;

/** Shares the room that a server has for open streams among the checks. */
export class StreamRoom {
  /** The most streams that we have open at once. It shrinks when the server turns one away. */
  capacity: number;
  private reserved = 0;
  private readonly waiting: { wanted: number; grant: (count: number) => void }[] = [];

  constructor(concurrency: number) {
    this.capacity = Math.min(concurrency, USUAL_STREAMS);
  }

  /** Waits for room for `wanted` streams. For more than there is room for, it waits to be alone. */
  async reserve(wanted: number): Promise<() => void> {
    const count = await new Promise<number>((grant) => {
      this.waiting.push({ wanted, grant });
      this.admit();
    });
    return () => {
      this.reserved -= count;
      this.admit();
    };
  }

  private admit(): void {
    for (let next = this.waiting[0]; next; next = this.waiting[0]) {
      const count = Math.min(next.wanted, this.capacity);
      if (this.reserved + count > this.capacity) return;
      this.reserved += count;
      this.waiting.shift()?.grant(count);
    }
  }
}
