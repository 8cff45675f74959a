import type { Kind, Parsed, Recorder, RequirementId } from '../../../harness/index.ts';
import { Blocked, describeValue, documentIn, peek, show } from '../../../harness/index.ts';
import { unknownKind } from '../../rfc7285/index.ts';
import type { ServerEvent } from './sse.ts';

export const FORMAT = 'rfc8895/5.1/event-format';
const LENGTH = 'rfc8895/9.5/line-length';
const BREAKS = 'rfc8895/9.5/line-breaks';
const FIELD_NAMES = 'rfc8895/11/no-field-names';
export const LINE_RULES: RequirementId[] = [FORMAT, LENGTH, BREAKS, FIELD_NAMES];

const LONGEST_LINE = 2 ** 20;

const ALTO_MEMBER = /"(meta|control-uri|started|stopped|op|[\w-]+-map|endpoint-properties)"\s*:/;

export function looksLikeAlto(data: string): boolean {
  return ALTO_MEMBER.test(data);
}

/** An event such as "ping", which is no update message and can only be there to keep the stream alive. */
export function isHeartbeat({ name = '', data }: ServerEvent): boolean {
  return /^[\w .-]*$/.test(name) && data.length <= 200 && !looksLikeAlto(data);
}

function longestLineOf(data: string): number {
  let longest = 0;
  for (let start = 0; start <= data.length; ) {
    const found = data.indexOf('\n', start);
    const end = found < 0 ? data.length : found;
    longest = Math.max(longest, end - start);
    start = end + 1;
  }
  return longest;
}

/** Gives the failure if a line of the data looks like a field. */
export function judgeLines({ data, wellEncoded }: ServerEvent, recorder: Recorder): Blocked | undefined {
  if (!wellEncoded)
    throw recorder.fatal(FORMAT, { message: 'an event is not valid UTF-8', expected: 'UTF-8' }, 'encoding');
  const longest = longestLineOf(data);
  if (longest > LONGEST_LINE)
    recorder.fail(LENGTH, { message: `a data line has ${longest} characters`, expected: 'lines of at most 1 MiB' });
  else if (longest < data.length) recorder.pass(LENGTH);
  const field = /(?:^|\n)((?:event|data): .{0,60})/.exec(data)?.[1];
  const flaw = { message: 'a line inside the data of an event begins like a field', actual: show(field) };
  return recorder.that(FIELD_NAMES, field === undefined, flaw)
    ? undefined
    : new Blocked(FIELD_NAMES, recorder.resource);
}

export function parseData(event: ServerEvent, recorder: Recorder, kind: Kind = unknownKind): Parsed {
  const { data } = event;
  const misplaced = judgeLines(event, recorder);
  if (misplaced) throw misplaced;
  const split = data.includes('\n');
  const onSyntaxError = (): void => {
    if (!split || peek(Buffer.from(data.replaceAll('\n', ''))) === undefined) return;
    const message = 'a line break falls inside a JSON string, number or word, so the joined lines are not JSON';
    throw recorder.fatal(BREAKS, {
      message,
      expected: 'breaks only where JSON allows white space',
      actual: show(data),
    });
  };
  const parsed = kind.parse(Buffer.from(data), { recorder, syntaxRules: { notJson: FORMAT, onSyntaxError } });
  if (split) recorder.pass(BREAKS);
  const document = documentIn(parsed.json);
  if (!document) return parsed;
  const flaw = {
    message: 'the data of an event is encoded twice',
    expected: 'the JSON itself',
    actual: describeValue(parsed.json),
  };
  recorder.fail(FORMAT, flaw, 'encoded twice');
  return { json: document };
}
