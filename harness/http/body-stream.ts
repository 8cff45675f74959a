import { Readable } from 'node:stream';

/** A body as it arrives. Unlike a plain stream, it gives what came before an error, and only then the error. */
export class BodyStream extends Readable {
  private whole = false;
  private failure?: Error;

  /** `abandon` is called if the reader leaves before the end. */
  constructor(private readonly source: { resume: () => void; abandon: () => void }) {
    super({ highWaterMark: 2 ** 16 });
    // Whoever reads the body sees its errors; one that nobody reads must not end the process.
    this.on('error', () => {});
  }

  complete(): void {
    this.whole = true;
    this.push(null);
  }

  /** All of the body, if it has come already. That spares most answers the cost of streaming. */
  takeWhole(): Buffer | undefined {
    if (!this.whole || this.destroyed) return undefined;
    return this.read(this.readableLength) ?? Buffer.alloc(0);
  }

  fail(error: Error): void {
    if (this.whole) return;
    this.failure ??= error;
    if (this.readableLength === 0) this.destroy(this.failure);
  }

  override read(size?: number): Buffer | null {
    const bytes = super.read(size);
    if (this.failure && this.readableLength === 0) setImmediate(() => this.destroy(this.failure));
    return bytes;
  }

  override _read(): void {
    if (!this.whole) this.source.resume();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    if (!this.whole) this.source.abandon();
    done(error);
  }
}
