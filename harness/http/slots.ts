/** Lets a limited number of tasks run at once, in the order in which they asked. */
export class Slots {
  private readonly most: number;
  private busy = 0;
  private readonly waiting: (() => void)[] = [];

  constructor(private limit: number) {
    this.most = limit;
  }

  async use<T>(task: () => Promise<T>): Promise<T> {
    const leave = await this.enter();
    try {
      return await task();
    } finally {
      leave();
    }
  }

  /** Waits for a slot, and gives the function that frees it. */
  async enter(): Promise<() => void> {
    await new Promise<void>((resolve) => {
      this.waiting.push(resolve);
      this.admit();
    });
    return () => {
      this.busy--;
      this.admit();
    };
  }

  /** Back off quickly and recover slowly, as TCP does. */
  narrow(): void {
    this.limit = Math.max(1, this.limit / 2);
  }

  widen(): void {
    this.limit = Math.min(this.most, this.limit + 1 / this.limit);
    this.admit();
  }

  private admit(): void {
    while (this.busy + 1 <= this.limit && this.waiting.length > 0) {
      this.busy++;
      this.waiting.shift()?.();
    }
  }
}
