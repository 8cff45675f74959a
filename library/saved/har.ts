// The exchanges of a HAR file. Each body stands in a JSON string, into which its findings lead.
import { isUtf8 } from 'node:buffer';
import { headerValues, member } from '../../harness/index.ts';
import type { Saved, SavedPair } from '../../harness/saved/index.ts';
import { lastAtMost, locate, Passage, SavedMessage } from '../../harness/saved/index.ts';
import type { HeaderList } from '../../schemas/result.ts';

const SIDES = { request: 'request/postData/text', response: 'response/content/text' };

/** The text of the string that starts at the quote, in which an escape takes more room than its character. */
function inString(file: Passage, text: string, quoteAt: () => number): Passage {
  let escapes: { offsets: number[]; extra: number[] } | undefined;
  const findEscapes = (start: number): NonNullable<typeof escapes> => {
    const found = { offsets: [0], extra: [0] };
    const token = /\\u....|\\.|"/g;
    token.lastIndex = start;
    let extra = 0;
    for (let match = token.exec(file.text); match && match[0] !== '"'; match = token.exec(file.text)) {
      extra += match[0].length - 1;
      found.offsets.push(token.lastIndex - start - extra);
      found.extra.push(extra);
    }
    return found;
  };
  return new Passage(text, (offset) => {
    const start = quoteAt() + 1;
    escapes ??= findEscapes(start);
    return file.positionAt(start + offset + (escapes.extra[lastAtMost(escapes.offsets, offset)] as number));
  });
}

function headersOf(message: unknown, mimeType: unknown): HeaderList {
  const given = member(message, 'headers');
  const headers = (Array.isArray(given) ? given : []).map((header): HeaderList[number] => [
    String(member(header, 'name')),
    String(member(header, 'value')),
  ]);
  // Some tools leave the headers out, and keep only the type.
  const lacksType = headerValues(headers, 'content-type').length === 0 && /^\w+\/\S/.test(String(mimeType));
  return lacksType && headers.length === 0 ? [['Content-Type', String(mimeType)]] : headers;
}

export function harPairs(file: Passage, entries: unknown[]): SavedPair[] {
  const paths = entries.flatMap((_, at) => Object.values(SIDES).map((path) => `/log/entries/${at}/${path}`));
  let find: ReturnType<typeof locate> | undefined;
  const spotOf = (path: string): ReturnType<ReturnType<typeof locate>> => {
    find ??= locate(file.text, paths);
    return find(path);
  };
  const messageOf = (entry: unknown, at: number, side: keyof typeof SIDES): SavedMessage | undefined => {
    const message = member(entry, side);
    const body = member(message, side === 'request' ? 'postData' : 'content');
    const given = member(body, 'text');
    const status = side === 'response' ? Number(member(message, 'status')) : undefined;
    if (!message || (status !== undefined && !(status >= 200))) return undefined;
    const headers = headersOf(message, member(body, 'mimeType'));
    // Our own files say where a response was cut off. Only a stream is of use then.
    const isCut = side === 'response' && /^The response is not whole/.test(String(member(entry, 'comment')));
    const isStream = headerValues(headers, 'content-type').join().includes('event-stream');
    const wasDropped =
      side === 'request'
        ? typeof given !== 'string' && member(message, 'method') === 'POST' && member(message, 'bodySize') !== 0
        : (typeof given !== 'string' && status === 200) || (!given && Number(member(body, 'size')) > 0);
    const start = new Passage('', () => file.positionAt(spotOf(`/log/entries/${at}/${side}`).offset));
    const url = String(member(entry, 'request', 'url'));
    const saved: Omit<Saved, 'content'> = {
      origin: 'recording',
      start,
      side,
      headers,
      status,
      unsaved: wasDropped || (isCut && !isStream),
      ...(side === 'request' && { method: String(member(message, 'method')).toUpperCase() }),
      url: URL.canParse(url) ? new URL(url) : undefined,
    };
    if (typeof given !== 'string') return new SavedMessage({ ...saved, content: start });
    const content = inString(file, given, () => spotOf(`/log/entries/${at}/${SIDES[side]}`).valueOffset);
    if (member(body, 'encoding') !== 'base64') return new SavedMessage({ ...saved, content });
    const bytes = Buffer.from(given, 'base64');
    const encoding = isUtf8(bytes) ? undefined : 'latin1';
    return new SavedMessage({ ...saved, content: content.replacedBy(bytes.toString(encoding)), encoding });
  };
  const startOf = (at: number): number => Date.parse(String(member(entries[at], 'startedDateTime'))) || 0;
  return [...entries.keys()]
    .sort((a, b) => startOf(a) - startOf(b))
    .map((at) => ({
      request: messageOf(entries[at], at, 'request'),
      response: messageOf(entries[at], at, 'response'),
    }));
}
