import type { Content, JsonObject, Parsed, Path, Reading, Recorder, RequirementId } from '../../../harness/index.ts';
import { Blocked, isObject, member, misplaced, misshapen, OverLimit, show, unwrapped } from '../../../harness/index.ts';
import { Meta, parseBody, TAG_RULES } from '../../rfc7285/index.ts';
import { type Capability, readCapability } from './capabilities.ts';
import { ALTOPID, FOOTPRINT_RULES, type Footprints, type Place, readFootprints } from './footprints.ts';

export const DATA = 'cdni-advertisement';
export const OBJECTS = 'capabilities-with-footprints';
export const CAPABILITIES = 'cdni-capabilities';

export const VTAG = 'rfc9241/3.6/vtag';
export const DEPENDENT_VTAGS = 'rfc9241/3.6/dependent-vtags';
export const MAP_TAG = 'rfc9241/4.1/map-tag';
const FORMAT = 'rfc9241/3.6/format';
const CAPABILITY_VALUE = 'rfc9241/3.6/capability-value';
export const ADVERTISEMENT_RULES: RequirementId[] = [VTAG, FORMAT, CAPABILITY_VALUE, ...FOOTPRINT_RULES, ...TAG_RULES];

/** A small message can stand for very many, and comparing takes memory for each. */
const MOST_PAIRS = 5_000_000;

/** A BaseAdvertisementObject. With no places, its capability holds everywhere. */
export interface AdvertisedObject extends Footprints {
  capability: Capability;
  path: Path;
}

export interface Advertisement extends Content {
  objects: AdvertisedObject[];
  /** The resource that its "vtag" names. Empty if that could not be read. */
  versionOf: string;
  /** Set if it has no usable "vtag". */
  untagged?: Blocked;
}

export function pidsIn(objects: AdvertisedObject[]): Place[] {
  return objects.flatMap(({ places }) => places.filter(({ type, wellFormed }) => type === ALTOPID && wellFormed));
}

const isAdvertised = (json: unknown): boolean => member(json, 'capability-type') !== undefined;

/** The list under another name, such as the "capabilities" of RFC 8008, or one level too deep. */
function misplacedList(data: unknown): unknown {
  const members = isObject(data) ? Object.values(data) : [];
  const lists = members.filter((value) => Array.isArray(value));
  // An empty list says nothing of what it is for, unless it stands alone.
  const isMeant = (each: unknown[]): boolean => (each.length > 0 ? isAdvertised(each[0]) : members.length === 1);
  return misplaced(data, OBJECTS) ?? lists.find(isMeant);
}

/** The list of objects is demanded here, since `readAdvertisement` also gets the parts that a patch has touched. */
export function parseAdvertisement(body: Buffer, { recorder, syntaxRules }: Reading): Parsed {
  const parsed = parseBody(body, recorder, syntaxRules);
  const data = member(parsed.json, DATA);
  if (!isObject(data) || member(data, OBJECTS) !== undefined) return parsed;
  const failure = recorder.fatal(FORMAT, misshapen([DATA, OBJECTS], undefined, 'an array', data));
  return misplacedList(data) === undefined ? { ...parsed, damage: failure } : parsed;
}

/** The list, also where it is misnamed or stands at another depth. */
function objectsIn(message: JsonObject, recorder: Recorder): unknown[] | Blocked {
  const given = member(message, DATA);
  if (!isObject(given)) {
    const failure = recorder.fatal(FORMAT, misshapen([DATA], given, `an object with "${OBJECTS}"`, message));
    const data = given ?? misplaced(message, DATA) ?? message;
    const meant = Array.isArray(data) ? data : misplacedList(data);
    return Array.isArray(meant) ? meant : failure;
  }
  const objects = member(given, OBJECTS);
  if (objects === undefined) return [misplacedList(given) ?? []].flat();
  if (Array.isArray(objects)) {
    recorder.pass(FORMAT);
    return objects;
  }
  const failure = recorder.fatal(FORMAT, misshapen([DATA, OBJECTS], objects, 'an array'));
  const meant = [unwrapped(objects, OBJECTS)].flat();
  return meant.every(isAdvertised) ? meant : failure;
}

function readObject(json: unknown, path: Path, recorder: Recorder): AdvertisedObject {
  if (!isObject(json)) {
    recorder.fail(FORMAT, () => misshapen(path, json, 'an object with a capability'));
    const capability = { type: '', values: [], offers: [], sound: false };
    return { capability, places: [], form: 'none', sound: false, path };
  }
  const capability = readCapability(json, path, { members: FORMAT, value: CAPABILITY_VALUE }, recorder);
  const footprints = readFootprints(member(json, 'footprints'), [...path, 'footprints'], recorder);
  return { ...footprints, capability, sound: footprints.sound && capability.sound, path };
}

type Version = Pick<Advertisement, 'ownTag' | 'versionOf' | 'untagged'>;

function readVersion(meta: Meta, { recorder, resource }: Reading): Version {
  const vtag = meta.vtag(VTAG);
  if (vtag instanceof Blocked) return { versionOf: '', untagged: vtag };
  const { resourceId, tag } = vtag;
  // The tag of a filtered advertisement has a rule of its own.
  const own = resource && !resource.accepts && resourceId !== '' ? resource.id : resourceId;
  recorder.that(VTAG, resourceId === own, {
    message: `/meta/vtag names ${show(resourceId)}`,
    expected: show(own),
    actual: show(resourceId),
    path: '/meta/vtag/resource-id',
  });
  return { ownTag: tag, versionOf: resourceId };
}

function readDependencies(meta: Meta, objects: AdvertisedObject[]): Content['tags'] {
  if (meta.optional('dependent-vtags') !== undefined) return meta.dependentVtags(DEPENDENT_VTAGS);
  return pidsIn(objects).length > 0 ? meta.dependentVtags(MAP_TAG) : [];
}

export function readAdvertisement(message: JsonObject, reading: Reading): Advertisement {
  const { recorder, input } = reading;
  const meta = new Meta(message, recorder, true);
  const version = readVersion(meta, reading);
  const listed = objectsIn(message, recorder);
  if (listed instanceof Blocked)
    return { ...version, objects: [], tags: readDependencies(meta, []), damage: listed, loss: listed };
  const objects = listed.map((json, index) => readObject(json, [DATA, OBJECTS, index], recorder));
  const pairs = objects.reduce((sum, { capability, places }) => sum + capability.offers.length * places.length, 0);
  if (pairs > MOST_PAIRS)
    throw new OverLimit(
      `${recorder.resource} sent more than 5,000,000 pairs of a capability value and a footprint value.`,
    );
  const filtered = member(input, CAPABILITIES, 0) !== undefined;
  return { ...version, objects, filtered, tags: readDependencies(meta, objects) };
}
