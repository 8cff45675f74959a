import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Progress } from '../harness/index.ts';
import type { Result } from '../schemas/result.ts';
import { writeReports } from './files/results.ts';
import { type Extras, prepare } from './job.ts';
import type { Settings } from './settings/settings.ts';

export type * from '../schemas/result.ts';
export { UsageError } from './settings/usage.ts';
export type { Progress };

/** The URL of an IRD, or a Node request handler such as an Express app. */
export type Target = string | URL | RequestListener;

export interface JudgeOptions extends Settings {
  /** For a handler: the path of its IRD. The default is /directory. `driver` and `trigger` can then be paths too. */
  path?: string;
  /** Ends the run early. The result is still made, and marked incomplete. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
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
  const { path = '/directory', signal, onProgress, ...settings } = options;
  if (typeof target !== 'function') return judgeUrl(String(target), settings, { signal, onProgress });
  const server = createServer(target);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const at = (reference: string): string =>
    new URL(reference, `http://127.0.0.1:${(server.address() as AddressInfo).port}`).href;
  const hooks = { driver: settings.driver && at(settings.driver), trigger: settings.trigger && at(settings.trigger) };
  try {
    return await judgeUrl(at(path), { ...settings, ...hooks }, { signal, onProgress, direct: true });
  } finally {
    server.close();
    server.closeAllConnections();
  }
}
