import type { Untested } from '../verdicts/outcomes.ts';
import type { Call } from './exchanger.ts';

/** After this many requests in a row with no answer, a resource is left alone. */
const MOST_SILENCES = 3;

/** Time-outs are counted apart for the valid and the faulty requests to a resource. */
export function laneOf({ recorder, sending }: Call): string {
  return sending.faulty ? `${recorder.resource}\nfaulty` : recorder.resource;
}

/** Keeps a resource that gives no answers from costing a time-out in every check. */
export class Silences {
  private readonly lanes = new Map<string, { count: number; last: Untested }>();

  count(lane: string, last: Untested): Untested {
    this.lanes.set(lane, { count: (this.lanes.get(lane)?.count ?? 0) + 1, last });
    return last;
  }

  forget(call: Call): void {
    this.lanes.delete(laneOf(call));
  }

  assertWorthAsking(call: Call): void {
    for (const lane of [call.recorder.resource, laneOf(call)]) {
      const silence = this.lanes.get(lane);
      if (silence && silence.count >= MOST_SILENCES) throw silence.last;
    }
  }
}
