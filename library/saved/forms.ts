// Tells the form of a file, and takes its messages out.
import { isUtf8 } from 'node:buffer';
import { member } from '../../harness/index.ts';
import { Passage, type Saved, SavedMessage, type SavedPair } from '../../harness/saved/index.ts';
import type { SavedForm } from '../../schemas/validation.ts';
import { decodeText } from '../files/json-file.ts';
import { UsageError } from '../settings/usage.ts';
import { examplesIn } from './examples.ts';
import { harPairs } from './har.ts';
import { dedented, indentOf, isStartLine } from './heads.ts';
import { httpMessagesIn } from './http-text.ts';
import { messagesOfTranscript, startsTranscript } from './transcripts.ts';

export interface Contents {
  form: SavedForm;
  /** Messages to hold against those of the other files. */
  pairs: SavedPair[];
  /** Groups that stand by themselves. */
  apart?: SavedPair[][];
}

/** Bytes that are not UTF-8 may be the server's fault, so they are kept for the readers to see. */
function decode(bytes: Buffer, name: string): { text: string; encoding?: 'latin1' } {
  const isWide = bytes.length % 2 === 0 && (bytes.subarray(0, 2).includes(0) || (bytes[0] ?? 0) >= 0xfe);
  if (isWide || isUtf8(bytes)) {
    try {
      return { text: decodeText(bytes, name) };
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
    }
  }
  return { text: bytes.toString('latin1').replace(/^\u00ef\u00bb\u00bf/, ''), encoding: 'latin1' };
}

function harEntriesIn({ text }: Passage, name: string): unknown[] | undefined {
  if (!/^\s*\{\s*"log"\s*:/.test(text.slice(0, 2 ** 12))) return undefined;
  let entries: unknown;
  try {
    entries = member(JSON.parse(text), 'log', 'entries');
  } catch {
    throw new UsageError(`${name} starts like a HAR file, and is not valid JSON.`, 'It may have been cut short.');
  }
  if (!Array.isArray(entries)) throw new UsageError(`${name} starts like a HAR file, and has no list of "entries".`);
  return entries;
}

/** From its first line on, and without the indentation of that. */
function flushLeft(file: Passage): Passage {
  const start = file.text.length - file.text.trimStart().length;
  const indent = start - (file.text.lastIndexOf('\n', start) + 1);
  if (indent === 0) return file.slice(start);
  const lines = [...file.slice(start - indent).lines()];
  return Passage.join(
    lines.map((line) => dedented(line, Math.max(indent, line.text.trim() === '' ? indentOf(line) : 0))),
    '\n',
  );
}

/** Without the fence of Markdown, if all of it is one block of code. */
function unfenced(file: Passage): Passage {
  const start = /^\s*```\w*\r?\n/.exec(file.text.slice(0, 200))?.[0].length;
  const end = start === undefined ? -1 : file.text.indexOf('\n```', start) + 1;
  return end > 0 && file.text.slice(end).trim() === '```' ? file.slice(start as number, end) : file;
}

function alone(form: SavedForm, content: Passage, details: Partial<Saved>): Contents {
  const response = new SavedMessage({ origin: 'file', start: content.trim(), content, relined: true, ...details });
  return { form, pairs: [{ response }] };
}

function multipartAlone(content: Passage, type = '', encoding?: 'latin1'): Contents {
  const hasBoundary = /;\s*boundary=/i.test(type);
  return alone('multipart', content, { encoding, type: hasBoundary ? type : 'multipart/related' });
}

const DRAFT = /^[ \t]*((GET|POST) \S+ HTTP\/\d|HTTP\/\d\S* \d{3})|Request for Comments|Internet-Draft/m;

/** `type` is what the user says that a body with no headers is. */
export function contentsOf(bytes: Buffer, name: string, type?: string): Contents {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b)
    throw new UsageError(`${name} is compressed with gzip.`, 'Unpack it, or save it with curl --compressed.');
  const { text: decoded, encoding } = decode(bytes, name);
  const file = unfenced(Passage.ofFile(name, decoded));
  const { text } = file;
  const [first = file] = file
    .trim()
    .slice(0, 2 ** 13)
    .lines();
  const entries = harEntriesIn(file, name);
  if (entries) return { form: 'har', pairs: harPairs(file, entries) };
  if (isStartLine(first)) return { form: 'http', pairs: httpMessagesIn(file, encoding) };
  if (startsTranscript(first) && /^(< )?HTTP\/\d/m.test(text))
    return { form: 'http', pairs: httpMessagesIn(messagesOfTranscript(file), encoding) };
  if (/^(event:|data:|id:|retry:|:)/.test(first.text))
    return alone('event stream', flushLeft(file), { encoding, type: 'text/event-stream' });
  const isJson = /^[{["]/.test(first.text);
  if (!isJson && !/^--[^-]/.test(first.text) && DRAFT.test(text))
    return { form: 'draft', pairs: [], apart: examplesIn(file) };
  if (!isJson && /^[ \t]*--\S.*\r?\n[ \t]*content-/im.test(text))
    return multipartAlone(flushLeft(file), type, encoding);
  if (text.trim() === '') throw new UsageError(`${name} is empty.`);
  return alone('body', file, { encoding, type });
}
