// Which part of an answer is which, and their headers.
import type { BodyPart, Kind, Parsed, Reading, Recorder, RequirementId } from '../../../harness/index.ts';
import { Blocked, headerValues, member, show } from '../../../harness/index.ts';
import { isIdentifier, parseBody } from '../../rfc7285/index.ts';
import { labelsOf, notePartIds, type Part, partIdIn } from '../../rfc8895/index.ts';
import { parametersOf, readFraming } from './framing.ts';

export const TWO_PARTS = 'rfc9275/7.2.6/two-parts';
const HEADERS = 'rfc9275/7.2.6/part-headers';
const CONTENT_ID = 'rfc9275/6.6/content-id';
const ID_LENGTH = 'rfc9275/6.6/id-length';
const START = 'rfc9275/7.2.6/start';
const FIRST = 'rfc9275/7.2.6/vector-part-first';
export const PART_RULES: RequirementId[] = [TWO_PARTS, HEADERS, CONTENT_ID, ID_LENGTH, START, FIRST];

/** What a part is labelled with, and where it keeps its data. */
export type PartFormat = Pick<Kind, 'mediaType' | 'dataMember'>;

export const PROPERTY_PART: PartFormat = { mediaType: 'application/alto-propmap+json', dataMember: 'property-map' };

const LONGEST_ID = 64;
const DOT_ATOM = /^[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*$/;

interface ReadPart extends BodyPart, Part {
  parsed?: Parsed;
}

/** Part IDs and the order are free. A part whose label is wrong is known by its data, or else by being left over. */
export function rolesAmong<P extends Part>(parts: P[], root: PartFormat): { vector?: P; property?: P } {
  const holds = ({ json }: P, { dataMember }: PartFormat): boolean => member(json, dataMember) !== undefined;
  const find = (own: PartFormat, other: PartFormat): P | undefined =>
    parts.find((part) => part.type === own.mediaType && (holds(part, own) || !holds(part, other))) ??
    parts.find((part) => holds(part, own) && !holds(part, other));
  const found = [find(root, PROPERTY_PART), find(PROPERTY_PART, root)];
  const rest = parts.filter((part) => !found.includes(part));
  return { vector: found[0] ?? rest.shift(), property: found[1] ?? rest.shift() };
}

function readPart(part: BodyPart, { recorder, syntaxRules }: Reading): ReadPart {
  const labelled = { ...part, ...labelsOf(part) };
  try {
    if (part.unknownEncoding !== undefined) {
      const message = `a part has the Content-Transfer-Encoding ${show(part.unknownEncoding)}`;
      throw recorder.fatal(HEADERS, { message, expected: 'one that MIME defines, or none' }, 'encoding');
    }
    const parsed = parseBody(part.body, recorder, syntaxRules);
    return { ...labelled, json: parsed.json, parsed };
  } catch (failure) {
    if (!(failure instanceof Blocked)) throw failure;
    return { ...labelled, json: undefined, failure };
  }
}

const contentIdOf = ({ headers }: BodyPart): string | undefined => headerValues(headers, 'content-id')[0];

function troubleWithId(contentId: string): string | undefined {
  const [, part, domain = ''] = /^<(.*)@([^@]*)>$/.exec(contentId) ?? [];
  if (part === undefined) return /^<.*>$/.test(contentId) ? 'has no domain' : 'has no angle brackets';
  if (part === '' || !isIdentifier(part)) return 'has a part ID that is not spelt like a resource ID';
  if (DOT_ATOM.test(domain)) return undefined;
  return /:\d+$/.test(domain) ? 'has a port after its domain' : 'has no domain name after the "@"';
}

function judgeHeaders(part: ReadPart, name: string, { mediaType }: PartFormat, reading: Reading): void {
  const { recorder, resource, syntaxRules } = reading;
  const message = `the ${name} has ${part.type ? `the Content-Type ${show(part.type)}` : 'no Content-Type'}`;
  recorder.that(HEADERS, part.type === mediaType, { message, expected: mediaType, actual: show(part.type) }, 'type');
  const contentId = contentIdOf(part);
  const expected = '<part@domain>';
  if (!contentId) {
    // On a stream, RFC 8895 has a rule for this.
    if (!syntaxRules?.inEvent) recorder.fail(HEADERS, { message: `the ${name} has no Content-ID`, expected }, 'ID');
    return;
  }
  const trouble = troubleWithId(contentId);
  recorder.that(CONTENT_ID, trouble === undefined, () => ({
    message: `the Content-ID ${show(contentId)} ${trouble}`,
    expected,
    actual: show(contentId),
  }));
  if (!resource) return;
  const joined = `${resource.id}.${partIdIn(part.id)}`;
  recorder.that(ID_LENGTH, joined.length <= LONGEST_ID, () => ({
    message: `${show(joined)} has ${joined.length} characters`,
    expected: `at most ${LONGEST_ID}`,
  }));
}

function judgeDistinctIds(vector: Part, property: Part, { recorder, syntaxRules }: Reading): void {
  const partId = partIdIn(vector.id);
  if (!partId || partId !== partIdIn(property.id) || (syntaxRules?.inEvent && vector.id === property.id)) return;
  recorder.fail(CONTENT_ID, { message: `both parts have the part ID ${show(partId)}`, expected: 'two IDs' }, 'same');
}

function judgeOrder(vector: ReadPart, isFirst: boolean, reading: Reading): void {
  const { recorder } = reading;
  const parameters = parametersOf(reading);
  const start = parameters?.start;
  const contentId = contentIdOf(vector);
  const late = { message: 'the vector part is not the first', expected: 'the vector part, and then the property part' };
  if (parameters && start === undefined) {
    if (!recorder.that(START, isFirst, { ...late, message: `${late.message}, and no "start" names it` })) return;
  } else if (start !== undefined && contentId) {
    const flaw = { message: '"start" does not name the vector part', expected: show(contentId), actual: show(start) };
    recorder.that(START, start === contentId, flaw);
  }
  recorder.that(FIRST, isFirst, late);
}

function judgeCount(count: number, lacking: string | undefined, recorder: Recorder): void {
  recorder.that(TWO_PARTS, count === 2, {
    message: lacking ? `the answer has no ${lacking}` : `the answer has ${count} parts`,
    expected: 'a vector part and a property part',
  });
}

/** Judges all of an answer but the JSON in its parts, and gives a `MultipartMessage`. */
export function parseParts(body: Buffer, reading: Reading, root: PartFormat): Parsed {
  const parts = readFraming(body, reading, root.mediaType).map((part) => readPart(part, reading));
  notePartIds(
    reading.resource,
    parts.map(({ id }) => partIdIn(id)),
  );
  const { vector, property } = rolesAmong(parts, root);
  judgeCount(parts.length, vector ? (property ? undefined : 'property part') : 'vector part', reading.recorder);
  if (vector) judgeHeaders(vector, 'vector part', root, reading);
  if (property) judgeHeaders(property, 'property part', PROPERTY_PART, reading);
  if (vector && property) {
    judgeDistinctIds(vector, property, reading);
    judgeOrder(vector, parts.indexOf(vector) < parts.indexOf(property), reading);
  }
  const message = { parts: parts.map(({ id, type, json, failure }) => ({ id, type, json, failure })) };
  return { ...vector?.parsed, json: message };
}
