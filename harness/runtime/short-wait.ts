import type { Clock } from './clock.ts';

const LEAST_MS = 40;
const SHARE_OF_TIMEOUT = 1 / 40;
const TIMES_THE_SLOWEST = 3;

const idleMs = (): number => performance.eventLoopUtilization().idle;

/**
 * The start of a wait: enough for a server that does right, judged by how it has done so far. That is too little to prove
 * a fault, so a wait ends with it only where a whole wait has shown the same cause before.
 */
export class ShortWait {
  readonly ms: number;
  readonly cancel: () => void;
  isOver = false;
  private readonly idleAtStart = idleMs();

  constructor(
    private readonly clock: Clock,
    onOver?: () => void,
  ) {
    this.ms = Math.round(
      Math.max(LEAST_MS, SHARE_OF_TIMEOUT * clock.timeoutMs, TIMES_THE_SLOWEST * clock.slowestEventMs),
    );
    this.cancel = clock.deadline(() => {
      this.isOver = true;
      onOver?.();
    }, this.ms);
  }

  /** Call it when what was awaited has come. The time in which we were busy is not the server's. */
  came(): void {
    this.clock.slowestEventMs = Math.max(this.clock.slowestEventMs, idleMs() - this.idleAtStart);
  }
}
