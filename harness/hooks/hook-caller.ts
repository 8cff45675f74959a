import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import type { Request } from '../http/messages.ts';
import { Origins } from '../http/origins.ts';
import { readBody, Transport } from '../http/transport.ts';
import { isTrouble } from '../http/trouble.ts';
import { atOrigin, parseUri } from '../http/uri.ts';
import { show } from '../json/values.ts';
import { type Hook, loginIn, type Options } from '../runtime/options.ts';

/** 422 and exit code 22 mean that the server cannot hold a state. */
export type HookOutcome = { kind: 'done' } | { kind: 'refused' | 'failed'; detail: string; unanswered?: boolean };

interface HookAnswer {
  status: number;
  text: string;
}

const KEPT_OUTPUT = 2000;
/** Some middleboxes forget an idle connection without a word. */
const LONGEST_IDLE_MS = 1000;
const MOST_PUTS = 8;
/** These speak of the path or of the moment, and not of the state. */
const WORTH_REPEATING = new Set([408, 429, 502, 503, 504]);

function saying(output: string): string {
  return output.trim() === '' ? '' : `, saying ${show(output.trim(), 300)}`;
}

/** A file with no name. A pipe would end with us, and kill a process that the command left running at its next write. */
function openScratchFile(): number | undefined {
  const path = join(tmpdir(), `alto-conformance-${randomUUID()}`);
  try {
    const file = openSync(path, 'ax+', 0o600);
    unlinkSync(path);
    return file;
  } catch {
    return undefined;
  }
}

function startOf(file: number | undefined): string {
  const start = Buffer.alloc(KEPT_OUTPUT);
  return file === undefined ? '' : start.toString('utf8', 0, readSync(file, start, 0, KEPT_OUTPUT, 0));
}

/** In a process group of its own: Ctrl-C must not cut it off halfway, and a time-out must end all that it started. */
function runCommand(command: string, input: string, timeoutMs: number): Promise<HookOutcome> {
  const stderr = openScratchFile();
  const child = spawn(command, {
    shell: true,
    detached: process.platform !== 'win32',
    stdio: ['pipe', 'ignore', stderr ?? 'ignore'],
  });
  return new Promise<HookOutcome>((resolve) => {
    const finish = (outcome: HookOutcome): void => {
      clearTimeout(timer);
      child.removeAllListeners('exit').stdin?.destroy();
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
    child.stdin?.on('error', () => {}).end(input);
    child.on('error', ({ message }) => finish({ kind: 'failed', detail: `it could not start: ${message}` }));
    child.on('exit', (code, signal) => {
      const detail = `it ended with ${signal ?? `exit code ${code}`}${saying(startOf(stderr))}`;
      finish(code === 0 ? { kind: 'done' } : { kind: code === 22 ? 'refused' : 'failed', detail });
    });
  }).finally(() => stderr === undefined || closeSync(stderr));
}

/** Calls a driver or a trigger. It keeps its own time, since the first state is put back after the run has stopped. */
export class HookCaller {
  private readonly timeoutMs: number;
  private transport?: Transport;
  private answeredAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly hook: Hook,
    options: Options,
  ) {
    this.timeoutMs = options.timeoutMs;
    if (!('url' in hook)) return;
    const url = new URL(hook.url);
    const login = loginIn(url);
    const { home } = new Origins(options);
    const foreign = url.origin !== home.origin;
    const own = foreign
      ? { url: url.origin, login, headers: [], tls: { ...options.tls, cert: undefined, key: undefined } }
      : { url: home.href, login };
    // The options about HTTP/2 speak of the target. A driver elsewhere gets the version that it speaks.
    const access = { ...options, http2: foreign ? undefined : options.http2 };
    this.transport = new Transport(login ? { ...access, ...own } : { ...access, url: home.href });
  }

  /** A state is sent by PUT. Without one, the request is a trigger's POST. */
  async call(state?: string): Promise<HookOutcome> {
    // A large state takes time to send and to load, whatever the timeout for one answer is.
    const timeoutMs = this.timeoutMs + Math.floor((state?.length ?? 0) / 2 ** 20) * 1000;
    if ('command' in this.hook) return runCommand(this.hook.command, state ?? '', timeoutMs);
    const given = parseUri(this.hook.url);
    const { origin } = given;
    const url = atOrigin(given, origin);
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), Math.min(timeoutMs, 2 ** 31 - 1));
    try {
      const { status, text } =
        state === undefined
          ? await this.exchange({ method: 'POST', url, headers: [], body: '' }, deadline.signal)
          : await this.put(
              { method: 'PUT', url, headers: [['Content-Type', 'application/json']], body: state },
              deadline.signal,
            );
      if (status >= 200 && status < 300) return { kind: 'done' };
      return { kind: status === 422 ? 'refused' : 'failed', detail: `it answered ${status}${saying(text)}` };
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      return {
        kind: 'failed',
        unanswered: deadline.signal.aborted,
        detail: deadline.signal.aborted
          ? `it gave no answer within ${timeoutMs / 1000} s (--timeout)`
          : `${origin} gave no answer (${code || message})`,
      };
    } finally {
      clearTimeout(timer);
    }
  }

  async close(): Promise<void> {
    await this.transport?.close();
  }

  /** A state that is put twice is the same state, so a PUT that may have been lost is sent again. A trigger is not. */
  private async put(request: Request, signal: AbortSignal): Promise<HookAnswer> {
    for (let tries = 1; tries < MOST_PUTS; tries++) {
      try {
        const answer = await this.exchange(request, signal);
        if (!WORTH_REPEATING.has(answer.status)) return answer;
      } catch (error) {
        if (
          !isTrouble(error, 'dropped', 'proxy') &&
          !(Number.isFinite(this.answeredAt) && isTrouble(error, 'unreachable'))
        )
          throw error;
      }
      await pause(10 * 2 ** tries, undefined, { signal });
    }
    return this.exchange(request, signal);
  }

  /** In HTTP/1.1 on a new connection, which can be neither closing nor spoilt by an earlier request. */
  private async exchange(request: Request, signal: AbortSignal): Promise<HookAnswer> {
    let transport = this.transport as Transport;
    // In HTTP/2 no request spoils the next, a new connection is dear, and a PUT that meets a closing one is sent again.
    const shares = request.method === 'PUT' && transport.versionAt(request.url) === '2';
    if (shares && performance.now() - this.answeredAt > LONGEST_IDLE_MS) {
      await transport.close();
      transport = transport.sibling();
      this.transport = transport;
    }
    const { status, body } = await transport.send(request, signal, { fresh: !shares });
    this.answeredAt = performance.now();
    const text = (await readBody(body, 2 ** 20).catch(() => '')).toString();
    return { status, text };
  }
}
