import type { Access, FuzzCase, HeaderList } from '../../schemas/result.ts';
import type { State } from '../../schemas/state.ts';
import type { JsonObject } from '../json/values.ts';
import type { Policy } from '../verdicts/gate.ts';
import type { TrafficLog } from './traffic-log.ts';

/** A way to act on the server from outside: an HTTP request to a URL, or a shell command. */
export type Hook = { url: string } | { command: string };

export interface Login {
  name: string;
  password: string;
}

export interface PemFile {
  path: string;
  pem: string;
}

export interface Options extends Policy {
  /** The URL of the root IRD, with no credentials in it. */
  url: string;
  /** What reports call the server. */
  name?: string;
  only: string[];
  skip: string[];
  /** Judge only these, by their IDs. */
  resources?: string[];
  /** Leave out the checks that have to wait for time to pass. */
  quick?: boolean;
  /** `only` holds what failed in the run before. */
  onlyFailed?: boolean;
  seed: number;
  timeoutMs: number;
  /** How long the server may take to start. */
  waitMs: number;
  maxTimeMs?: number;

  headers: HeaderList;
  login?: Login;
  tls: { ca?: PemFile; cert?: PemFile; key?: PemFile; insecure?: boolean };
  /** Ignore the proxy variables, for a server in this process. */
  direct?: boolean;
  /** With neither, HTTP/2 is used only where the server speaks nothing else. */
  http2?: 'preferred' | 'prior-knowledge';
  allowOrigins: string[];
  /** Pairs of an advertised origin and the origin at which to reach it. */
  mapOrigins: [from: string, to: string][];
  concurrency: number;
  /** Requests a second. */
  rate?: number;
  maxBodyBytes: number;
  maxDirectories: number;

  /** Valid requests by resource ID, for resources that we cannot query unaided. */
  inputs: Record<string, JsonObject>;
  watchMs: number;
  trigger?: Hook;
  driver?: Hook;
  dataset?: State;
  /** Keeps a first state that could not be put back, and gives the name of its file. */
  rescue: (state: State) => string;

  fuzzRuns: number;
  /** In place of a number of runs. */
  fuzzTimeMs?: number;
  /** Run this one case, and nothing else. */
  replay?: FuzzCase;

  /** Ends the run early. The result is still made, and marked incomplete. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Told once of each chosen rule that fails, as soon as that is certain. What the baseline lists is left out. */
  onFailure?: (failure: Failure) => void;
  traffic?: TrafficLog;
}

export interface Failure {
  id: string;
  level: 'MUST' | 'SHOULD' | 'MAY';
  resource: string;
  message: string;
}

export interface Progress {
  done: number;
  total: number;
  failures: number;
  /** What was started last. */
  activity: string;
}

export function accessOf({ driver, trigger, watchMs }: Options): Access {
  if (driver) return 'driver';
  if (trigger) return 'trigger';
  return watchMs > 0 ? 'watch' : 'read-only';
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function loginIn({ username, password }: URL): Login | undefined {
  return username || password ? { name: decode(username), password: decode(password) } : undefined;
}
