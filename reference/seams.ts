import type { Core } from './core.ts';
import type { Snapshot } from './data/snapshot.ts';
import type { Reply, Request } from './http/messages.ts';
import type { Dict } from './json.ts';
import type { AltoError } from './protocol.ts';
import type { Query } from './services/queries.ts';
import type { Resource } from './services/resources.ts';
import type { Version } from './services/versions.ts';
import type { State } from './state.ts';
import type { Patch } from './streams/diff.ts';
import type { Event } from './streams/sse.ts';
import type { Change, Stream, Substream } from './streams/stream.ts';

/** The steps of the server. They call each other through this table, so a fault or variant can wrap any of them. */
export interface Seams {
  /** Validates what the driver sent. */
  admit(json: unknown): State;
  load(state: State, previous?: Snapshot): Snapshot;
  /** Makes a snapshot visible, and tells the streams. */
  publish(snapshot: Snapshot): void;

  offer(snapshot: Snapshot): Resource[];
  offerStreams(resources: Resource[]): Resource[];
  directory(ird: Resource, all: Resource[], origin: string): Dict;
  read(resource: Resource, input: unknown, client: string): Query;
  /** For requests and streams alike. Its results are cached, so it must depend on its arguments alone. */
  answer(resource: Resource, query: Query, snapshot: Snapshot): Dict;
  /** What a direct request gets. */
  fetch(resource: Resource, query: Query, snapshot: Snapshot): Version;

  serve(request: Request): Reply;
  refuse(error: AltoError, request: Request): Reply;
  /** The last step before the wire, for codings and chunking. */
  deliver(reply: Reply, request: Request): Reply;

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
  emit(stream: Stream, event: Event): void;
  frame(event: Event, stream: Stream): Buffer[];
  keepAlive(stream: Stream): void;
}

/** Each wrapper gets the step that it wraps, and then that step's arguments. */
export type Wrappers = {
  [Name in keyof Seams]?: (next: Seams[Name], ...args: Parameters<Seams[Name]>) => ReturnType<Seams[Name]>;
};

/** A departure from the clean server. As a function it runs once for each server, and can keep state. */
export type Twist = Wrappers | ((core: Core) => Wrappers);

export function applyTwist(core: Core, twist: Twist): void {
  type Step = (...args: unknown[]) => unknown;
  const seams = core.seams as unknown as Dict<Step>;
  for (const [name, wrapper] of Object.entries(typeof twist === 'function' ? twist(core) : twist)) {
    const next = seams[name];
    seams[name] = (...args) => (wrapper as Step)(next, ...args);
  }
}
