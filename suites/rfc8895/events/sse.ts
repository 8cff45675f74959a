import { isUtf8 } from 'node:buffer';
import { createParser, type EventSourceParser } from 'eventsource-parser';

export interface ServerEvent {
  /** Undefined if the event has no event field. */
  name?: string;
  data: string;
  /** False if its bytes were not UTF-8. */
  wellEncoded: boolean;
}

export type Item = ServerEvent | { comment: string };

const LF = 0x0a;
const CR = 0x0d;
const KEPT_OF_UNFINISHED = 2 ** 16;

/** Splits an event field at its last comma, since a multipart type can have one in a parameter. */
export function splitEventName(name: string): { type: string; dataId?: string } {
  const comma = name.lastIndexOf(',');
  const quoted = name.includes('"', comma);
  if (comma < 0 || quoted) return { type: name.trim() };
  return { type: name.slice(0, comma).trim(), dataId: name.slice(comma + 1).trim() };
}

/** Turns bytes into events and comments, wherever the chunks are cut. */
export class EventReader {
  /** The bytes held for an event that has not ended. */
  pending = 0;
  private readonly parser: EventSourceParser;
  private partial: Buffer[] = [];
  private items: Item[] = [];
  /** The start of the whole lines since the last blank one, comments aside. */
  private openLines = '';
  private afterCr = false;
  private started = false;
  private wellEncoded = true;

  constructor() {
    this.parser = createParser({
      onEvent: ({ event, data }) =>
        this.items.push({ name: event, data, wellEncoded: this.wellEncoded || !data.includes('\uFFFD') }),
      onComment: (comment) => this.items.push({ comment }),
    });
  }

  /** The start of an event that has begun and not ended. */
  get unfinished(): string {
    const partial = Buffer.concat(this.partial.slice(0, 64)).toString('utf8', 0, KEPT_OF_UNFINISHED);
    return this.openLines + partial;
  }

  /** The parser gets whole lines that end in LF: it would hold a final CR back, and the event with it. */
  feed(chunk: Buffer): Item[] {
    const end = Math.max(chunk.lastIndexOf(LF), chunk.lastIndexOf(CR)) + 1;
    this.pending += chunk.length;
    if (end === 0) {
      this.partial.push(chunk);
      return [];
    }
    const lines = Buffer.concat([...this.partial, chunk.subarray(0, end)]);
    this.partial = end < chunk.length ? [chunk.subarray(end)] : [];
    this.wellEncoded &&= isUtf8(lines);
    let text = lines.toString('utf8', this.afterCr && lines[0] === LF ? 1 : 0);
    if (!this.started) text = text.replace(/^\uFEFF/, '');
    this.afterCr = lines.at(-1) === CR;
    this.started = true;
    if (lines.includes(CR)) text = text.replace(/\r\n?/g, '\n');
    this.parser.feed(text);
    this.keepOpenLines(text);
    const items = this.items;
    this.items = [];
    if (items.some((item) => 'data' in item)) this.pending = chunk.length - end;
    return items;
  }

  private keepOpenLines(text: string): void {
    const blank = text.lastIndexOf('\n\n');
    if (blank >= 0 || text.startsWith('\n')) this.openLines = '';
    if (this.openLines.length >= KEPT_OF_UNFINISHED) return;
    const start = blank >= 0 ? blank + 2 : 0;
    this.openLines += text.slice(start, start + KEPT_OF_UNFINISHED).replace(/^(:.*)?\n/gm, '');
  }
}
