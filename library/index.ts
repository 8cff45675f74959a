import type { RequestListener, Server } from 'node:http';
import { Server as NetServer } from 'node:net';
import type { Failure, Progress } from '../harness/index.ts';
import type { Result } from '../schemas/result.ts';
import { writeReports } from './files/results.ts';
import { type Extras, prepare } from './job.ts';
import { onLoopback } from './listening.ts';
import type { Settings } from './settings/settings.ts';

export type * from '../schemas/result.ts';
export type { Place, SavedFinding, SavedForm, Validation } from '../schemas/validation.ts';
export { UsageError } from './settings/usage.ts';
export { type ValidateInput, type ValidateOptions, validate } from './validate.ts';
export type { Failure, Progress };

/** The URL of an IRD, a Node request handler such as an Express app, or an `http.Server`, listening or not. */
export type Target = string | URL | RequestListener | Server;

export interface JudgeOptions extends Settings {
  /** For a handler or a server: the path of its IRD. The default is /directory. */
  path?: string;
  /** Ends the run early. The result is still made, and marked incomplete. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Told of each rule that fails, as soon as that is certain. */
  onFailure?: (failure: Failure) => void;
}

async function judgeUrl(url: string, settings: Settings, extras: Extras): Promise<Result> {
  const result = await prepare(url, settings).run(extras);
  if (settings.out !== undefined) writeReports(result, settings.out);
  return result;
}

/**
 * Judges a server. Whatever the server does, this gives a result, whose `gate.exitCode` is the verdict.
 * It rejects with a UsageError for a bad option or file, and writes reports only if `out` is given.
 */
export async function judge(target: Target, options: JudgeOptions = {}): Promise<Result> {
  const { path = '/directory', signal, onProgress, onFailure, ...settings } = options;
  const extras = { signal, onProgress, onFailure };
  if (typeof target !== 'function' && !(target instanceof NetServer)) return judgeUrl(String(target), settings, extras);
  return onLoopback(target, (origin) => {
    const at = (reference: string): string => new URL(reference, origin).href;
    const hooks = { driver: settings.driver && at(settings.driver), trigger: settings.trigger && at(settings.trigger) };
    return judgeUrl(at(path), { ...settings, ...hooks }, { ...extras, direct: true });
  });
}
