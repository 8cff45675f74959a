import { type Context, Refused, type Resource, type Subscription, Untested } from '../../../../harness/index.ts';
import { openerOf } from '../../streams/opener.ts';
import { isRefusal, NoRoom } from '../../streams/refusals.ts';
import type { UpdateStream } from '../../streams/update-stream.ts';

export interface Parts {
  streams: UpdateStream[];
  /** Why one stream does not hold it all. */
  refusal?: Untested;
}

/**
 * Opens a stream of all of `add`. If that is refused, it spreads as many as it can over at most `mostStreams`,
 * in the order of `priority`.
 */
export async function openInParts(
  service: Resource,
  add: Subscription[],
  priority: Subscription[],
  mostStreams: number,
  context: Context,
): Promise<Parts> {
  const opener = openerOf(context);
  const parts: Parts = { streams: [] };
  const waiting = [...new Set([...priority, ...add])];
  let size = waiting.length;
  while (waiting.length > 0 && parts.streams.length < mostStreams) {
    const next = waiting.slice(0, size);
    try {
      parts.streams.push(
        await opener.open(
          service,
          add.filter((each) => next.includes(each)),
        ),
      );
      waiting.splice(0, size);
    } catch (error) {
      if (!(isRefusal(error) || error instanceof NoRoom)) throw error;
      parts.refusal ??=
        error instanceof Refused
          ? new Untested(
              `${service.id} refuses a request for ${next.length} substreams (${error.status ?? 'no answer'}).`,
            )
          : error;
      if (error instanceof NoRoom) break;
      if (next.length === 1) waiting.shift();
      size = Math.min(Math.ceil(next.length / 2), opener.quirksOf(service).limits.opening.most);
    }
  }
  return parts;
}
