import type { Core } from '../../core/core.ts';
import { type Request, withHeaders } from '../../core/messages.ts';
import type { Resource } from '../../core/resources.ts';
import { postedJson } from '../../core/router.ts';
import type { Wrappers } from '../../core/seams.ts';
import type { Version } from '../../core/versions.ts';
import type { Dict } from '../../data/json.ts';
import { MEDIA } from '../../data/protocol.ts';
import type { Snapshot } from '../../data/snapshot.ts';
import { diff, type Patch } from './diff.ts';
import { controlStream, openStream, readAdd, readControl } from './endpoints.ts';
import { offerStreams } from './offer.ts';
import { type Event, frame } from './sse.ts';
import {
  applyChange,
  type Change,
  CONTROL_PATH,
  close,
  dependencyOrder,
  emit,
  KEEP_ALIVE,
  newToken,
  type Stream,
  type Substream,
  streamsOf,
  sync,
} from './stream.ts';
import { update } from './updates.ts';

interface StreamSeams {
  readAdd(service: Resource, input: unknown, client: string): Substream[];
  readControl(stream: Stream, input: unknown, client: string): Change;
  control(stream: Stream, change: Change): void;
  token(request: Request): string;
  close(stream: Stream): void;

  sync(stream: Stream): void;
  order(substreams: Substream[]): Substream[];
  /** What a substream should hold. */
  view(substream: Substream, snapshot: Snapshot): Version;
  update(substream: Substream, version: Version): Event[];
  diff(type: string, before: Dict, after: Dict, substream: Substream): Patch | undefined;
  /** The diff code, for whatever carries updates. `owner` is the same for each patch of one series. */
  writePatch(type: string, before: Dict, after: Dict, owner: { resource: Resource }): Patch | undefined;
  emit(stream: Stream, event: Event): void;
  frame(event: Event, stream: Stream): Buffer[];
  keepAlive(stream: Stream): void;
}

declare module '../../core/seams.ts' {
  interface Seams extends StreamSeams {}
}

function streamSeams(core: Core): StreamSeams {
  return {
    readAdd: (service, input, client) => readAdd(core, service, input, client),
    readControl: (stream, input, client) => readControl(core, stream, input, client),
    control: (stream, change) => applyChange(core, stream, change),
    token: newToken,
    close: (stream) => close(core, stream),
    sync: (stream) => sync(core, stream),
    order: dependencyOrder,
    view: ({ resource, query }, snapshot) => core.versionOf(resource, query, snapshot),
    update: (substream, version) => update(core, substream, version),
    diff: (...args) => core.seams.writePatch(...args),
    writePatch: diff,
    emit: (stream, event) => emit(core, stream, event),
    frame,
    keepAlive: (stream) => stream.sink.write(KEEP_ALIVE),
  };
}

export function addStreams(core: Core): Wrappers {
  Object.assign(core.seams, streamSeams(core));
  return {
    offerCarriers: (next, resources) => [...next(resources), ...offerStreams(resources)],
    publish(next, snapshot) {
      next(snapshot);
      for (const stream of streamsOf(core)) core.seams.sync(stream);
    },
    route(next, method, url) {
      if (url.pathname.startsWith(CONTROL_PATH)) return { role: 'control' };
      const found = next(method, url);
      return found.resource?.kind === 'stream' ? { ...found, role: 'stream' } : found;
    },
    handle(next, request) {
      const { role, resource } = request;
      if (role === 'control') return controlStream(core, request, postedJson(request, MEDIA.streamParams));
      if (role !== 'stream' || !resource) return next(request);
      return openStream(core, request, resource, postedJson(request, MEDIA.streamParams));
    },
    refuse: (next, error, request) =>
      withHeaders(next(error, request), request.role === 'stream' ? { connection: 'close' } : {}),
    stop(next) {
      for (const stream of streamsOf(core)) close(core, stream);
      next();
    },
  };
}
