import type { JsonObject, Kind, Recorder } from '../../../harness/index.ts';
import { Blocked, isObject, parseMediaType, setMember, show } from '../../../harness/index.ts';
import { type JsonContent, parseBody, unknownKind } from '../../rfc7285/index.ts';
import { MULTIPART } from './media-types.ts';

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
export function readParts(text: string, contentType: string, recorder: Recorder): JsonObject {
  const { boundary } = parseMediaType(contentType).parameters;
  const parts = boundary === undefined ? undefined : splitParts(text, boundary);
  if (!parts?.length) {
    const expected = 'a boundary parameter, at least one part, and a closing boundary';
    throw recorder.fatal(RULE, { message: 'the data is not a multipart body', expected, actual: show(text) });
  }
  const byId: JsonObject = {};
  for (const [index, { contentId, body }] of parts.entries()) {
    if (!contentId || Object.hasOwn(byId, contentId)) {
      const message = `part ${index + 1} ${contentId ? `repeats the Content-ID ${show(contentId)}` : 'has no Content-ID'}`;
      throw recorder.fatal(RULE, { message, expected: 'a Content-ID of its own' });
    }
    const { json } = parseBody(Buffer.from(body), recorder, { notJson: RULE });
    if (!isObject(json)) {
      throw recorder.fatal(RULE, { message: `part ${show(contentId)} is no JSON object`, actual: show(json) });
    }
    setMember(byId, contentId, json);
  }
  return byId;
}

/** Any multipart resource that no later RFC of ours defines. Its data is the JSON of its parts. */
export const multipart: Kind<JsonContent> = {
  ...unknownKind,
  mediaType: MULTIPART,
  parse(body, { recorder, contentType = '' }) {
    if (parseMediaType(contentType).type !== MULTIPART)
      throw new Blocked('rfc7285/8.3.3/media-type', recorder.resource);
    return { json: readParts(body.toString(), contentType, recorder) };
  },
};
