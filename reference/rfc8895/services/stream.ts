import { randomBytes } from 'node:crypto';
import type { Core } from '../../core/core.ts';
import type { Request, Sink } from '../../core/messages.ts';
import type { Query } from '../../core/queries.ts';
import type { Resource } from '../../core/resources.ts';
import type { Version } from '../../core/versions.ts';
import { memoize } from '../../data/json.ts';
import { controlEvent, type Event } from './sse.ts';

export interface Substream {
  id: string;
  /** The update stream resource that it was asked of. */
  service: Resource;
  resource: Resource;
  query: Query;
  /** Empty if the client gets full replacements only. */
  patchTypes: string[];
  /** The version that the client said it holds. */
  tag?: string;
  /** What the client holds now. */
  sent?: Version;
}

export interface Stream {
  service: Resource;
  request: Request;
  /** The last segment of its control URI. */
  token: string;
  active: Map<string, Substream>;
  /** Every substream ID so far, active or not. */
  used: Set<string>;
  sink: Sink;
  keepAlive: NodeJS.Timeout;
}

/** A valid control request. */
export interface Change {
  add: Substream[];
  remove: string[];
}

/** Far below the 15 seconds that clients count on, so that a test of it is short. */
const KEEP_ALIVE_MS = 500;
export const KEEP_ALIVE = Buffer.from(': keep-alive\n');

/** The streams that a server has open. */
export const streamsOf = memoize((_: Core) => new Set<Stream>());
export const limits = memoize((_: Core) => ({ maxStreams: 64 }));

export function newToken(): string {
  return randomBytes(18).toString('base64url');
}

export function emit(core: Core, stream: Stream, event: Event): void {
  for (const chunk of core.seams.frame(event, stream)) stream.sink.write(chunk);
  stream.keepAlive.refresh();
}

/** Everything else depends on network maps alone. */
export function dependencyOrder(substreams: Substream[]): Substream[] {
  const rank = ({ resource }: Substream) => (resource.kind === 'network-map' ? 0 : 1);
  return substreams.toSorted((a, b) => rank(a) - rank(b));
}

/** Brings every substream up to date. */
export function sync(core: Core, stream: Stream): void {
  const { seams } = core;
  for (const substream of seams.order([...stream.active.values()])) {
    const version = seams.view(substream, core.snapshot);
    for (const event of seams.update(substream, version)) seams.emit(stream, event);
    substream.sent = version;
  }
}

export function close(core: Core, stream: Stream): void {
  if (!streamsOf(core).delete(stream)) return;
  clearInterval(stream.keepAlive);
  stream.sink.end();
}

export function applyChange(core: Core, stream: Stream, { add, remove }: Change): void {
  const { seams } = core;
  if (add.length > 0) {
    for (const substream of add) {
      stream.active.set(substream.id, substream);
      stream.used.add(substream.id);
    }
    seams.emit(stream, controlEvent({ started: add.map(({ id }) => id) }));
    seams.sync(stream);
  }
  const stopped = remove.filter((id) => stream.active.delete(id));
  if (stopped.length > 0) seams.emit(stream, controlEvent({ stopped, description: 'The client asked for it.' }));
  if (stream.active.size === 0) seams.close(stream);
}

export function start(core: Core, request: Request, service: Resource, add: Substream[], sink: Sink): void {
  const { seams } = core;
  const stream: Stream = {
    service,
    request,
    token: seams.token(request),
    active: new Map(),
    used: new Set(),
    sink,
    keepAlive: setInterval(() => seams.keepAlive(stream), KEEP_ALIVE_MS).unref(),
  };
  streamsOf(core).add(stream);
  sink.onClose(() => seams.close(stream));
  seams.emit(stream, controlEvent({ 'control-uri': request.url.origin + CONTROL_PATH + stream.token }));
  applyChange(core, stream, { add, remove: [] });
}

export const CONTROL_PATH = '/control/';
