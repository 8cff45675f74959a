import { spawn } from 'node:child_process';
import { Origins } from '../http/origins.ts';
import { readBody, Transport } from '../http/transport.ts';
import { show } from '../json/values.ts';
import { type Hook, loginIn, type Options } from '../options.ts';

/** 422 and exit code 22 mean that the server cannot hold a state. */
export type HookOutcome = { kind: 'done' } | { kind: 'refused' | 'failed'; detail: string; unanswered?: boolean };

const KEPT_OUTPUT = 2000;

function saying(output: string): string {
  return output.trim() === '' ? '' : `, saying ${show(output.trim(), 300)}`;
}

/** In a process group of its own: Ctrl-C must not cut it off halfway, and a time-out must end all that it started. */
function runCommand(command: string, input: string, timeoutMs: number): Promise<HookOutcome> {
  return new Promise((resolve) => {
    const child = spawn(command, {
      shell: true,
      detached: process.platform !== 'win32',
      stdio: ['pipe', 'ignore', 'pipe'],
    });
    let output = '';
    const finish = (outcome: HookOutcome): void => {
      clearTimeout(timer);
      child.stdin.destroy();
      child.stderr.destroy();
      resolve(outcome);
    };
    const timer = setTimeout(
      () => {
        try {
          process.kill(process.platform === 'win32' ? Number(child.pid) : -Number(child.pid), 'SIGKILL');
        } catch {
          // It ended at this very moment.
        }
        finish({ kind: 'failed', detail: `it did not end within ${timeoutMs / 1000} s (--timeout)` });
      },
      Math.min(timeoutMs, 2 ** 31 - 1),
    );
    child.stderr.on('data', (chunk: Buffer) => {
      output = (output + chunk.toString()).slice(0, KEPT_OUTPUT);
    });
    child.stdin.on('error', () => {}).end(input);
    child.on('error', ({ message }) => finish({ kind: 'failed', detail: `it could not start: ${message}` }));
    // Not "close", which would also wait for any daemon that the command leaves behind.
    child.on('exit', (code, signal) => {
      const detail = (): string => `it ended with ${signal ?? `exit code ${code}`}${saying(output)}`;
      setImmediate(() =>
        finish(code === 0 ? { kind: 'done' } : { kind: code === 22 ? 'refused' : 'failed', detail: detail() }),
      );
    });
  });
}

/** Calls a driver or a trigger. It keeps its own time, since the first state is put back after the run has stopped. */
export class Caller {
  private readonly hook: Hook;
  private readonly timeoutMs: number;
  private readonly transport?: Transport;

  constructor(hook: Hook, options: Options) {
    this.hook = hook;
    this.timeoutMs = options.timeoutMs;
    if (!('url' in hook)) return;
    const url = new URL(hook.url);
    const [login, { home }] = [loginIn(url), new Origins(options)];
    const foreign = url.origin !== home.origin;
    const own = foreign
      ? { url: url.origin, login, headers: [], tls: { ...options.tls, cert: undefined, key: undefined } }
      : { url: home.href, login };
    this.transport = new Transport(login ? { ...options, ...own } : { ...options, url: home.href });
  }

  /** A state is sent by PUT. Without one, the request is a trigger's POST. */
  async call(state?: string): Promise<HookOutcome> {
    // A large state takes time to send and to load, whatever the timeout for one answer is.
    const timeoutMs = this.timeoutMs + Math.floor((state?.length ?? 0) / 2 ** 20) * 1000;
    if ('command' in this.hook) return runCommand(this.hook.command, state ?? '', timeoutMs);
    const { origin, pathname, search } = new URL(this.hook.url);
    const url = new URL(origin + pathname + search);
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), Math.min(timeoutMs, 2 ** 31 - 1));
    try {
      const { status, body } = await (this.transport as Transport).send(
        state === undefined
          ? { method: 'POST', url, headers: [], body: '' }
          : { method: 'PUT', url, headers: [['Content-Type', 'application/json']], body: state },
        deadline.signal,
      );
      const text = (await readBody(body, 2 ** 20).catch(() => '')).toString();
      if (status >= 200 && status < 300) return { kind: 'done' };
      return { kind: status === 422 ? 'refused' : 'failed', detail: `it answered ${status}${saying(text)}` };
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      return {
        kind: 'failed',
        unanswered: deadline.signal.aborted,
        detail: deadline.signal.aborted
          ? `it gave no answer within ${timeoutMs / 1000} s (--timeout)`
          : `${origin} gave no answer (${code ?? message})`,
      };
    } finally {
      clearTimeout(timer);
    }
  }

  async close(): Promise<void> {
    await this.transport?.close();
  }
}
