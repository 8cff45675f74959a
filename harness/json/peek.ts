import { outline } from './repeated-keys.ts';
import { documentIn } from './salvage.ts';
import { shorten, show } from './values.ts';

/** ALTO needs about five levels. The limit keeps our own recursion, and JSON.stringify, off the end of the stack. */
export const MAX_DEPTH = 1000;

const WORTH_PARSING = 2 ** 16;

/** Text such as [{},{},…] takes twenty times its size once parsed. A map of ten million costs is far below these. */
const MAX_CONTAINERS = 4_000_000;
const MAX_ELEMENTS = 16_000_000;

export function limitPassedBy({ keys, depth, containers, commas }: ReturnType<typeof outline>): string | undefined {
  if (depth > MAX_DEPTH) return `JSON nested deeper than our limit of ${MAX_DEPTH}`;
  if (containers > MAX_CONTAINERS) return `JSON with more than our limit of ${MAX_CONTAINERS} objects and arrays`;
  return commas - keys > MAX_ELEMENTS ? `JSON with more than our limit of ${MAX_ELEMENTS} array elements` : undefined;
}

/** The body as JSON, or undefined. It judges nothing. */
export function peek(body: Buffer): unknown {
  try {
    return limitPassedBy(outline(body)) ? undefined : JSON.parse(body.toString().replace(/^\uFEFF/, ''));
  } catch {
    return undefined;
  }
}

/** The start of a body, for a message. JSON is shown as it is, with no second layer of escapes. */
export function excerpt(body: Buffer): string {
  if (body.length === 0) return 'an empty body';
  const json = body.length <= WORTH_PARSING ? peek(body) : undefined;
  if (json !== undefined) return describeValue(json);
  const start = body.toString('utf8', 0, 200);
  if (/^\s*"\s*[[{]/.test(start))
    return `a JSON string that holds ${shorten(start.slice(1).replace(/\\n|\\/g, ''), 120)}`;
  return /^\s*[[{]/.test(start) ? shorten(start.replace(/[\s\p{Cc}]+/gu, ' '), 120) : show(start);
}

/** Like `show`, without the wall of backslashes of a document that was encoded twice. */
export function describeValue(value: unknown): string {
  const document = documentIn(value);
  return document ? `a JSON string that holds ${show(document)}` : show(value);
}
