const LARGE = 16 * 2 ** 20;

export interface Ticket {
  /** Call it with the bytes held so far. If it gives a promise, read on only after that. */
  holding: (bytes: number) => Promise<void> | undefined;
  release: () => void;
}

/** Lets one body or event at a time grow large, so that eight endless ones cost the memory of one. */
export class Bulk {
  private queue: Promise<void> = Promise.resolve();

  ticket(): Ticket {
    let leave: (() => void) | undefined;
    const release = (): void => {
      leave?.();
      leave = undefined;
    };
    const holding = (bytes: number): Promise<void> | undefined => {
      if (bytes <= LARGE) release();
      if (bytes <= LARGE || leave) return undefined;
      const turn = this.queue;
      const left = new Promise<void>((resolve) => {
        leave = resolve;
      });
      this.queue = turn.then(() => left);
      return turn;
    };
    return { holding, release };
  }
}
