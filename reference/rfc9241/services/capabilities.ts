import { Fields } from '../../core/fields.ts';
import { type Dict, isObject, own } from '../../data/json.ts';
import { invalidValue } from '../../data/protocol.ts';

export interface Capability {
  'capability-type': string;
  'capability-value': Dict;
}

const LIST = 'cdni-capabilities';
const RECORD_TYPE = 'record-type';

const MANDATORY_MEMBERS: Dict<string> = {
  'FCI.DeliveryProtocol': 'delivery-protocols',
  'FCI.AcquisitionProtocol': 'acquisition-protocols',
  'FCI.RedirectionMode': 'redirection-modes',
  'FCI.Logging': RECORD_TYPE,
  'FCI.Metadata': 'metadata',
};

export function mandatoryMemberOf(type: string): string {
  return own(MANDATORY_MEMBERS, type) ?? '';
}

export function mandatoryValuesOf({ 'capability-type': type, 'capability-value': value }: Capability): unknown[] {
  return [own(value, mandatoryMemberOf(type)) ?? []].flat();
}

/** The value of a type that we do not know can be anything but null. Nothing will match it. */
function suits(type: string, value: unknown): boolean {
  const name = mandatoryMemberOf(type);
  if (name === '') return value !== null;
  const given = isObject(value) ? own(value, name) : undefined;
  if (name === RECORD_TYPE) return typeof given === 'string';
  return Array.isArray(given) && given.every((each) => typeof each === 'string');
}

function readCapability(json: unknown): Capability {
  const entry = new Fields(json, LIST);
  const invalid = (name: string) => invalidValue(entry.pathTo(name), JSON.stringify(json));
  if (entry.any('capability-type') === null) throw invalid('capability-type');
  const type = entry.string('capability-type');
  const value = entry.any('capability-value');
  if (!suits(type, value)) throw invalid('capability-value');
  return { 'capability-type': type, 'capability-value': isObject(value) ? value : {} };
}

export function readCapabilities(request: Fields): Capability[] {
  const given = request.any(LIST);
  return Array.isArray(given) && given.length === 0 ? [] : request.elements(LIST).map(readCapability);
}

export function satisfies(offered: Capability, asked: Capability): boolean {
  const values = mandatoryValuesOf(offered);
  return (
    offered['capability-type'] === asked['capability-type'] &&
    mandatoryValuesOf(asked).every((value) => values.includes(value))
  );
}
