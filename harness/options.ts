export interface Options {
  /** The URL of the root IRD. */
  url: string;
  only: string[];
  skip: string[];
  failOn: 'must' | 'should';
  seed: number;
  timeoutMs: number;
  allowOrigins: string[];
  /** Pairs of an advertised origin and the origin at which to reach it. */
  mapOrigins: [from: string, to: string][];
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
    concurrency: 8,
    maxBodyBytes: 256 * 2 ** 20,
    maxDirectories: 1000,
    ...stated,
  };
}
