import type { Content, JsonObject, Path, Reading, Recorder, RequirementId } from '../../../harness/index.ts';
import {
  asObject,
  asStrings,
  Blocked,
  formatEndpoint,
  isFamily,
  isObject,
  member,
  misshapen,
  parseEndpoint,
  pointer,
  show,
  stringsIn,
} from '../../../harness/index.ts';
import { dataIn } from './data-member.ts';
import { Meta } from './meta.ts';
import { judgePidName, PID_RULES } from './names.ts';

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

/** The endpoint that a key with no type, or with a misspelt one, stands for. */
function endpointMeantBy(text: string): string | undefined {
  const spellings = [text, text.slice(text.indexOf(':') + 1)].flatMap((address) => [
    `ipv4:${address}`,
    `ipv6:${address}`,
  ]);
  const [endpoint] = spellings.flatMap((spelling) => parseEndpoint(spelling) ?? []);
  return endpoint && formatEndpoint(endpoint);
}

/** Gives the canonical spelling, or the failure that keeps us from knowing which endpoint it is. */
export function readEndpoint(text: string, recorder: Recorder, path: Path): string | Blocked {
  const endpoint = parseEndpoint(text);
  if (!endpoint) {
    const type = /^([a-z][\w-]*):/i.exec(text)?.[1];
    const foreign = type !== undefined && !isFamily(type) && !/^[\da-f]{1,4}$/i.test(type);
    const failure = recorder.fatal(foreign ? 'rfc7285/10.4.2/address-type' : 'rfc7285/10.4.1/typed-address', {
      message: foreign
        ? `the address type ${show(type)} is not in our snapshot of the registry`
        : `${show(text)} is not a typed address`,
      expected: 'an endpoint such as "ipv4:192.0.2.1" or "ipv6:2001:db8::1"',
      actual: show(text),
      path: pointer(path),
    });
    return endpointMeantBy(text) ?? failure;
  }
  recorder.pass('rfc7285/10.4.1/typed-address');
  recorder.pass('rfc7285/10.4.2/address-type');
  const canonical = formatEndpoint(endpoint);
  if (endpoint.family === 'ipv6') {
    recorder.that('rfc7285/10.4.3.2/ipv6-spelling', endpoint.canonical, () => ({
      message: `${show(text)} is not the canonical spelling`,
      expected: show(canonical),
      actual: show(text),
      path: pointer(path),
    }));
  }
  return canonical;
}

function judgeValue(property: string, value: unknown, recorder: Recorder, path: Path): void {
  if (mapOfPid(property) === undefined) {
    recorder.that('rfc7285/11.4.1.6/string-values', typeof value === 'string', () =>
      misshapen(path, value, 'a string'),
    );
  } else if (typeof value === 'string') judgePidName(recorder, value, path);
  else {
    const rule = value === null ? 'rfc7285/11.4.1.6/omits-undefined' : 'rfc7285/10.1/pid-name';
    recorder.fail(rule, () =>
      misshapen(path, value, value === null ? 'a PID name, or no member at all,' : 'a PID name'),
    );
  }
}

/** A pid that stands without the ID of its map, where just one map was asked about, fails and is then read. */
function misnamedPid(values: JsonObject, asked: string[], recorder: Recorder, path: string[]): [string, unknown][] {
  const [property, ...others] = new Set(asked.filter((name) => mapOfPid(name) !== undefined));
  const pid = member(values, 'pid');
  if (
    !property ||
    others.length > 0 ||
    asked.includes('pid') ||
    typeof pid !== 'string' ||
    Object.hasOwn(values, property)
  )
    return [];
  const message = `${path.at(-1)} has "pid", where ${show(property)} belongs`;
  recorder.fail('rfc7285/7.1.1/pid-defined', {
    message,
    expected: show(property),
    actual: '"pid"',
    path: pointer([...path, property]),
  });
  return [[property, pid]];
}

/** A PID name in an array or an object has been reported, and still says which PID is meant. */
function withPlainPid([property, value]: [string, unknown]): [string, unknown] {
  const names = typeof value === 'object' && mapOfPid(property) !== undefined ? asStrings(value) : [];
  return [property, names.length === 1 ? names[0] : value];
}

export interface PropertyContent extends Content {
  properties: Properties;
}

/** An endpoint whose values could not be read is left out. */
export function readProperties(
  message: JsonObject,
  { recorder, input }: Reading,
  announced: string[],
): PropertyContent {
  const asked = stringsIn(member(input, 'properties'));
  const aboutPids = asked.some((property) => mapOfPid(property) !== undefined);
  const meta = new Meta(message, recorder, aboutPids);
  const tags = aboutPids ? meta.dependentVtags('rfc7285/11.4.1.6/dependent-vtags') : [];
  const data = dataIn(message, { name: 'endpoint-properties', rule: FORMAT, isWrapper: () => true }, recorder);
  const properties: Properties = new Map();
  if (data instanceof Blocked) return { properties, tags, loss: data, damage: data };
  let loss: Blocked | undefined;
  for (const [text, given] of Object.entries(data)) {
    const path = ['endpoint-properties', text];
    const endpoint = readEndpoint(text, recorder, path);
    const values = asObject(given);
    if (!isObject(given)) {
      const failure = recorder.fatal(FORMAT, () => misshapen(path, given, 'an object of properties'));
      if (!values) loss ??= failure;
    }
    // Any other name is an unknown member, and those are lawful.
    const entries = Object.entries(values ?? {}).filter(([property]) => announced.includes(property));
    for (const [property, value] of entries) judgeValue(property, value, recorder, [...path, property]);
    entries.push(...misnamedPid(values ?? {}, asked, recorder, path));
    if (endpoint instanceof Blocked) loss ??= endpoint;
    else if (values) properties.set(endpoint, new Map(entries.map(withPlainPid)));
  }
  return { properties, tags, loss };
}
