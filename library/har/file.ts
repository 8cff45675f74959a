import { closeSync, openSync, writeSync } from 'node:fs';
import {
  type LoggedExchange,
  type LoggedRequest,
  maskerFor,
  type Options,
  type TrafficLog,
} from '../../harness/index.ts';
import { tool } from '../../schemas/tool.ts';
import { causeOf } from '../files/json-file.ts';
import { UsageError } from '../settings/usage.ts';
import { HarEntry, type Masking } from './entry.ts';

const START = `{"log":{"version":"1.2","creator":${JSON.stringify(tool)},"entries":[`;
const END = '\n]}}\n';

/** Writes each exchange when it ends. The file is whole after each, so a run that is killed leaves one that can be read. */
export class HarFile implements TrafficLog {
  private readonly file: number;
  private readonly masking: Masking;
  private readonly open = new Set<HarEntry>();
  /** Where the last entry ends. */
  private position = 0;
  private separator = '\n';
  private failure?: unknown;

  constructor(
    private readonly path: string,
    options: Options,
  ) {
    this.masking = { mask: maskerFor(options), given: options.headers };
    try {
      this.file = openSync(path, 'w');
      this.append([START]);
    } catch (error) {
      throw new UsageError(`Cannot write the --har file ${path}: ${causeOf(error)}.`);
    }
  }

  begin(request: LoggedRequest): LoggedExchange {
    const entry = new HarEntry(request, this.masking);
    this.open.add(entry);
    return {
      respond: (head, version) => entry.respond(head, version),
      data: (bytes) => {
        if (this.open.has(entry)) this.guarded(() => entry.add(bytes));
      },
      end: (trouble) => this.finish(entry, trouble),
    };
  }

  /** Gives a warning if the file lacks something. */
  close(): string | undefined {
    for (const entry of this.open) this.finish(entry, 'the run ended first');
    closeSync(this.file);
    return this.failure ? `The --har file ${this.path} is incomplete: ${causeOf(this.failure)}.` : undefined;
  }

  private finish(entry: HarEntry, trouble?: string): void {
    if (!this.open.delete(entry)) return;
    this.guarded(() => this.append([this.separator], entry.pieces(trouble)));
    this.separator = ',\n';
    entry.close();
  }

  /** A full disk must not look like a fault of the server. */
  private guarded(write: () => void): void {
    try {
      if (!this.failure) write();
    } catch (error) {
      this.failure = error;
    }
  }

  private append(...parts: Iterable<string | Buffer>[]): void {
    for (const part of parts) for (const piece of part) this.position += this.write(piece);
    this.write(END);
  }

  private write(piece: string | Buffer): number {
    const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
    let written = 0;
    while (written < bytes.length)
      written += writeSync(this.file, bytes, written, bytes.length - written, this.position + written);
    return written;
  }
}
