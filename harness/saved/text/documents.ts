import { limitPassedBy } from '../../json/peek.ts';
import { outline } from '../../json/repeated-keys.ts';
import { type Mended, mend } from './mend.ts';

/** One JSON text in a body. A multipart body has one for each part. */
export interface Document extends Mended {
  /** Where it stands in the body. Its own offsets count from `start`. */
  start: number;
  end: number;
  /** For a part: its headers, as text. */
  head?: string;
  /** It is past our limits, which its reader will say. */
  tooLarge?: boolean;
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

export function documentAt(body: string, start: number, end: number, omitted?: RegExp): Document {
  // A byte-order mark is for the reader to report.
  const from = body[start] === '\uFEFF' ? start + 1 : start;
  const text = body.slice(from, end);
  const sound = { start: from, end, text, slips: [], omissions: [] };
  if (limitPassedBy(outline(Buffer.from(text)))) return { ...sound, text: undefined, tooLarge: true };
  return isJson(text) ? sound : { start: from, end, ...mend(text, omitted) };
}

/** Finds the JSON in the parts, whatever is wrong with their framing. No line of JSON starts with two dashes. */
export function partsIn(body: string, omitted?: RegExp): Document[] {
  const delimiters = [...body.matchAll(/^--/gm)].map(({ index }) => index);
  return delimiters.flatMap((start, at) => {
    const part = body.slice(start, delimiters[at + 1]).trimEnd();
    const blank = /\n\r?\n/.exec(part);
    const head = part.slice(0, blank?.index);
    if (!blank || /^content-transfer-encoding:\s*(base64|quoted)/im.test(head) || !/^content-/im.test(head)) return [];
    return [{ ...documentAt(body, start + blank.index + blank[0].length, start + part.length, omitted), head }];
  });
}
