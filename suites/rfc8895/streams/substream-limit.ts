import { Refused } from '../../../harness/index.ts';
import { type Refusal, TooManySubstreams } from './refusals.ts';

/** After this many 503s, a request for more substreams than ever before is taken to be over a limit. */
const MOST_OVERLOADS = 5;

/** What we know of how many substreams a server puts on one stream. */
export class SubstreamLimit {
  private mostServed = 1;
  private found?: { most: number; reason: string };

  constructor(private readonly service: string) {}

  get most(): number {
    return this.found?.most ?? Number.POSITIVE_INFINITY;
  }

  served(count: number): void {
    this.mostServed = Math.max(this.mostServed, count);
  }

  set(most: number, reason: string): void {
    this.found = { most, reason };
  }

  /** For a faulty request, which over the limit would have two faults. */
  assertRoomFor(count: number): void {
    if (this.found && count > this.found.most) throw new TooManySubstreams(this.found.reason);
  }

  /** Whether to stop repeating a request that gets 503. */
  explainsOverloads(count: number, overloads: number): boolean {
    return count > this.most || (count > this.mostServed && overloads >= MOST_OVERLOADS);
  }

  /** What it means that a valid request for `count` substreams was refused. */
  explain(refusal: Refusal, count: number): Refusal {
    if (!(refusal instanceof Refused)) return refusal;
    if (this.found && count > this.found.most) return new TooManySubstreams(this.found.reason);
    if (refusal.status !== 503 && refusal.status !== 429) return refusal;
    return new TooManySubstreams(
      `${this.service} has no room for ${count} substreams on one stream (${refusal.status}).`,
    );
  }
}
