import type { Resource } from '../site/resource.ts';
import { ControlUris } from './control-uris.ts';
import type { Starvation } from './starvation.ts';
import { SubstreamLimit } from './substream-limit.ts';
import type { UpdateStream } from './update-stream.ts';

/** The most streams that checks which run side by side have open together. */
export const USUAL_STREAMS = 6;

/** What we have learnt about one update stream service, and allow for. */
export interface Quirks {
  /** Its control URIs give no answer, so its streams are simply dropped. */
  uncontrollable?: boolean;
  /** Its control URIs need the cookies that the stream set. */
  needsCookies?: boolean;
  /** It refuses a substream that has no "incremental-changes". */
  needsIncremental?: boolean;
  /** On the substreams of an opening request, and on all that a stream has had after a control request. */
  limits: { opening: SubstreamLimit; control: SubstreamLimit };
}

/** What the streams of a run share: the room that the server has for them, and what we have learnt. */
export class Streams {
  readonly uris = new ControlUris();
  readonly open = new Set<UpdateStream>();
  /** Requests for a stream that have no answer yet. */
  opening = 0;
  starvation?: Starvation;
  /** What to report if a request that was refused beside other streams is served when it comes alone. */
  readonly suspected = new Map<string, () => void>();
  /** The most streams that we have open at once. It shrinks when the server turns one away. */
  capacity: number;
  /** The number of streams at which the server has been seen to turn one away. */
  limit = Number.POSITIVE_INFINITY;
  private readonly quirks = new Map<Resource, Quirks>();
  private reserved = 0;
  private readonly waiting: { wanted: number; grant: (count: number) => void }[] = [];

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  quirksOf(service: Resource): Quirks {
    const quirks = this.quirks.get(service) ?? {
      limits: { opening: new SubstreamLimit(service.id), control: new SubstreamLimit(service.id) },
    };
    this.quirks.set(service, quirks);
    return quirks;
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
