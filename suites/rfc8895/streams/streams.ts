import { perRun, type Resource, type Session } from '../../../harness/index.ts';
import { ControlUris } from './control-uris.ts';
import type { Starvation } from './starvation.ts';
import { SubstreamLimit } from './substream-limit.ts';
import type { UpdateStream } from './update-stream.ts';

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

/** What the streams of a run share: those that are open, and what we have learnt. */
export class Streams {
  readonly uris = new ControlUris();
  readonly open = new Set<UpdateStream>();
  /** Requests for a stream that have no answer yet. */
  opening = 0;
  starvation?: Starvation;
  /** The requests that have opened a stream, without their substream IDs. */
  readonly servedShapes = new Set<string>();
  /** What to report if a request that was refused beside other streams is served when it comes alone. */
  readonly suspected = new Map<string, () => void>();
  /** The number of streams at which the server has been seen to turn one away. */
  limit = Number.POSITIVE_INFINITY;
  private readonly quirks = new Map<Resource, Quirks>();

  quirksOf(service: Resource): Quirks {
    const quirks = this.quirks.get(service) ?? {
      limits: { opening: new SubstreamLimit(service.id), control: new SubstreamLimit(service.id) },
    };
    this.quirks.set(service, quirks);
    return quirks;
  }
}

export type StreamSession = Session & { streams: Streams };

export const streamSessionOf = perRun((session): StreamSession => ({ ...session, streams: new Streams() }));
