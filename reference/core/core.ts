import { load, type Snapshot } from '../data/snapshot.ts';
import { parseState, type State } from '../data/state.ts';
import { answer, readQuery } from './queries.ts';
import type { Resource } from './resources.ts';
import { errorReply, handle, route, serve } from './router.ts';
import { applyTwist, type Seams, type Twist } from './seams.ts';
import { cacheVersions, type VersionOf } from './versions.ts';

/** The RFCs fill in the rest. */
function commonSeams(core: Core): Partial<Seams> {
  return {
    admit: parseState,
    load,
    publish(snapshot) {
      core.snapshot = snapshot;
    },
    offer: () => [],
    offerCarriers: () => [],
    read: readQuery,
    answer,
    compose: (resource, query, snapshot) => core.seams.answer(resource, query, snapshot),
    tlsVersions: () => ({ minVersion: 'TLSv1.2', maxVersion: 'TLSv1.3' }),
    now: () => Date.now(),
    fetch: core.versionOf,
    route: (method, url) => route(core, method, url),
    handle: (request) => handle(core, request),
    serve: (request) => serve(core, request),
    refuse: (error) => errorReply(400, error),
    deliver: (reply) => reply,
    stop() {},
  };
}

/** One server, apart from its sockets. */
export class Core {
  /** The answer of a resource at one moment, computed once. */
  readonly versionOf: VersionOf = cacheVersions((resource, query, snapshot) =>
    this.seams.compose(resource, query, snapshot),
  );
  readonly seams = commonSeams(this) as Seams;
  readonly resources: Resource[];
  /** What clients see. */
  snapshot: Snapshot;
  /** The latest that the driver set, which the next change builds on. */
  accepted: Snapshot;
  readonly #timers = new Set<NodeJS.Timeout>();

  /** A later twist wraps the earlier ones. */
  constructor(state: State, twists: Twist[]) {
    for (const twist of twists) applyTwist(this, twist);
    this.snapshot = this.seams.load(parseState(state));
    this.accepted = this.snapshot;
    const resources = this.seams.offer(this.snapshot);
    this.resources = [...resources, ...this.seams.offerCarriers(resources)];
  }

  /** A timer that ends with the server. */
  later(milliseconds: number, action: () => void): void {
    const timer = setTimeout(() => {
      this.#timers.delete(timer);
      action();
    }, milliseconds);
    this.#timers.add(timer.unref());
  }

  close(): void {
    this.seams.stop();
    for (const timer of this.#timers) clearTimeout(timer);
  }
}
