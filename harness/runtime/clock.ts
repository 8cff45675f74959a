import { setMaxListeners } from 'node:events';
import { Untested } from '../verdicts/outcomes.ts';

const MOST_STRETCH = 3;

/** All waiting goes through here, so that a run which is cut short stops at once, and knows that it was. */
export class Clock {
  /** Why the run does not give the whole picture. */
  readonly incomplete = new Set<string>();
  /** What the user should know about the run, although it changes no verdict. */
  readonly warnings = new Set<string>();
  /** The longest that a change of data has taken to show in the answers, or in copies that were right. */
  slowestChangeMs = 0;
  /** The longest that an awaited update or event has taken to come. */
  slowestEventMs = 0;
  private readonly controller = new AbortController();
  /** The signal would search all its listeners for each one that comes or goes. */
  private readonly waits = new Set<() => void>();

  constructor(readonly timeoutMs: number) {
    setMaxListeners(0, this.controller.signal);
    this.signal.addEventListener('abort', () => {
      for (const fire of [...this.waits]) if (this.waits.has(fire)) fire();
    });
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  get timeoutText(): string {
    return `${this.timeoutMs / 1000} s (--timeout)`;
  }

  warn(text: string): void {
    this.warnings.add(text);
  }

  /** Gives up on one thing, which makes the run incomplete. */
  giveUp(reason: string): Untested {
    this.incomplete.add(reason);
    return new Untested(reason);
  }

  /** Gives up on everything that is still to do. */
  stop(reason: string): Untested {
    if (!this.signal.aborted) this.controller.abort(this.giveUp(reason));
    return this.signal.reason;
  }

  /** Calls `listener` after `ms`, or when the run stops. The function returned cancels that. */
  after(ms: number, listener: () => void): () => void {
    const cancel = (): void => {
      clearTimeout(timer);
      this.waits.delete(fire);
    };
    const fire = (): void => {
      cancel();
      listener();
    };
    const timer = setTimeout(fire, this.signal.aborted ? 0 : Math.min(ms, 2 ** 31 - 1));
    this.waits.add(fire);
    return cancel;
  }

  /**
   * Like `after`, for waiting on the server. The time in which we were busy, parsing a large map for instance,
   * is not the server's, so it is given back, up to a bound.
   */
  deadline(listener: () => void, ms = this.timeoutMs): () => void {
    const start = performance.now();
    const idleAtStart = performance.eventLoopUtilization().idle;
    const look = (): void => {
      const idle = performance.eventLoopUtilization().idle - idleAtStart;
      const left = Math.min(0.9 * ms - idle, MOST_STRETCH * ms - (performance.now() - start));
      if (left > 0 && !this.signal.aborted) cancel = this.after(left + 1, look);
      else listener();
    };
    let cancel = this.after(ms, look);
    return () => cancel();
  }

  async pause(ms: number): Promise<void> {
    await new Promise<void>((resolve) => this.after(ms, resolve));
    this.signal.throwIfAborted();
  }
}
