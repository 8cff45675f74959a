import { isUtf8 } from 'node:buffer';
import type { Flaw, Parsed, Path, Recorder, RequirementId, SyntaxRules } from '../../../harness/index.ts';
import {
  Blocked,
  countKeys,
  excerpt,
  limitPassedBy,
  OverLimit,
  outline,
  pointer,
  repairedJson,
  repeatedKeys,
  shorten,
  show,
} from '../../../harness/index.ts';

const JSON_RULE = 'rfc7285/8.2/json';
const UNIQUE_KEYS = 'rfc7285/8.2/unique-keys';
export const BODY_RULES: RequirementId[] = [JSON_RULE, UNIQUE_KEYS];

const EXPECTED = 'JSON in UTF-8';
const MOST_REPEATED = 1000;

const BOM = Buffer.from([0xef, 0xbb, 0xbf]);

/** Text with a slip that any reader sees through, such as a trailing comma, is reported and then read. */
function parseText(
  bytes: Buffer,
  recorder: Recorder,
  rule: RequirementId,
  syntaxRules: SyntaxRules,
): { json: unknown; text: Buffer } {
  try {
    return { json: JSON.parse(bytes.toString()), text: bytes };
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw new OverLimit(`${recorder.resource} sent more text than Node can hold.`);
    syntaxRules.onSyntaxError?.();
    const message = `the body is not JSON: ${shorten(error.message, 120)}`;
    const failure = recorder.fatal(rule, { message, expected: EXPECTED, actual: excerpt(bytes) });
    if (rule !== JSON_RULE) recorder.contradict(JSON_RULE, rule);
    const text = repairedJson(bytes);
    if (!text) throw failure;
    return { json: JSON.parse(text.toString()), text };
  }
}

function judgeRepeatedKeys(text: Buffer, recorder: Recorder, { repeatedKey }: SyntaxRules): Omit<Parsed, 'json'> {
  const repeated: Path[] = [];
  for (const path of repeatedKeys(text)) {
    const describe = (): Flaw => ({
      message: `the key ${show(path.at(-1))} stands twice in one object`,
      expected: 'each key once',
      path: pointer(path),
    });
    recorder.fail(UNIQUE_KEYS, describe);
    if (repeatedKey) recorder.fail(repeatedKey, describe);
    if (repeated.length <= MOST_REPEATED) repeated.push(path);
  }
  const cause = new Blocked(UNIQUE_KEYS, recorder.resource);
  return { repeated: { paths: repeated, cause }, damage: repeated.length > MOST_REPEATED ? cause : undefined };
}

export function parseBody(body: Buffer, recorder: Recorder, syntaxRules: SyntaxRules = {}): Parsed {
  const { notJson = JSON_RULE } = syntaxRules;
  const expected = EXPECTED;
  const marked = body.subarray(0, 3).equals(BOM);
  const bytes = marked ? body.subarray(3) : body;
  const shape = outline(bytes);
  const limit = limitPassedBy(shape);
  if (limit) throw new OverLimit(`${recorder.resource} sent ${limit}.`);
  // Decoding a large body that cannot be a message would only double its memory.
  if (bytes.length > 2 ** 24 && shape.containers === 0) {
    throw recorder.fatal(notJson, { message: 'the body holds no JSON object', expected, actual: excerpt(body) });
  }
  const { json, text } = parseText(bytes, recorder, notJson, syntaxRules);
  recorder.that(notJson, isUtf8(bytes), { message: 'the body is not valid UTF-8', expected }, 'encoding');
  recorder.that(notJson, !marked, { message: 'the body starts with a byte-order mark', expected }, 'mark');
  if (countKeys(json) !== shape.keys) return { json, ...judgeRepeatedKeys(text, recorder, syntaxRules) };
  recorder.pass(UNIQUE_KEYS);
  return { json };
}

/** The rules that every answer puts to the test, whatever its kind. */
export const ANSWER_RULES: RequirementId[] = [
  'rfc7285/8.3/http',
  'rfc7285/8.3.5/tls',
  'rfc7285/8.3.5/digest',
  'rfc7285/8.5.3/overload',
  ...BODY_RULES,
  'rfc7285/8.3.3/media-type',
  'rfc7285/8.4/meta',
];
