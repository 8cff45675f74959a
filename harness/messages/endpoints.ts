import type { RequirementId } from '../../requirements/catalogue.ts';
import { formatEndpoint, isFamily, parseEndpoint } from '../addresses/ip.ts';
import { isObject, type Path, pointer, show } from '../json/values.ts';
import type { Audit } from '../verdicts/expect.ts';
import { dataMember } from './meta.ts';
import { judgePidName, PID_RULES } from './names.ts';
import { misshapen } from './shapes.ts';

const FORMAT = 'rfc7285/11.4.1.6/format';

export const ENDPOINT_RULES: RequirementId[] = [
  'rfc7285/10.4.1/typed-address',
  'rfc7285/10.4.2/address-type',
  'rfc7285/10.4.3.2/ipv6-spelling',
];
export const PROPERTY_RULES: RequirementId[] = [FORMAT, 'rfc7285/11.4.1.6/string-values', ...PID_RULES];

/** Values by canonical endpoint and by property. */
export type Properties = Map<string, Map<string, unknown>>;

/** The network map that a property such as `my-map.pid` belongs to. */
export function mapOfPid(property: string): string | undefined {
  return property.endsWith('.pid') ? property.slice(0, -4) : undefined;
}

/** Gives the canonical spelling. An endpoint that cannot be read leaves the whole answer unusable. */
export function readEndpoint(text: string, audit: Audit, path: Path): string {
  const endpoint = parseEndpoint(text);
  if (!endpoint) {
    const type = /^([a-z][\w-]*):/i.exec(text)?.[1];
    const foreign = type !== undefined && !isFamily(type) && !/^[\da-f]{1,4}$/i.test(type);
    throw audit.fatal(foreign ? 'rfc7285/10.4.2/address-type' : 'rfc7285/10.4.1/typed-address', {
      message: foreign
        ? `the address type ${show(type)} is not in our snapshot of the registry`
        : `${show(text)} is not a typed address`,
      expected: 'an endpoint such as "ipv4:192.0.2.1" or "ipv6:2001:db8::1"',
      actual: show(text),
      path: pointer(path),
    });
  }
  audit.pass('rfc7285/10.4.1/typed-address');
  audit.pass('rfc7285/10.4.2/address-type');
  const canonical = formatEndpoint(endpoint);
  if (endpoint.family === 'ipv6') {
    audit.that('rfc7285/10.4.3.2/ipv6-spelling', endpoint.canonical, () => ({
      message: `${show(text)} is not the canonical spelling`,
      expected: show(canonical),
      actual: show(text),
      path: pointer(path),
    }));
  }
  return canonical;
}

function judgeValue(property: string, value: unknown, audit: Audit, path: Path): void {
  if (mapOfPid(property) === undefined) {
    audit.that('rfc7285/11.4.1.6/string-values', typeof value === 'string', () => misshapen(path, value, 'a string'));
  } else if (typeof value === 'string') judgePidName(audit, value, path);
  else {
    const rule = value === null ? 'rfc7285/11.4.1.6/omits-undefined' : 'rfc7285/10.1/pid-name';
    audit.fail(rule, () => misshapen(path, value, value === null ? 'a PID name, or no member at all,' : 'a PID name'));
  }
}

export function readProperties(json: unknown, audit: Audit, announced: string[]): Properties {
  const data = dataMember(json, 'endpoint-properties', audit, FORMAT, () => false);
  const properties: Properties = new Map();
  for (const [text, values] of Object.entries(data)) {
    const path = ['endpoint-properties', text];
    if (!isObject(values)) throw audit.fatal(FORMAT, misshapen(path, values, 'an object of properties'));
    // Any other name is an unknown member, and those are lawful.
    const entries = Object.entries(values).filter(([property]) => announced.includes(property));
    for (const [property, value] of entries) judgeValue(property, value, audit, [...path, property]);
    properties.set(readEndpoint(text, audit, path), new Map(entries));
  }
  audit.pass(FORMAT);
  return properties;
}
