import type { RequirementId } from '../../../harness/index.ts';
import { type Blocked, ShortWait } from '../../../harness/index.ts';
import { IncomingStream } from './incoming-stream.ts';

interface Waiting {
  ms?: number;
  tolerant?: boolean;
}

/** Lets a check wait for what comes on a stream. */
export abstract class AwaitedStream extends IncomingStream {
  /** False if the wait is over first, or the stream is. With `tolerant`, it is for the caller to look at `disturbance`. */
  async until(holds: () => boolean, { ms, tolerant }: Waiting = {}): Promise<boolean> {
    let late = false;
    let since = performance.now();
    let wake = (): void => {};
    const listener = (): void => wake();
    const expire = (): void => {
      late = this.heldBackAt < since || this.session.clock.signal.aborted;
      since = performance.now();
      if (!late) cancel = this.session.clock.deadline(expire, ms);
      wake();
    };
    let cancel = this.session.clock.deadline(expire, ms);
    this.listeners.add(listener);
    try {
      for (;;) {
        this.assertSound(true);
        if (holds()) return true;
        this.assertSound(tolerant);
        if (late || this.ended || this.disturbance) return false;
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    } finally {
      cancel();
      this.listeners.delete(listener);
    }
  }

  /** The failure of one of these rules on this service, if the run has one. */
  knownFailure(...rules: RequirementId[]): Blocked | undefined {
    return this.session.observations.failureAmong(rules, [this.service.id]);
  }

  /** Like `until`, for what one of `rules` demands. Once that has failed, here or in another check, it gives up early. */
  async untilDue(rules: RequirementId[], holds: () => boolean, waiting: Waiting = {}): Promise<boolean> {
    const { clock } = this.session;
    let cancelLook = (): void => {};
    const look = (): void => {
      this.wake();
      if (!clock.signal.aborted) cancelLook = clock.after(shortWait.ms, look);
    };
    const shortWait = new ShortWait(clock, look);
    const isFutile = (): boolean => shortWait.isOver && !this.isMidEvent && this.knownFailure(...rules) !== undefined;
    try {
      await this.until(() => holds() || isFutile(), waiting);
      if (holds()) shortWait.came();
      return holds();
    } finally {
      shortWait.cancel();
      cancelLook();
    }
  }
}
