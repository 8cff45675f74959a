import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const PIECE = 2 ** 18;

/** Keeps text for later in a file with no name, which is made only when there is any. */
export class Spool {
  private file?: number;

  add(text: string): void {
    if (text === '') return;
    if (this.file === undefined) {
      const path = join(tmpdir(), `alto-conformance-${randomUUID()}`);
      this.file = openSync(path, 'ax+', 0o600);
      unlinkSync(path);
    }
    writeFileSync(this.file, text);
  }

  /** Each piece is good until the next is taken. */
  *pieces(): Generator<Buffer> {
    if (this.file === undefined) return;
    const buffer = Buffer.allocUnsafe(PIECE);
    let position = 0;
    for (;;) {
      const size = readSync(this.file, buffer, 0, PIECE, position);
      if (size === 0) return;
      yield buffer.subarray(0, size);
      position += size;
    }
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }
}
