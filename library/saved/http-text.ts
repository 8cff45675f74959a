// HTTP messages with their headers, as `curl -i` saves them or a person pastes them.
import { headerValues } from '../../harness/index.ts';
import { Passage, type Saved, SavedMessage, type SavedPair } from '../../harness/saved/index.ts';
import { UsageError } from '../settings/usage.ts';
import { dedented, endOfHead, type Head, headOf, indentOf, isBlank, isStartLine } from './heads.ts';
import { inPairs } from './pairs.ts';

/** curl puts no line end between a body and the next response. */
const GLUED = /[^\s"](HTTP\/\d(?:\.\d)? \d{3}[\w -]{0,60})$/;

function* unglued(lines: Iterable<Passage>): Generator<Passage> {
  for (const line of lines) {
    const next = GLUED.exec(line.text.slice(-100))?.[1];
    if (next === undefined) yield line;
    else yield* [line.slice(0, -next.length), line.slice(line.text.length - next.length)];
  }
}

/** Without the sizes of the chunks, which `curl --raw` keeps. Undefined if the text is not in chunks. */
function unchunked(body: Passage, encoding?: 'latin1'): Passage | undefined {
  const size = /([\da-f]+)[^\r\n]{0,100}\r\n/iy;
  const chunks: Passage[] = [];
  for (let at = 0; at < body.text.length; ) {
    size.lastIndex = at;
    const [line = '', hex] = size.exec(body.text) ?? [];
    if (hex === undefined) return undefined;
    const bytes = Number.parseInt(hex, 16);
    if (bytes === 0) break;
    const start = at + line.length;
    const { length } = Buffer.from(body.text.slice(start, start + bytes), encoding).toString(encoding, 0, bytes);
    chunks.push(body.slice(start, start + length));
    at = start + length + 2;
  }
  return chunks.length > 0 ? Passage.join(chunks, '') : undefined;
}

function assertDecoded({ headers = [], start }: Head, { text }: Passage): void {
  const [coding] = headerValues(headers, 'content-encoding');
  if (!coding || coding === 'identity' || /^\s*($|[[{:]|--|event:|data:)/.test(text.slice(0, 200))) return;
  const { file, line } = start.positionAt(0);
  throw new UsageError(`${file}:${line}: the body is still coded with ${coding}.`, 'Save it with curl --compressed.');
}

/** Lines that are not indented keep their ends, which count in a multipart body. */
function bodyOf(file: Passage, lines: Line[], indent: number, fallback: Passage): Passage {
  const [first] = lines;
  const last = lines.at(-1);
  if (!first || !last) return fallback.replacedBy('');
  if (indent === 0) return file.slice(first.offset, last.offset + last.text.length);
  return Passage.join(
    lines.map((line) => dedented(line, indent)),
    '\n',
  );
}

type Line = Passage & { offset: number };

function linesOf(file: Passage): Line[] {
  let offset = 0;
  return [...unglued(file.lines())].map((line) => {
    const placed = Object.assign(line, { offset });
    offset += line.text.length;
    offset += /^(\r\n?|\n)?/.exec(file.text.slice(offset, offset + 2))?.[0].length ?? 0;
    return placed;
  });
}

/** `curl -I` and `curl -D` save a head alone, and `curl -v` does not show the body of a request. */
function announcesBody({ headers = [], status = 200, method }: Head): boolean {
  const [length] = headerValues(headers, 'content-length');
  if (method) return Number(length) > 0;
  const mayBeBare = status === 204 || (status >= 300 && status < 400);
  return length !== '0' && !mayBeBare && headerValues(headers, 'content-type').length > 0;
}

export function httpMessagesIn(file: Passage, encoding: Saved['encoding']): SavedPair[] {
  const lines = linesOf(file);
  const starts = [...lines.keys()].filter((at) => isStartLine(lines[at] as Line));
  // A tool that rewrote the line ends did so in the headers too, which HTTP ends with CRLF.
  const relined = !/^[^\n]*\r\n/.test(file.text.trimStart().slice(0, 2 ** 13));
  const messages = starts.map((start, at) => {
    const end = endOfHead(lines, start);
    const head = headOf(lines.slice(start, end));
    const indent = indentOf(lines[start] as Line);
    const first = lines[end] && isBlank(lines[end] as Line) ? end + 1 : end;
    const body = bodyOf(file, lines.slice(first, starts[at + 1]), indent, head.start);
    const isChunked = headerValues(head.headers ?? [], 'transfer-encoding').includes('chunked');
    const content = (isChunked && unchunked(body, encoding)) || body;
    assertDecoded(head, content);
    const unsaved = content.text.trim() === '' && announcesBody(head);
    return new SavedMessage({ ...head, origin: 'file', content, encoding, unsaved, relined: relined || indent > 0 });
  });
  return inPairs(messages);
}
