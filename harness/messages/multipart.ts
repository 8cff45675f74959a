import { parseMediaType } from '../http/messages.ts';
import { isObject, type JsonObject, setMember, show } from '../json/values.ts';
import type { Audit } from '../verdicts/expect.ts';
import { parseBody } from './body.ts';

const RULE = 'rfc8895/5.2/multipart-parts';

export interface Part {
  /** Without the angle brackets that MIME puts around it. */
  contentId?: string;
  body: string;
}

/** The parts of a MIME body, or undefined if it is not closed. SSE turns CRLF into LF, so either ends a line. */
export function splitParts(text: string, boundary: string): Part[] | undefined {
  const parts: string[][] = [];
  for (const line of text.split(/\r?\n/)) {
    const bare = line.startsWith('--') ? line.trimEnd() : '';
    if (bare === `--${boundary}--`) return parts.map(toPart);
    if (bare === `--${boundary}`) parts.push([]);
    else parts.at(-1)?.push(line);
  }
  return undefined;
}

function toPart(lines: string[]): Part {
  const blank = lines.findIndex((line) => line.trim() === '');
  const head = lines.slice(0, blank < 0 ? lines.length : blank).join('\n');
  const contentId = /^content-id[ \t]*:(.*)$/im.exec(head.replace(/\n[ \t]+/g, ' '))?.[1]?.trim();
  return { contentId: contentId?.replace(/^<(.*)>$/, '$1'), body: blank < 0 ? '' : lines.slice(blank + 1).join('\n') };
}

/** The JSON of each part, by Content-ID. */
export function readParts(text: string, contentType: string, audit: Audit): JsonObject {
  const { boundary } = parseMediaType(contentType).parameters;
  const parts = boundary === undefined ? undefined : splitParts(text, boundary);
  if (!parts?.length) {
    const expected = 'a boundary parameter, at least one part, and a closing boundary';
    throw audit.fatal(RULE, { message: 'the data is not a multipart body', expected, actual: show(text) });
  }
  const byId: JsonObject = {};
  for (const [index, { contentId, body }] of parts.entries()) {
    if (!contentId || Object.hasOwn(byId, contentId)) {
      const message = `part ${index + 1} ${contentId ? `repeats the Content-ID ${show(contentId)}` : 'has no Content-ID'}`;
      throw audit.fatal(RULE, { message, expected: 'a Content-ID of its own' });
    }
    const { json } = parseBody(Buffer.from(body), audit, { notJson: RULE });
    if (!isObject(json)) {
      throw audit.fatal(RULE, { message: `part ${show(contentId)} is no JSON object`, actual: show(json) });
    }
    setMember(byId, contentId, json);
  }
  return byId;
}
