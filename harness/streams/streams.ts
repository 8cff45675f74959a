import type { Resource } from '../site/resource.ts';
import { ControlUris } from './control-uris.ts';
import type { UpdateStream } from './update-stream.ts';

/** The most streams that checks which run side by side have open together. */
export const USUAL_STREAMS = 6;

/** What the streams of a run share: the room that the server has for them, and what we have learnt. */
export class Streams {
  readonly uris = new ControlUris();
  readonly open = new Set<UpdateStream>();
  /** Requests for a stream that have no answer yet. */
  opening = 0;
  /** Services whose control URI gives no answer, so that their streams are simply dropped. */
  readonly uncontrollable = new Set<Resource>();
  /** What to report if a request that was refused beside other streams is served when it comes alone. */
  readonly suspected = new Map<string, () => void>();
  /** The most streams that we have open at once. It shrinks when the server turns one away. */
  capacity: number;
  /** The number of streams at which the server has been seen to turn one away. */
  limit = Number.POSITIVE_INFINITY;
  private reserved = 0;
  private readonly waiting: { wanted: number; grant: (count: number) => void }[] = [];

  constructor(capacity: number) {
    this.capacity = capacity;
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
