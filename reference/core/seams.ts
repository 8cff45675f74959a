import type { SecureContextOptions } from 'node:tls';
import type { Dict } from '../data/json.ts';
import type { AltoError } from '../data/protocol.ts';
import type { Snapshot } from '../data/snapshot.ts';
import type { State } from '../data/state.ts';
import type { Core } from './core.ts';
import type { Fault } from './fault.ts';
import type { Reply, Request } from './messages.ts';
import type { Query } from './queries.ts';
import type { Resource } from './resources.ts';
import type { Variant } from './variant.ts';
import type { Version } from './versions.ts';

/** The steps of the server. They call each other through this table, so an RFC, a fault or a variant can wrap any. An RFC can add its own. */
export interface Seams {
  /** Validates what the driver sent. */
  admit(json: unknown): State;
  load(state: State, previous?: Snapshot): Snapshot;
  /** Makes a snapshot visible. */
  publish(snapshot: Snapshot): void;

  offer(snapshot: Snapshot): Resource[];
  /** The resources that carry others, such as update streams. */
  offerCarriers(resources: Resource[]): Resource[];
  directory(ird: Resource, all: Resource[], origin: string): Dict;
  read(resource: Resource, input: unknown, client: string): Query;
  /** For requests and streams alike. Its results are cached, so it must depend on its arguments alone. */
  answer(resource: Resource, query: Query, snapshot: Snapshot): Dict;
  /** The whole message, which a later RFC can put together from several answers. */
  compose(resource: Resource, query: Query, snapshot: Snapshot): Dict;
  /** What a direct request gets. */
  fetch(resource: Resource, query: Query, snapshot: Snapshot): Version;

  route(method: string, url: URL): Pick<Request, 'role' | 'resource'>;
  /** Answers a request, and throws at the client's mistake. */
  handle(request: Request): Reply;
  serve(request: Request): Reply;
  refuse(error: AltoError, request: Request): Reply;
  /** The last step before the wire, for codings and chunking. */
  deliver(reply: Reply, request: Request): Reply;

  tlsVersions(): Pick<SecureContextOptions, 'minVersion' | 'maxVersion'>;
  /** The server's clock, in milliseconds. */
  now(): number;
  /** Ends whatever the server still has open. */
  stop(): void;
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

/** What one RFC adds to the server. */
export interface Rfc {
  /** Its services, as wrappers around the steps of the RFCs before it. */
  steps?: Twist;
  faults?: Fault[];
  variants?: Variant[];
}
