// The Content-Type of an answer, and the delimiters of its body.
import type { BodyPart, Irregularity, Reading, Recorder, RequirementId } from '../../../harness/index.ts';
import { Blocked, boundaryIn, excerpt, parseMediaType, show, splitMultipart } from '../../../harness/index.ts';
import { MULTIPART } from '../../rfc8895/index.ts';

const CONTENT_TYPE = 'rfc9275/7.2.6/content-type';
const BOUNDARY = 'rfc9275/7.2.6/boundary';
const QUOTED = 'rfc9275/7.2.6/quoted-boundary';
const FRAMING = 'rfc9275/7.2.6/framing';
const MEDIA_TYPE = 'rfc7285/8.3.3/media-type';
export const FRAMING_RULES: RequirementId[] = [CONTENT_TYPE, BOUNDARY, QUOTED, FRAMING];

const BREACHES: Record<Irregularity, { message: string; expected: string }> = {
  'not closed': { message: 'the body has no closing delimiter', expected: 'a last line of --, the boundary and --' },
  'bare line feed': { message: 'a delimiter or a header of a part has LF for a line end', expected: 'CRLF' },
  padding: { message: 'blanks follow a delimiter', expected: 'the line end right after it' },
  'no empty line': { message: 'the content of a part follows no empty line', expected: 'one after the headers' },
};

/** Undefined for a saved body that comes without them, and under another media type, which has its own finding. */
export function parametersOf({ contentType = '' }: Reading): Record<string, string> | undefined {
  const { type, parameters } = parseMediaType(contentType);
  return type === MULTIPART ? parameters : undefined;
}

function judgeBoundary(boundary: string, contentType: string, recorder: Recorder): void {
  const lawful = recorder.that(BOUNDARY, /^[\w'()+,./:=? -]{1,70}$/.test(boundary) && !boundary.endsWith(' '), () => ({
    message: `the boundary ${show(boundary)} is not one that MIME allows`,
    expected: "1 to 70 letters, digits, spaces and '()+_,-./:=? with no space last",
    actual: show(boundary),
  }));
  if (!lawful) return;
  recorder.that(QUOTED, /^[\w'+.-]+$/.test(boundary) || /;\s*boundary\s*=\s*"/i.test(contentType), () => ({
    message: `the boundary ${show(boundary)} needs quotes in the Content-Type`,
    expected: `boundary="${boundary}"`,
    actual: show(contentType, 200),
  }));
}

function judgeContentType(reading: Reading, rootType: string): void {
  const { recorder, resource, contentType = '' } = reading;
  const parameters = parametersOf(reading);
  if (!parameters) {
    if (resource) recorder.contradict(CONTENT_TYPE, MEDIA_TYPE);
    return;
  }
  const { type, boundary } = parameters;
  const flaw = (what: string) => ({
    message: `the Content-Type has ${what}`,
    expected: `${MULTIPART}; boundary=…; type="${rootType}"`,
    actual: show(contentType, 200),
  });
  const wrongType = type === undefined ? 'no "type"' : `${show(type)} as its "type"`;
  recorder.that(CONTENT_TYPE, type?.toLowerCase() === rootType, () => flaw(wrongType), 'type');
  if (boundary === undefined) recorder.fail(CONTENT_TYPE, flaw('no "boundary"'), 'boundary');
  else judgeBoundary(boundary, contentType, recorder);
}

/** The parts of a body, also where its framing is broken. It throws if it finds none. */
export function readFraming(body: Buffer, reading: Reading, rootType: string): BodyPart[] {
  const { recorder, resource, contentType = '', syntaxRules } = reading;
  judgeContentType(reading, rootType);
  const splitAt = (boundary?: string) => (boundary ? splitMultipart(body, boundary, recorder.resource) : undefined);
  const { boundary } = parseMediaType(contentType).parameters;
  const declared = splitAt(boundary);
  const split = declared?.parts.length ? declared : splitAt(boundaryIn(body));
  if (!split?.parts.length) {
    if (resource && !parametersOf(reading)) throw new Blocked(MEDIA_TYPE, recorder.resource);
    throw recorder.fatal(FRAMING, { message: 'the body has no parts', expected: 'two parts', actual: excerpt(body) });
  }
  if (declared && split !== declared) {
    const message = 'the body has another boundary than the Content-Type';
    recorder.fail(FRAMING, { message, expected: show(boundary), actual: show(boundaryIn(body)) }, 'boundary');
  }
  // Events do not keep the line ends that the server wrote.
  if (syntaxRules?.inEvent) split.irregularities.delete('bare line feed');
  for (const breach of split.irregularities) recorder.fail(FRAMING, BREACHES[breach], breach);
  if (split.irregularities.size === 0) recorder.pass(FRAMING);
  return split.parts;
}
