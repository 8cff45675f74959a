// Footprints: the types of RFC 8006, "altopid", and those of RFC 9388.
import type { Family, Flaw, JsonObject, Path, Recorder, RequirementId } from '../../../harness/index.ts';
import {
  asStrings,
  isObject,
  list,
  member,
  misplaced,
  misshapen,
  parsePrefix,
  pointer,
  show,
} from '../../../harness/index.ts';
import { judgePidName } from '../../rfc7285/index.ts';
import { unorderedText } from './capabilities.ts';

const FORMAT = 'rfc9241/3.6/footprints';
const VALUE = 'rfc9241/3.6/footprint-value';
const KNOWN_TYPE = 'rfc9241/3.6/known-footprint-type';
const USUAL_VALUE = 'rfc9241/3.6/usual-footprint-value';
export const FOOTPRINT_RULES: RequirementId[] = [FORMAT, VALUE, KNOWN_TYPE, USUAL_VALUE];

export const ALTOPID = 'altopid';
const UNION = 'footprintunion';

/** One value of a footprint. */
export interface Place {
  type: string;
  /** In canonical spelling, if it is well-formed. */
  value: string;
  wellFormed: boolean;
  /** Where its list stands in the message. */
  path: Path;
}

export interface Footprints {
  /** Of all the footprints, and of the members of unions. */
  places: Place[];
  /** Several footprints narrow each other, so only with one does the capability plainly hold in each place. */
  form: 'none' | 'one' | 'union' | 'several';
  sound: boolean;
}

interface Syntax {
  expected: string;
  /** Gives the canonical spelling of a well-formed value. */
  parse: (text: string) => string | undefined;
}

const LARGEST_ASN = 2 ** 32 - 1;

export const ASN: Syntax = {
  expected: '"as" and a 32-bit number with no leading zeros, such as "as64500"',
  parse: (text) => (/^as(0|[1-9]\d*)$/.test(text) && Number(text.slice(2)) <= LARGEST_ASN ? text : undefined),
};

export const COUNTRY: Syntax = {
  expected: 'two letters in lower case, such as "nz"',
  parse: (text) => (/^[a-z]{2}$/.test(text) ? text : undefined),
};

export const SUBDIVISION: Syntax = {
  expected: 'a country code, a hyphen and up to three letters or digits, such as "au-nsw"',
  parse: (text) => (/^[a-z]{2}-[a-zA-Z\d]{1,3}$/.test(text) ? text.toLowerCase() : undefined),
};

export const CIDR_FAMILIES = new Map<string, Family>([
  ['ipv4cidr', 'ipv4'],
  ['ipv6cidr', 'ipv6'],
]);

const SYNTAXES = new Map<string, Syntax>([
  ['ipv4cidr', { expected: 'a prefix such as "192.0.2.0/24"', parse: (text) => parsePrefix('ipv4', text)?.text }],
  ['ipv6cidr', { expected: 'a prefix such as "2001:db8::/32"', parse: (text) => parsePrefix('ipv6', text)?.text }],
  // Only the entity domain rules out leading zeros.
  ['asn', { ...ASN, parse: (text) => ASN.parse(text.replace(/^as0+(?=\d)/, 'as')) }],
  ['countrycode', COUNTRY],
  ['subdivisioncode', SUBDIVISION],
  [ALTOPID, { expected: 'a PID name', parse: (text) => text }],
]);

function judgeSpelling(type: string, text: string, canonical: string, path: Path, recorder: Recorder): void {
  const family = CIDR_FAMILIES.get(type);
  const flaw = (): Flaw => ({
    message: `${show(text)} is not the canonical spelling`,
    expected: show(canonical),
    actual: show(text),
    path: pointer(path),
  });
  if (type === ALTOPID) judgePidName(recorder, text, path);
  else if (text === canonical) return;
  else if (!family) recorder.fail(USUAL_VALUE, flaw, 'spelling');
  else if (!parsePrefix(family, text)?.canonical) recorder.fail('rfc7285/10.4.4/prefix-spelling', flaw);
}

function readPlaces(type: string, values: unknown[], path: Path, recorder: Recorder): Place[] {
  const syntax = SYNTAXES.get(type);
  const places = values.map((given, index): Place => {
    const value = typeof given === 'string' ? syntax?.parse(given) : undefined;
    if (value !== undefined) {
      judgeSpelling(type, given as string, value, [...path, index], recorder);
      return { type, value, wellFormed: true, path };
    }
    if (syntax) {
      recorder.fail(VALUE, () => ({
        message: `${show(given)} is no value of the footprint type ${type}`,
        expected: syntax.expected,
        actual: show(given),
        path: pointer([...path, index]),
      }));
    }
    return { type, value: unorderedText(given), wellFormed: false, path };
  });
  if (places.some(({ wellFormed }) => wellFormed)) recorder.pass(VALUE);
  return places;
}

/** Gives it in lower case, or empty if there is none. */
function readType(footprint: JsonObject, path: Path, recorder: Recorder): string {
  const given = member(footprint, 'footprint-type');
  const at = [...path, 'footprint-type'];
  const [written = ''] = asStrings(given ?? misplaced(footprint, 'footprint-type'));
  const type = written.toLowerCase();
  if (typeof given !== 'string') {
    recorder.fail(FORMAT, () => misshapen(at, given, 'a string', footprint));
    return type;
  }
  const flaw = (problem: string, expected: string): Flaw => ({
    message: `the footprint type ${show(given)} ${problem}`,
    expected,
    actual: show(given),
    path: pointer(at),
  });
  recorder.that(FORMAT, given === type, () => flaw('is not in lower case', show(type)), 'case');
  recorder.that(KNOWN_TYPE, SYNTAXES.has(type) || type === UNION, () =>
    flaw('is not in our snapshot of the registry', list([...SYNTAXES.keys(), UNION])),
  );
  return type;
}

function readFootprint(footprint: unknown, path: Path, recorder: Recorder, inUnion: boolean): Footprints {
  if (!isObject(footprint)) {
    recorder.fail(inUnion ? VALUE : FORMAT, () => misshapen(path, footprint, 'a footprint object'));
    return { places: [], form: 'one', sound: false };
  }
  const type = readType(footprint, path, recorder);
  const given = member(footprint, 'footprint-value');
  const at = [...path, 'footprint-value'];
  const isList = recorder.that(FORMAT, Array.isArray(given), () => misshapen(at, given, 'an array', footprint));
  const values = [given ?? misplaced(footprint, 'footprint-value') ?? []].flat();
  if (isList) {
    const flaw = (): Flaw => ({ message: 'a footprint has no value', expected: 'at least one', path: pointer(at) });
    recorder.that(USUAL_VALUE, values.length > 0, flaw, 'empty');
  }
  const sound = isList && type !== '';
  if (type !== UNION) return { places: readPlaces(type, values, at, recorder), form: 'one', sound };
  if (inUnion) {
    const flaw = { message: 'a union stands inside a union', expected: 'a footprint of another type' };
    recorder.fail(VALUE, { ...flaw, path: pointer(path) }, 'nested');
  }
  const members = joined(values.map((each, index) => readFootprint(each, [...at, index], recorder, true)));
  return { ...members, form: 'union', sound: sound && members.sound };
}

function joined(footprints: Footprints[]): Footprints {
  return {
    places: footprints.flatMap(({ places }) => places),
    form: footprints.length > 1 ? 'several' : (footprints[0]?.form ?? 'none'),
    sound: footprints.every(({ sound }) => sound),
  };
}

/** The member "footprints" of an object, which can be absent or null. */
export function readFootprints(given: unknown, path: Path, recorder: Recorder): Footprints {
  if (given === undefined || given === null) return joined([]);
  if (!recorder.that(FORMAT, Array.isArray(given), () => misshapen(path, given, 'an array of footprints'))) {
    const meant = member(given, 'footprint-type') === undefined ? [] : [readFootprint(given, path, recorder, false)];
    return { ...joined(meant), sound: false };
  }
  const all = (given as unknown[]).map((each, index) => readFootprint(each, [...path, index], recorder, false));
  const isOneRepeated = all.length > 1 && new Set((given as unknown[]).map(unorderedText)).size === 1;
  return joined(isOneRepeated ? all.slice(0, 1) : all);
}
