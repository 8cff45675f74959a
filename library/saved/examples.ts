// Finds the examples in the text of an RFC or an Internet-Draft.
import { Passage, SavedMessage, type SavedPair } from '../../harness/saved/index.ts';
import { eventsAt, jsonAt, multipartAt, type Stretch } from './example-bodies.ts';
import { EVENT_LINE, endOfHead, headOf, isBlank, startsExample } from './heads.ts';
import { linesAcrossPages, PAGE_BREAK } from './pages.ts';
import { inPairs } from './pairs.ts';

const HEADING = /^(\d+|Appendix [A-Z]|[A-Z])(\.\d+)*\.\s+\S/;
const STREAM = 'text/event-stream';

interface Example {
  message?: SavedMessage;
  /** The index of the line after it. */
  end: number;
}

function nextWithText(lines: Passage[], start: number): number {
  let at = start;
  while (lines[at] && isBlank(lines[at] as Passage)) at++;
  return at;
}

/** A page can end between two headers, and some authors leave a line blank there. */
function headAt(lines: Passage[], start: number): { lines: Passage[]; end: number } {
  let end = endOfHead(lines, start);
  for (;;) {
    const next = nextWithText(lines, end);
    const header = lines[end]?.text === PAGE_BREAK ? /^\s*(?!event:|data:)[\w-]+: / : /^\s*(Content-\w+|Accept|Host): /;
    if (!header.test(lines[next]?.text ?? '')) break;
    end = endOfHead(lines, next);
  }
  return { lines: lines.slice(start, end).filter((line) => !isBlank(line)), end };
}

function bodyAt(lines: Passage[], afterHead: number): Stretch | undefined {
  const at = nextWithText(lines, afterHead);
  const text = lines[at]?.text.trim() ?? '';
  if (/^([{[](?![A-Za-z])|\.\.\.|<[^<>]*>$)/.test(text)) return jsonAt(lines, at);
  if (/^--[^-\s]/.test(text)) return multipartAt(lines, at);
  return EVENT_LINE.test(text) || text.startsWith(':') ? eventsAt(lines, at) : undefined;
}

function httpAt(lines: Passage[], start: number): Example {
  const written = headAt(lines, start);
  const head = headOf(written.lines);
  const body = head.method === 'GET' ? undefined : bodyAt(lines, written.end);
  // An example can show the head alone, and leave all of the body out.
  const hasBody = head.typeLine !== undefined && !head.typeLine.text.includes(STREAM);
  const content = body?.content ?? head.start.replacedBy(hasBody ? '...' : '');
  return {
    message: new SavedMessage({ ...head, origin: 'example', content, relined: true }),
    end: body?.end ?? written.end,
  };
}

function looseEventsAt(lines: Passage[], at: number): Example {
  const { content, end } = eventsAt(lines, at);
  const saved = { origin: 'example' as const, start: content, content, type: STREAM, continued: true };
  // A text on the syntax of events has some that are not ALTO's.
  return { message: /^event: *[\w-]+\/\S/m.test(content.text) ? new SavedMessage(saved) : undefined, end };
}

const ENTRY = /^\s*"[^"]+"\s*:\s*\{\s*"(uri|media-type)"\s*:/;

/** Other JSON with no head can be a patch, or a mere part of a message. An IRD, and a list of its entries, cannot. */
function directoryAt(lines: Passage[], at: number): Example {
  const { content, end } = jsonAt(lines, at);
  const isEntries = ENTRY.test(content.text);
  const isWhole = /^\s*\{/.test(content.text) && /"resources"\s*:\s*\{/.test(content.text);
  if (!(isEntries || isWhole) || !content.text.includes('"media-type"')) return { end };
  const last = content.slice(content.text.length);
  const pieces = [content.trim().replacedBy('{... "resources": {'), content, last.replacedBy('\n... }}')];
  const saved = { start: content.trim(), content: isEntries ? Passage.join(pieces, '') : content, type: 'directory' };
  return { message: new SavedMessage({ ...saved, origin: 'example' }), end };
}

function exampleAt(lines: Passage[], at: number): Example | undefined {
  const line = lines[at] as Passage;
  const text = line.text.trim();
  if (startsExample(line)) return httpAt(lines, at);
  if (at > 0 && !isBlank(lines[at - 1] as Passage) && !/^\s*(~~~|```)/.test(lines[at - 1]?.text ?? ''))
    return undefined;
  if (text.startsWith('event:')) return looseEventsAt(lines, at);
  return /^(\{|"[^"]+"\s*:\s*\{)/.test(text) ? directoryAt(lines, at) : undefined;
}

/** Each example stands by itself. Only a response goes with the request before it, if that is in the same section. */
export function examplesIn(file: Passage): SavedPair[][] {
  const lines = linesAcrossPages(file);
  const sections: SavedMessage[][] = [[]];
  for (let at = 0; at < lines.length; ) {
    if (HEADING.test((lines[at] as Passage).text)) sections.push([]);
    const { message, end = 0 } = exampleAt(lines, at) ?? {};
    if (message) sections.at(-1)?.push(message);
    at = Math.max(end, at + 1);
  }
  return sections.flatMap(inPairs).map((pair) => [pair]);
}
