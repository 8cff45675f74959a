import { load, type Snapshot } from './data/snapshot.ts';
import { refuse, serve } from './http/router.ts';
import { applyTwist, type Seams, type Twist } from './seams.ts';
import { answer } from './services/answers.ts';
import { directory } from './services/directory.ts';
import { readQuery } from './services/queries.ts';
import { offer, offerStreams, type Resource } from './services/resources.ts';
import { cacheVersions } from './services/versions.ts';
import { parseState, type State } from './state.ts';
import { diff } from './streams/diff.ts';
import { readAdd, readControl } from './streams/endpoints.ts';
import { frame } from './streams/sse.ts';
import {
  applyChange,
  close,
  dependencyOrder,
  emit,
  KEEP_ALIVE,
  newToken,
  type Stream,
  sync,
} from './streams/stream.ts';
import { update } from './streams/updates.ts';

function cleanSeams(core: Core): Seams {
  const versionOf = cacheVersions((resource, query, snapshot) => core.seams.answer(resource, query, snapshot));
  return {
    admit: parseState,
    load,
    publish(snapshot) {
      core.snapshot = snapshot;
      for (const stream of core.streams) core.seams.sync(stream);
    },
    offer,
    offerStreams,
    directory,
    read: readQuery,
    answer,
    fetch: versionOf,
    serve: (request) => serve(core, request),
    refuse,
    deliver: (reply) => reply,
    readAdd: (service, input, client) => readAdd(core, service, input, client),
    readControl: (stream, input, client) => readControl(core, stream, input, client),
    control: (stream, change) => applyChange(core, stream, change),
    token: newToken,
    close: (stream) => close(core, stream),
    sync: (stream) => sync(core, stream),
    order: dependencyOrder,
    view: ({ resource, query }, snapshot) => versionOf(resource, query, snapshot),
    update: (substream, version) => update(core, substream, version),
    diff,
    emit: (stream, event) => emit(core, stream, event),
    frame,
    keepAlive: (stream) => stream.sink.write(KEEP_ALIVE),
  };
}

/** One server, apart from its sockets. */
export class Core {
  readonly seams: Seams = cleanSeams(this);
  readonly streams = new Set<Stream>();
  readonly resources: Resource[];
  /** What clients see. */
  snapshot: Snapshot;
  /** The latest that the driver set, which the next change builds on. */
  accepted: Snapshot;
  maxStreams = 64;
  readonly #timers = new Set<NodeJS.Timeout>();

  /** A later twist wraps the earlier ones. */
  constructor(state: State, twists: Twist[]) {
    for (const twist of twists) applyTwist(this, twist);
    this.snapshot = this.seams.load(parseState(state));
    this.accepted = this.snapshot;
    const resources = this.seams.offer(this.snapshot);
    this.resources = [...resources, ...this.seams.offerStreams(resources)];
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
    for (const stream of this.streams) close(this, stream);
    for (const timer of this.#timers) clearTimeout(timer);
  }
}
