// CDNI capabilities (RFC 8008, section 5), as advertisements, filters and property maps hold them.
import type { JsonObject, Path, Recorder, RequirementId } from '../../../harness/index.ts';
import {
  asObject,
  asStrings,
  isObject,
  member,
  misplaced,
  misshapen,
  sortedByKey,
  stringsIn,
} from '../../../harness/index.ts';

interface CapabilityType {
  /** The mandatory member of its value. */
  name: string;
  /** That member is one string, and not a list of them. */
  single?: boolean;
  registered: string[];
}

export const LOGGING = 'FCI.Logging';
export const LOGGING_FIELDS = ['s-ccid', 's-sid'];

export const CAPABILITY_TYPES = new Map<string, CapabilityType>([
  ['FCI.DeliveryProtocol', { name: 'delivery-protocols', registered: ['http/1.1', 'https/1.1'] }],
  ['FCI.AcquisitionProtocol', { name: 'acquisition-protocols', registered: ['http/1.1', 'https/1.1'] }],
  ['FCI.RedirectionMode', { name: 'redirection-modes', registered: ['DNS-I', 'DNS-R', 'HTTP-I', 'HTTP-R'] }],
  [LOGGING, { name: 'record-type', single: true, registered: ['cdni_http_request_v1'] }],
  ['FCI.Metadata', { name: 'metadata', registered: ['MI.SourceMetadata', 'MI.LocationACL'] }],
]);

export interface Capability {
  /** Empty if it could not be read. */
  type: string;
  /** The mandatory values. A type that we do not know has none. */
  values: string[];
  /** All that it offers, one label for each value. These stay the same when capabilities are split or merged. */
  offers: string[];
  /** False if we had to guess what was meant. */
  sound: boolean;
}

export const isKnown = ({ type }: Capability): boolean => CAPABILITY_TYPES.has(type);

const labelOf = (type: string, value: string): string => `${type} ${value}`;

/** The labels of its mandatory values. */
export function mandatoryOffers({ type, values }: Capability): string[] {
  return values.map((value) => labelOf(type, value));
}

/** A capability of one of the five types. */
export function capabilityOf(type: string, values: string[], fields: string[] = []): Capability {
  const optional = fields.map((field) => `${values[0]} with the field ${field}`);
  const offers = [...values, ...optional].map((value) => labelOf(type, value));
  return { type, values: [...new Set(values)], offers, sound: true };
}

/** One capability for each registered value. */
export const REGISTERED: Capability[] = [...CAPABILITY_TYPES].flatMap(([type, { registered }]) =>
  registered.map((value) => capabilityOf(type, [value])),
);

export function capabilityJson({ type, values }: Capability, optional: JsonObject = {}): JsonObject {
  const { name, single } = CAPABILITY_TYPES.get(type) ?? { name: 'values' };
  return { 'capability-type': type, 'capability-value': { [name]: single ? values[0] : values, ...optional } };
}

/** The same text for the same value, in whichever order its members and elements stand. */
export function unorderedText(value: unknown): string {
  if (Array.isArray(value)) return `[${[...new Set(value.map(unorderedText))].sort()}]`;
  if (!isObject(value)) return JSON.stringify(value ?? null);
  return `{${sortedByKey(Object.entries(value)).map(([key, inner]) => `${JSON.stringify(key)}:${unorderedText(inner)}`)}}`;
}

/** The rules for the two members of a capability, and for the value of one of the five types. */
export interface CapabilityRules {
  members: RequirementId;
  value: RequirementId;
}

function judgeStrings(given: unknown, path: Path, rule: RequirementId, recorder: Recorder, parent: unknown): boolean {
  if (!Array.isArray(given)) {
    recorder.fail(rule, () => misshapen(path, given, 'an array of strings', parent));
    return false;
  }
  const at = given.findIndex((item) => typeof item !== 'string');
  return recorder.that(rule, at < 0, () => misshapen([...path, at], given[at], 'a string'));
}

function judgeValue(type: string, value: unknown, path: Path, rule: RequirementId, recorder: Recorder): boolean {
  const { name, single } = CAPABILITY_TYPES.get(type) as CapabilityType;
  if (!isObject(value)) {
    recorder.fail(rule, () => misshapen(path, value, `an object with "${name}"`));
    return false;
  }
  const given = member(value, name);
  const fields = member(value, 'fields');
  if (type === LOGGING && fields !== undefined) judgeStrings(fields, [...path, 'fields'], rule, recorder, value);
  if (!single) return judgeStrings(given, [...path, name], rule, recorder, value);
  return recorder.that(rule, typeof given === 'string', () => misshapen([...path, name], given, 'a string', value));
}

export function readCapability(json: JsonObject, path: Path, rules: CapabilityRules, recorder: Recorder): Capability {
  const givenType = member(json, 'capability-type');
  const givenValue = member(json, 'capability-value');
  const valuePath = [...path, 'capability-value'];
  const hasType = recorder.that(rules.members, typeof givenType === 'string', () =>
    misshapen([...path, 'capability-type'], givenType, 'a string', json),
  );
  const hasValue = recorder.that(rules.members, givenValue !== undefined, () =>
    misshapen(valuePath, givenValue, 'a value', json),
  );
  const [type = ''] = asStrings(givenType ?? misplaced(json, 'capability-type'));
  const value = hasValue ? givenValue : misplaced(json, 'capability-value');
  const known = CAPABILITY_TYPES.get(type);
  if (!known) return { type, values: [], offers: [labelOf(type, unorderedText(value))], sound: hasType && hasValue };

  const sound = hasValue && judgeValue(type, value, valuePath, rules.value, recorder) && hasType;
  const members = asObject(value);
  const values = asStrings(members ? (member(members, known.name) ?? misplaced(members, known.name)) : value);
  const fields = type === LOGGING ? stringsIn(member(members, 'fields')) : [];
  return { ...capabilityOf(type, values, fields), sound };
}
