import { memoize } from '../../data/json.ts';
import { MEDIA } from '../../data/protocol.ts';

export interface Event {
  type: string;
  dataId?: string;
  data: Buffer;
}

export function jsonEvent(type: string, message: unknown, dataId?: string): Event {
  return { type, dataId, data: Buffer.from(JSON.stringify(message)) };
}

export function controlEvent(message: object): Event {
  return jsonEvent(MEDIA.control, message);
}

const LINE_LENGTH = 1900;

/** Breaks JSON after a comma outside strings: between top-level members, and wherever a line has grown long. */
function breakLine(text: string, length: number): string[] {
  const lines: string[] = [];
  let start = 0;
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (inString) {
      if (char === '\\') at++;
      else if (char === '"') inString = false;
    } else if (char === '"') inString = true;
    else if (char === '{' || char === '[') depth++;
    else if (char === '}' || char === ']') depth--;
    else if (char === ',' && depth > 0 && (depth === 1 || at - start >= length)) {
      lines.push(text.slice(start, at + 1));
      start = at + 1;
    }
  }
  lines.push(text.slice(start));
  return lines;
}

export function dataLines(data: Buffer, length = LINE_LENGTH): string[] {
  return data
    .toString()
    .split(/\r?\n/)
    .flatMap((line) => breakLine(line, length));
}

export function eventField({ type, dataId }: Event): Buffer {
  return Buffer.from(`event: ${type}${dataId === undefined ? '' : `,${dataId}`}\n`);
}

export function dataFields(lines: string[]): Buffer {
  return Buffer.from(`data: ${lines.join('\ndata: ')}\n\n`);
}

/** Cached, since many streams send the same large answer. */
const framedData = memoize((data: Buffer) => dataFields(dataLines(data)));

export function frame(event: Event): Buffer[] {
  return [eventField(event), framedData(event.data)];
}
