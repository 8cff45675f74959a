// The first line and the headers of an HTTP message in a text.
import { NOWHERE, type Passage, type Saved } from '../../harness/saved/index.ts';
import type { HeaderList } from '../../schemas/result.ts';

const REQUEST_LINE = /^(GET|POST|PUT|DELETE|HEAD|OPTIONS|PATCH|CONNECT) +(\S+) +HTTP\/\d(?:\.\d)?\s*$/;
const STATUS_LINE = /^HTTP\/\d(?:\.\d)? +(\d{3})(?: .*)?$/;
/** In a draft, a line of prose can start like a status line. */
const PLAIN_STATUS_LINE = /^HTTP\/\d(?:\.\d)? +\d{3}(?: [\w ()'-]*)?\s*$/;
/** Authors leave the version out. */
const SHORT_REQUEST_LINE = /^(GET|POST) +((?:\/|https?:)\S*)\s*$/;
const HEADER = /^([\w!#$%&'*+.^`|~-]+):(.*)$/;

export const EVENT_LINE = /^(?:event|data):/;

export const indentOf = ({ text }: Passage): number => text.length - text.trimStart().length;
export const isBlank = ({ text }: Passage): boolean => text.trim() === '';

export function isStartLine({ text }: Passage): boolean {
  const line = text.length < 2 ** 13 ? text.trimStart() : '';
  return REQUEST_LINE.test(line) || STATUS_LINE.test(line);
}

export function startsExample({ text }: Passage): boolean {
  const line = text.length < 2 ** 13 ? text.trimStart() : '';
  return [REQUEST_LINE, SHORT_REQUEST_LINE, PLAIN_STATUS_LINE].some((pattern) => pattern.test(line));
}

export function dedented(line: Passage, indent: number): Passage {
  return indent === 0 ? line : line.slice(Math.min(indent, indentOf(line)));
}

export type Head = Pick<Saved, 'start' | 'side' | 'headers' | 'typeLine' | 'method' | 'url' | 'status'>;

function urlOf(target: string, headers: HeaderList): URL | undefined {
  const host = headers.find(([name]) => name.toLowerCase() === 'host')?.[1];
  const base = host && URL.canParse(`http://${host}/`) ? `http://${host}/` : NOWHERE.href;
  return URL.canParse(target, base) ? new URL(target, base) : undefined;
}

/** `lines` are the first line and the headers. A line that stands further in, or after a backslash, goes on with a header. */
export function headOf([first, ...lines]: Passage[]): Head {
  const start = (first as Passage).trim();
  const headers: HeaderList = [];
  let typeLine: Passage | undefined;
  let indent = Number.POSITIVE_INFINITY;
  for (const line of lines) {
    const last = headers.at(-1);
    const [, name, value = ''] = HEADER.exec(line.text.trim()) ?? [];
    if (last && (indentOf(line) > indent + (name ? 1 : 0) || (/[\\,;]$/.test(last[1]) && !name)))
      last[1] = `${last[1].replace(/ ?\\$/, '')} ${line.text.trim()}`;
    else if (name) {
      indent = indentOf(line);
      headers.push([name, value.trim()]);
      if (name.toLowerCase() === 'content-type') typeLine ??= line.trim();
    }
  }
  const [, method, target = ''] = REQUEST_LINE.exec(start.text) ?? SHORT_REQUEST_LINE.exec(start.text) ?? [];
  if (method) return { start, side: 'request', headers, typeLine, method, url: urlOf(target, headers) };
  return { start, side: 'response', headers, typeLine, status: Number(STATUS_LINE.exec(start.text)?.[1]) };
}

/** The index of the line after the headers. A body can follow them with no blank line. */
export function endOfHead(lines: Passage[], start: number): number {
  let at = start + 1;
  const isHeader = (line?: Passage): boolean =>
    line !== undefined && !isBlank(line) && !/^\s*([{[]|--|event:|data:)/.test(line.text) && !isStartLine(line);
  while (isHeader(lines[at])) at++;
  return at;
}
