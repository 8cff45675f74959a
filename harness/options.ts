import type { Access } from '../schemas/result.ts';
import type { JsonObject } from './json/values.ts';

/** A way to act on the server from outside: an HTTP request to a URL, or a shell command. */
export type Hook = { url: string } | { command: string };

export interface Options {
  /** The URL of the root IRD. */
  url: string;
  /** What reports call the server. */
  name?: string;
  only: string[];
  skip: string[];
  failOn: 'must' | 'should';
  seed: number;
  timeoutMs: number;
  allowOrigins: string[];
  /** Pairs of an advertised origin and the origin at which to reach it. */
  mapOrigins: [from: string, to: string][];
  /** Valid requests by resource ID, for resources that we cannot query unaided. */
  inputs: Record<string, JsonObject>;
  watchMs: number;
  trigger?: Hook;
  driver?: Hook;
  concurrency: number;
  maxBodyBytes: number;
  maxDirectories: number;
  /** Ends the run early. The result is still made, and marked incomplete. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export interface Progress {
  done: number;
  total: number;
  failures: number;
  /** What was started last. */
  activity: string;
}

export function withDefaults(given: Partial<Options> & { url: string }): Options {
  const stated = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  return {
    url: given.url,
    only: [],
    skip: [],
    failOn: 'must',
    seed: Math.floor(Math.random() * 2 ** 31),
    timeoutMs: 10_000,
    allowOrigins: [],
    mapOrigins: [],
    inputs: {},
    watchMs: 0,
    concurrency: 8,
    maxBodyBytes: 256 * 2 ** 20,
    maxDirectories: 1000,
    ...stated,
  };
}

export function accessOf({ driver, trigger, watchMs }: Options): Access {
  if (driver) return 'driver';
  if (trigger) return 'trigger';
  return watchMs > 0 ? 'watch' : 'read-only';
}
