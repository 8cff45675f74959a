import { isUtf8 } from 'node:buffer';
import type { RequirementId } from '../../requirements/catalogue.ts';
import { type Head, headerValues, mediaTypesOf } from '../http/messages.ts';
import { countKeys, outline, repeatedKeys } from '../json/repeated-keys.ts';
import { type Path, pointer, shorten, show } from '../json/values.ts';
import type { Audit } from '../verdicts/expect.ts';
import { Blocked, OverLimit } from '../verdicts/outcomes.ts';
import { scanCosts } from './cost-scanner.ts';
import type { CostTable } from './cost-table.ts';
import { MEDIA } from './media-types.ts';

export const BODY_RULES: RequirementId[] = ['rfc7285/8.2/json', 'rfc7285/8.2/unique-keys'];

/** ALTO needs about five levels. The limit keeps our own recursion, and JSON.stringify, off the end of the stack. */
export const MAX_DEPTH = 1000;

const WORTH_SCANNING = 2 ** 16;

const BOM = Buffer.from([0xef, 0xbb, 0xbf]);

export interface Parsed {
  json: unknown;
  /** Set if the parser had to drop a repeated key, so that `json` is not all that was sent. */
  damage?: Blocked;
  /** Set for a large cost map, whose "cost-map" in `json` is then empty. */
  costs?: CostTable;
}

export interface Charges {
  notJson?: RequirementId;
  repeatedKey?: RequirementId;
  /** True for a repeated key that the caller reports under a rule of its own. */
  claimsKey?: (path: Path) => boolean;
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

export function excerpt(body: Buffer): string {
  return body.length === 0 ? 'an empty body' : show(body.toString('utf8', 0, 200));
}

export function parseBody(body: Buffer, audit: Audit, charges: Charges = {}): Parsed {
  const { notJson = 'rfc7285/8.2/json', repeatedKey = 'rfc7285/8.2/unique-keys' } = charges;
  const expected = 'JSON in UTF-8';
  const marked = body.subarray(0, 3).equals(BOM);
  const bytes = marked ? body.subarray(3) : body;
  const shape = outline(bytes);
  const limit = limitPassedBy(shape);
  if (limit) throw new OverLimit(`${audit.resource} sent ${limit}.`);
  // Decoding a large body that cannot be a message would only double its memory.
  if (bytes.length > 2 ** 24 && shape.containers === 0) {
    throw audit.fatal(notJson, { message: 'the body holds no JSON object', expected, actual: excerpt(body) });
  }
  let json: unknown;
  try {
    json = JSON.parse(bytes.toString());
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw new OverLimit(`${audit.resource} sent more text than Node can hold.`);
    charges.onSyntaxError?.();
    const message = `the body is not JSON: ${shorten(error.message, 120)}`;
    throw audit.fatal(notJson, { message, expected, actual: excerpt(body) });
  }
  if (!isUtf8(bytes)) throw audit.fatal(notJson, { message: 'the body is not valid UTF-8', expected }, 'encoding');
  audit.that(notJson, !marked, { message: 'the body starts with a byte-order mark', expected }, 'mark');
  if (countKeys(json) === shape.keys) {
    audit.pass('rfc7285/8.2/unique-keys');
    return { json };
  }
  for (const path of repeatedKeys(bytes)) {
    if (charges.claimsKey?.(path)) continue;
    audit.fail(repeatedKey, () => ({
      message: `the key ${show(path.at(-1))} stands twice in one object`,
      expected: 'each key once',
      path: pointer(path),
    }));
  }
  return { json, damage: new Blocked(repeatedKey, audit.resource) };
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
