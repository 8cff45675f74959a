import { type Dict, memoize } from '../data/json.ts';
import type { Snapshot } from '../data/snapshot.ts';
import type { Query } from './queries.ts';
import type { Resource } from './resources.ts';

/** One answer at one moment. It is encoded at most once, and not at all if only patches of it are sent. */
export class Version {
  readonly type: string;
  readonly message: Dict;
  readonly snapshot: Snapshot;
  readonly multipart: boolean;
  readonly #encode: (message: Dict) => string;
  #body: Buffer | undefined;

  constructor(resource: Resource, message: Dict, snapshot: Snapshot) {
    const { type, multipart } = resource.service;
    this.multipart = multipart !== undefined;
    this.type = multipart?.type ?? type;
    this.#encode = multipart?.encode ?? JSON.stringify;
    this.message = message;
    this.snapshot = snapshot;
  }

  get body(): Buffer {
    this.#body ??= Buffer.from(this.#encode(this.message));
    return this.#body;
  }

  get bytesHeld(): number {
    return this.#body?.length ?? 0;
  }
}

const MAX_QUERIES = 64;
const MAX_QUERY_BYTES = 256 * 2 ** 20;

/** Drops the least recently used answers. */
function trim(cache: Map<string, Version>): void {
  let bytes = 0;
  for (const version of cache.values()) bytes += version.bytesHeld;
  for (const [key, version] of cache) {
    if (cache.size < MAX_QUERIES && bytes <= MAX_QUERY_BYTES) return;
    cache.delete(key);
    bytes -= version.bytesHeld;
  }
}

export type VersionOf = (resource: Resource, query: Query, snapshot: Snapshot) => Version;

/** Full maps stay cached for as long as their snapshot lives; answers to queries, within bounds. */
export function cacheVersions(answer: (resource: Resource, query: Query, snapshot: Snapshot) => Dict): VersionOf {
  const cachesOf = memoize((_: Snapshot) => ({
    maps: new Map<string, Version>(),
    queries: new Map<string, Version>(),
  }));
  return (resource, query, snapshot) => {
    const { maps, queries } = cachesOf(snapshot);
    const cache = resource.service.accepts ? queries : maps;
    const key = JSON.stringify([resource.id, query]);
    const version = cache.get(key) ?? new Version(resource, answer(resource, query, snapshot), snapshot);
    if (!cache.delete(key)) trim(queries);
    cache.set(key, version);
    return version;
  };
}
