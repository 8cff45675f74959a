// Takes a MIME multipart body apart (RFC 2046, 5.1.1). It judges nothing, and says what was irregular.
import type { HeaderList } from '../../schemas/result.ts';
import { OverLimit } from '../verdicts/outcomes.ts';
import { headerValues } from './messages.ts';

export const MAX_PARTS = 100;
export const MAX_PART_HEAD_BYTES = 2 ** 16;

const CR = 13;
const LF = 10;
/** Blanks after a delimiter are looked at this far. */
const LONGEST_PADDING = 1000;
const STRUCTURED = /^content-(type|id|transfer-encoding)$/i;
/** Between these marks, a round bracket starts no comment. */
const CLOSERS: Record<string, string> = { '"': '"', '<': '>' };

export interface BodyPart {
  /** Unfolded. Those that MIME gives a structure have no comments. */
  headers: HeaderList;
  /** Without its transfer encoding. */
  body: Buffer;
  /** A transfer encoding that MIME does not define, and that `body` still has. */
  unknownEncoding?: string;
}

/** What a reader can bear, and a writer must not send. */
export type Irregularity = 'not closed' | 'bare line feed' | 'padding' | 'no empty line';

export interface MultipartBody {
  parts: BodyPart[];
  irregularities: Set<Irregularity>;
}

interface Delimiter {
  /** With the line end before it, and with its own. */
  start: number;
  end: number;
  closes: boolean;
}

function* delimitersIn(body: Buffer, boundary: string, seen: Set<Irregularity>): Generator<Delimiter> {
  const dashes = Buffer.from(`--${boundary}`, 'latin1');
  const onNewLine = Buffer.from(`\n--${boundary}`, 'latin1');
  const next = (from: number): number => {
    const found = body.indexOf(onNewLine, from);
    return found < 0 ? -1 : found + 1;
  };
  for (let at = body.subarray(0, dashes.length).equals(dashes) ? 0 : next(0); at >= 0; at = next(at)) {
    const after = at + dashes.length;
    const rest = /^(--)?([ \t]*)(\r?\n|\r?$)/.exec(body.toString('latin1', after, after + LONGEST_PADDING));
    if (!rest) continue;
    const [line, closing, padding, lineEnd] = rest;
    const bareBefore = at > 0 && body[at - 2] !== CR;
    if (padding) seen.add('padding');
    if (bareBefore || lineEnd === '\n') seen.add('bare line feed');
    yield { start: Math.max(0, at - (bareBefore ? 1 : 2)), end: after + line.length, closes: closing !== undefined };
  }
}

function fromQuotedPrintable(body: Buffer): Buffer {
  const text = body
    .toString('latin1')
    .replace(/=(?:[ \t]*\r?\n|([\da-f]{2}))/gi, (_, hex) => (hex ? String.fromCharCode(Number.parseInt(hex, 16)) : ''));
  return Buffer.from(text, 'latin1');
}

function decoded(headers: HeaderList, body: Buffer): BodyPart {
  const [encoding = 'binary'] = headerValues(headers, 'content-transfer-encoding').map((name) => name.toLowerCase());
  if (encoding === 'base64') return { headers, body: Buffer.from(body.toString('latin1'), 'base64') };
  if (encoding === 'quoted-printable') return { headers, body: fromQuotedPrintable(body) };
  return ['7bit', '8bit', 'binary'].includes(encoding)
    ? { headers, body }
    : { headers, body, unknownEncoding: encoding };
}

/** A comment stands in round brackets, and can hold others (RFC 2045, 5.1). One that never ends is kept. */
function withoutComments(value: string): string {
  let kept = '';
  let depth = 0;
  let closer: string | undefined;
  for (const [token] of value.matchAll(/\\?./gs)) {
    if (closer) {
      kept += token;
      if (token === closer) closer = undefined;
    } else if (token === '(') depth++;
    else if (depth === 0) {
      kept += token;
      closer = CLOSERS[token];
    } else if (token === ')') depth--;
  }
  return depth === 0 ? kept : value;
}

function tidied([name, value]: [string, string]): [string, string] {
  const unfolded = value.replace(/\r?\n/g, '');
  return [name, (STRUCTURED.test(name) && unfolded.includes('(') ? withoutComments(unfolded) : unfolded).trim()];
}

function partIn(bytes: Buffer, sender: string, seen: Set<Irregularity>): BodyPart {
  const headers: HeaderList = [];
  let at = 0;
  while (at < bytes.length) {
    const found = bytes.indexOf(LF, at);
    const end = found < 0 ? bytes.length : found + 1;
    const line = bytes.toString('latin1', at, Math.min(end, at + MAX_PART_HEAD_BYTES));
    const last = headers.at(-1);
    const name = /^([\w!#$%&'*+.^`|~-]+)[ \t]*:/.exec(line);
    const isEmpty = line === '\n' || line === '\r\n';
    if (name) headers.push([name[1] as string, line.slice(name[0].length)]);
    else if (last && /^[ \t]/.test(line)) last[1] += line;
    else if (!isEmpty) {
      seen.add('no empty line');
      break;
    }
    if (end > MAX_PART_HEAD_BYTES)
      throw new OverLimit(`${sender} sent a part with more than our limit of ${MAX_PART_HEAD_BYTES} bytes of headers.`);
    if (found >= 0 && bytes[found - 1] !== CR) seen.add('bare line feed');
    at = end;
    if (isEmpty) break;
  }
  return decoded(headers.map(tidied), bytes.subarray(at));
}

/** There are no parts if no line of the body is a delimiter. `sender` is named if the body is past a limit of ours. */
export function splitMultipart(body: Buffer, boundary: string, sender: string): MultipartBody {
  const irregularities = new Set<Irregularity>();
  const parts: BodyPart[] = [];
  const add = (bytes: Buffer): void => {
    if (parts.length === MAX_PARTS) throw new OverLimit(`${sender} sent more than our limit of ${MAX_PARTS} parts.`);
    parts.push(partIn(bytes, sender, irregularities));
  };
  let open: number | undefined;
  for (const { start, end, closes } of delimitersIn(body, boundary, irregularities)) {
    if (open !== undefined) add(body.subarray(open, Math.max(open, start)));
    if (closes) return { parts, irregularities };
    open = end;
  }
  irregularities.add('not closed');
  // A last delimiter that lacks only its dashes opens no part.
  const rest = body.subarray(open ?? body.length);
  if (rest.length > LONGEST_PADDING || rest.toString().trim() !== '') add(rest);
  return { parts, irregularities };
}

/** The boundary of the first line that looks like a delimiter, for a body whose Content-Type does not tell. */
export function boundaryIn(body: Buffer): string | undefined {
  return /^--(\S.{0,199})\r?\n[\w-]+[ \t]*:/m.exec(body.toString('latin1', 0, MAX_PART_HEAD_BYTES))?.[1]?.trimEnd();
}
