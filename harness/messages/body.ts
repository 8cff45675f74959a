import { isUtf8 } from 'node:buffer';
import type { RequirementId } from '../../requirements/catalogue.ts';
import { type Head, headerValues, mediaTypesOf } from '../http/messages.ts';
import { countKeys, outline, repeatedKeys } from '../json/repeated-keys.ts';
import { repairedJson } from '../json/salvage.ts';
import { type Path, pointer, shorten, show } from '../json/values.ts';
import type { Audit } from '../verdicts/expect.ts';
import type { Flaw } from '../verdicts/ledger.ts';
import { Blocked, OverLimit } from '../verdicts/outcomes.ts';
import { scanCosts } from './cost-scanner.ts';
import type { CostTable } from './cost-table.ts';
import { MEDIA } from './media-types.ts';
import { describeValue } from './shapes.ts';

const JSON_RULE = 'rfc7285/8.2/json';
export const UNIQUE_KEYS = 'rfc7285/8.2/unique-keys';
export const BODY_RULES: RequirementId[] = [JSON_RULE, UNIQUE_KEYS];

const EXPECTED = 'JSON in UTF-8';
const MOST_REPEATED = 1000;

/** ALTO needs about five levels. The limit keeps our own recursion, and JSON.stringify, off the end of the stack. */
export const MAX_DEPTH = 1000;

const WORTH_SCANNING = 2 ** 16;

const BOM = Buffer.from([0xef, 0xbb, 0xbf]);

export interface Parsed {
  json: unknown;
  /** The keys that stand twice, of which `json` has only the last. */
  repeated?: Path[];
  /** Set if too many keys stand twice to say which parts are sound. */
  damage?: Blocked;
  /** Set for a large cost map, whose "cost-map" in `json` is then empty. */
  costs?: CostTable;
}

export interface Charges {
  notJson?: RequirementId;
  /** A rule that a repeated key breaks as well. */
  repeatedKey?: RequirementId;
  /** Can throw a better explanation for text that is not JSON. */
  onSyntaxError?: () => void;
}

/** Text such as [{},{},…] takes twenty times its size once parsed. A map of ten million costs is far below these. */
const [MAX_CONTAINERS, MAX_ELEMENTS] = [4_000_000, 16_000_000];

function limitPassedBy({ keys, depth, containers, commas }: ReturnType<typeof outline>): string | undefined {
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
  const json = body.length <= WORTH_SCANNING ? peek(body) : undefined;
  if (json !== undefined) return describeValue(json);
  const start = body.toString('utf8', 0, 200);
  if (/^\s*"\s*[[{]/.test(start))
    return `a JSON string that holds ${shorten(start.slice(1).replace(/\\n|\\/g, ''), 120)}`;
  return /^\s*[[{]/.test(start) ? shorten(start.replace(/[\s\p{Cc}]+/gu, ' '), 120) : show(start);
}

/** Text with a slip that any reader sees through, such as a trailing comma, is reported and then read. */
function parseText(
  bytes: Buffer,
  audit: Audit,
  rule: RequirementId,
  charges: Charges,
): { json: unknown; text: Buffer } {
  try {
    return { json: JSON.parse(bytes.toString()), text: bytes };
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw new OverLimit(`${audit.resource} sent more text than Node can hold.`);
    charges.onSyntaxError?.();
    const message = `the body is not JSON: ${shorten(error.message, 120)}`;
    const failure = audit.fatal(rule, { message, expected: EXPECTED, actual: excerpt(bytes) });
    if (rule !== JSON_RULE) audit.contradict(JSON_RULE, rule);
    const text = repairedJson(bytes);
    if (!text) throw failure;
    return { json: JSON.parse(text.toString()), text };
  }
}

function judgeRepeatedKeys(text: Buffer, audit: Audit, { repeatedKey }: Charges): Omit<Parsed, 'json'> {
  const repeated: Path[] = [];
  for (const path of repeatedKeys(text)) {
    const describe = (): Flaw => ({
      message: `the key ${show(path.at(-1))} stands twice in one object`,
      expected: 'each key once',
      path: pointer(path),
    });
    audit.fail(UNIQUE_KEYS, describe);
    if (repeatedKey) audit.fail(repeatedKey, describe);
    if (repeated.length <= MOST_REPEATED) repeated.push(path);
  }
  return repeated.length > MOST_REPEATED
    ? { repeated, damage: new Blocked(UNIQUE_KEYS, audit.resource) }
    : { repeated };
}

export function parseBody(body: Buffer, audit: Audit, charges: Charges = {}): Parsed {
  const { notJson = JSON_RULE } = charges;
  const expected = EXPECTED;
  const marked = body.subarray(0, 3).equals(BOM);
  const bytes = marked ? body.subarray(3) : body;
  const shape = outline(bytes);
  const limit = limitPassedBy(shape);
  if (limit) throw new OverLimit(`${audit.resource} sent ${limit}.`);
  // Decoding a large body that cannot be a message would only double its memory.
  if (bytes.length > 2 ** 24 && shape.containers === 0) {
    throw audit.fatal(notJson, { message: 'the body holds no JSON object', expected, actual: excerpt(body) });
  }
  const { json, text } = parseText(bytes, audit, notJson, charges);
  audit.that(notJson, isUtf8(bytes), { message: 'the body is not valid UTF-8', expected }, 'encoding');
  audit.that(notJson, !marked, { message: 'the body starts with a byte-order mark', expected }, 'mark');
  if (countKeys(json) !== shape.keys) return { json, ...judgeRepeatedKeys(text, audit, charges) };
  audit.pass(UNIQUE_KEYS);
  return { json };
}

/** Like `parseBody`, for a message of a known media type. */
export function parseMessage(mediaType: string, body: Buffer, audit: Audit, charges?: Charges): Parsed {
  const scanned = mediaType === MEDIA.costMap && body.length > WORTH_SCANNING ? scanCosts(body) : undefined;
  // A fault in the rest is reported from the whole text, so that its position is right.
  if (!scanned || peek(scanned.rest) === undefined) return parseBody(body, audit, charges);
  return { ...parseBody(scanned.rest, audit, charges), costs: scanned.costs };
}

export function judgeMediaType(head: Head, expected: string, audit: Audit, rule: RequirementId): boolean {
  const types = mediaTypesOf(head);
  return audit.that(rule, types.length === 1 && types[0] === expected, () => {
    const actual = shorten(headerValues(head.headers, 'content-type').join(' and '), 200) || 'no Content-Type';
    const message = types.length > 1 ? `${types.length} Content-Type headers came` : `the answer came with ${actual}`;
    return { message, expected, actual };
  });
}
