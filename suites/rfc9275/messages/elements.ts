// The property part by itself: its members, and the properties of each.
import type { JsonObject, Path, Reading, Recorder, RequirementId, VersionTag } from '../../../harness/index.ts';
import { asObject, Blocked, isObject, member, misshapen, pointer, show, stringsIn } from '../../../harness/index.ts';
import { dataIn, isIdentifier, Meta, messageIn } from '../../rfc7285/index.ts';
import { announcedProperties, BANDWIDTH, PERSISTENT_ID, PROPERTY_NAMES } from './capabilities.ts';
import { PROPERTY_PART } from './parts.ts';

const FORMAT = 'rfc9275/7.2.6/property-part';
const EMPTY_OBJECTS = 'rfc9275/7.2.6/empty-objects';
const NO_OTHER = 'rfc9275/7.2.6/no-other-properties';
export const ASKED = 'rfc9275/7.2.3/asked-properties';
export const NAMES_VECTOR_TAG = 'rfc9275/7.2.6/names-vector-tag';
export const NO_NULL = 'rfc9275/6.4.1/no-null';
export const BANDWIDTH_RULE = 'rfc9275/6.4.1/bandwidth';
const ID_FORMAT = 'rfc9275/6.4.2/persistent-id';
const DEFINING = 'rfc9275/6.2.4/defining-resource';
const USES = 'rfc9275/7.2.5/uses-defining-maps';
export const PERSISTENT_RULES: RequirementId[] = [ID_FORMAT, DEFINING, USES];
export const ELEMENT_RULES: RequirementId[] = [
  ...([FORMAT, EMPTY_OBJECTS, NO_OTHER, ASKED, NO_NULL, BANDWIDTH_RULE] as const),
  ...PERSISTENT_RULES,
];

export interface PersistentId {
  /** The ID of a property map that the server lists. */
  map: string;
  name: string;
  path: Path;
}

export interface PropertyPart {
  /** The properties of each entity, by its ID. */
  members: Map<string, JsonObject> | Blocked;
  tags: VersionTag[] | Blocked;
  persistentIds: PersistentId[];
}

function readPersistentId(value: unknown, path: Path, { recorder, resource }: Reading): PersistentId | undefined {
  const [, map, name = ''] = (typeof value === 'string' && /^([^.]*)\.ane:(.*)$/s.exec(value)) || [];
  const flaw = (what: string, expected: string) => () => ({
    message: `the persistent ID ${show(value)} ${what}`,
    expected,
    actual: show(value),
    path: pointer(path),
  });
  const isId = map !== undefined && isIdentifier(map) && isIdentifier(name);
  recorder.that(ID_FORMAT, isId, flaw('is no entity ID of an element', 'MAP.ane:NAME'));
  if (!isId) return undefined;
  const defining = resource?.site.find(map);
  const unknown = defining ? defining.unidentified : resource?.site.partial;
  if (map !== '' && unknown) recorder.untested(DEFINING, unknown.message);
  if (map !== '' && (unknown || !resource)) return undefined;
  const isMap = map !== '' && defining?.mediaType === PROPERTY_PART.mediaType;
  const what =
    map === '' ? 'names no resource' : `names ${show(map)}, which ${defining ? 'is no property map' : 'no IRD lists'}`;
  if (!recorder.that(DEFINING, isMap, flaw(what, 'the ID of a property map before ".ane"'))) return undefined;
  const isUsed = resource?.listed.uses.includes(map) === true;
  recorder.that(USES, isUsed, flaw('names a map that "uses" lacks', `${show(map)} in "uses"`));
  return { map, name, path };
}

/** Gives whether the element has a value for one of the two properties that the RFC defines. */
function hasValue(value: unknown, path: Path, recorder: Recorder): boolean {
  if (value === undefined) return false;
  return recorder.that(NO_NULL, value !== null, () => misshapen(path, value, 'a value, or no member at all,'));
}

export function judgeBandwidth(value: unknown, path: Path, recorder: Recorder): void {
  recorder.that(BANDWIDTH_RULE, typeof value === 'number' && value >= 0, () => ({
    message: `an element has the bandwidth ${show(value)}`,
    expected: 'a number, zero or more',
    actual: show(value),
    path: pointer(path),
  }));
}

function judgeSelection(properties: JsonObject, path: Path, asked: string[], { recorder, resource }: Reading): void {
  const announced = resource ? announcedProperties(resource) : [];
  const unasked = Object.keys(properties).filter((name) => !asked.includes(name));
  for (const name of unasked) {
    recorder.fail(announced.includes(name) ? ASKED : NO_OTHER, () => ({
      message: `an element has the property ${show(name)}, which was not asked for`,
      expected: asked.length > 0 ? `at most ${show(asked, 200)}` : '{}',
      path: pointer([...path, name]),
    }));
  }
  if (unasked.length === 0) recorder.pass(NO_OTHER);
}

/** Holds the properties of each element against those that the request names. */
export function judgeAskedProperties(members: Map<string, JsonObject>, reading: Reading): void {
  if (reading.input === undefined) return;
  const asked = stringsIn(member(reading.input, PROPERTY_NAMES));
  for (const [id, properties] of members) judgeSelection(properties, [PROPERTY_PART.dataMember, id], asked, reading);
}

function readMember(given: unknown, path: Path, asksNone: boolean, recorder: Recorder): JsonObject {
  if (asksNone && (given === '{}' || isObject(given)))
    recorder.that(EMPTY_OBJECTS, given !== '{}', () => misshapen(path, given, 'an object'));
  else if (!isObject(given)) recorder.fail(FORMAT, () => misshapen(path, given, 'an object of properties'));
  return asObject(given) ?? {};
}

function readMembers(data: JsonObject, reading: Reading): Omit<PropertyPart, 'tags'> {
  const { recorder, input } = reading;
  const asksNone = stringsIn(member(input, PROPERTY_NAMES)).length === 0;
  const members = new Map<string, JsonObject>();
  const persistentIds: PersistentId[] = [];
  for (const [id, given] of Object.entries(data)) {
    const path = [PROPERTY_PART.dataMember, id];
    const properties = readMember(given, path, asksNone, recorder);
    members.set(id, properties);
    const bandwidth = member(properties, BANDWIDTH);
    if (hasValue(bandwidth, [...path, BANDWIDTH], recorder)) judgeBandwidth(bandwidth, [...path, BANDWIDTH], recorder);
    const persistent = member(properties, PERSISTENT_ID);
    if (!hasValue(persistent, [...path, PERSISTENT_ID], recorder)) continue;
    const read = readPersistentId(persistent, [...path, PERSISTENT_ID], reading);
    if (read) persistentIds.push(read);
  }
  judgeAskedProperties(members, reading);
  return { members, persistentIds };
}

export function unreadPropertyPart(cause: Blocked): PropertyPart {
  return { members: cause, tags: cause, persistentIds: [] };
}

export function readPropertyPart(json: unknown, reading: Reading): PropertyPart {
  const { recorder } = reading;
  try {
    const message = messageIn(json, recorder);
    const data = dataIn(message, { name: PROPERTY_PART.dataMember, rule: FORMAT, isWrapper: () => true }, recorder);
    const tags = new Meta(message, recorder, true).dependentVtags(NAMES_VECTOR_TAG);
    return { ...(data instanceof Blocked ? unreadPropertyPart(data) : readMembers(data, reading)), tags };
  } catch (error) {
    if (error instanceof Blocked) return unreadPropertyPart(error);
    throw error;
  }
}
