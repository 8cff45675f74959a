import { createHash } from 'node:crypto';
import { isFamily, parsePrefix } from '../addresses/ip.ts';
import { isObject, list, member, type Path, pointer, show } from '../json/values.ts';
import type { Flaw } from '../verdicts/ledger.ts';
import type { Content, CostContent, PropertyContent } from './content.ts';
import type { CostTable } from './cost-table.ts';
import type { NetworkMap } from './network-map.ts';

/** The first place where two answers differ in meaning. Undefined stands for an absent member. */
export interface Difference {
  path: Path;
  expected: unknown;
  actual: unknown;
  /** Says more than the two values can. */
  detail?: string;
}

export function flawOf({ path, expected, actual, detail }: Difference, context: string): Flaw {
  const at = pointer(path);
  const what = actual === undefined ? 'is missing' : expected === undefined ? 'should not be there' : 'differs';
  return {
    message: `${context}: ${at} ${detail ?? what}`,
    expected: show(expected, 300),
    actual: show(actual, 300),
    path: at,
  };
}

function union<T>(a: Iterable<T>, b: Iterable<T>): Set<T> {
  return new Set([...a, ...b]);
}

/** `excused` is true for a prefix that a part which could not be read may stand for. */
export function prefixDifference(
  path: Path,
  expected?: string[],
  actual?: string[],
  excused?: (prefix: string) => boolean,
): Difference | undefined {
  if (expected?.length === actual?.length && expected?.every((prefix, at) => prefix === actual?.[at])) return undefined;
  const [wanted, held] = [new Set(expected), new Set(actual)];
  const lacks = [...wanted].filter((prefix) => !held.has(prefix) && !excused?.(prefix));
  const extra = [...held].filter((prefix) => !wanted.has(prefix) && !excused?.(prefix));
  if (lacks.length + extra.length === 0) return undefined;
  const parts = [lacks.length > 0 && `lacks ${list(lacks)}`, extra.length > 0 && `has the extra ${list(extra)}`];
  return {
    path,
    expected: expected?.slice(0, 50),
    actual: actual?.slice(0, 50),
    detail: actual ? parts.filter(Boolean).join(' and ') : 'is missing or empty',
  };
}

/** Where two maps differ in the prefixes of one PID and address type, as far as both could be read. */
export function groupDifference(
  expected: NetworkMap,
  actual: NetworkMap,
  pid: string,
  type: string,
): Difference | undefined {
  const lossy = [expected, actual].filter(({ loss }) => loss);
  const excused = (text: string): boolean => {
    const first = (isFamily(type) && lossy.length > 0 && parsePrefix(type, text)?.first) || 0n;
    return lossy.some((map) => map.mayHold(type, { first, end: first + 1n }, pid));
  };
  const [wanted, held] = [expected, actual].map(({ groups }) => groups.get(pid)?.get(type));
  const difference = prefixDifference(['network-map', pid, type], wanted, held, excused);
  if (!difference || actual.groups.has(pid)) return difference;
  return { path: ['network-map', pid], expected: { [type]: difference.expected }, actual: undefined };
}

/** In a filtered map, a PID with no addresses can be empty or absent. In a full map it is a PID all the same. */
function mapDifference(expected: NetworkMap, actual: NetworkMap, full: boolean): Difference | undefined {
  for (const pid of union(expected.groups.keys(), actual.groups.keys())) {
    const [wanted, held] = [expected.groups.get(pid), actual.groups.get(pid)];
    if (!(wanted && held) && (full || wanted?.size || held?.size)) {
      const [a, b] = [wanted, held].map((group) => group && Object.fromEntries(group));
      return { path: ['network-map', pid], expected: a, actual: b };
    }
    for (const type of union(wanted?.keys() ?? [], held?.keys() ?? [])) {
      const difference = groupDifference(expected, actual, pid, type);
      if (difference) return difference;
    }
  }
  return undefined;
}

/** A cost that could not be read has been reported, and differs from nothing. */
export function sameCost(a: number | undefined, b: number | undefined): boolean {
  return a === b || Number.isNaN(a) || Number.isNaN(b);
}

/** Two tables of ranks mean the same if they order all pairs alike. */
function rankDifference(name: string, expected: CostTable, actual: CostTable): Difference | undefined {
  const images = new Map<number, { rank: number; src: string; dst: string }>();
  const clash = expected.find((src, dst, value) => {
    const rank = actual.get(src, dst) as number;
    if (Number.isNaN(value + rank)) return false;
    if (!images.has(value)) images.set(value, { rank, src, dst });
    return !sameCost(images.get(value)?.rank, rank);
  });
  const ordered = [...images].sort(([a], [b]) => a - b).map(([, image]) => image);
  const culprit = clash ?? ordered.find(({ rank }, at) => at > 0 && rank <= (ordered[at - 1]?.rank as number));
  if (!culprit) return undefined;
  const { src, dst } = culprit;
  const values = { expected: expected.get(src, dst), actual: actual.get(src, dst) };
  return { path: [name, src, dst], ...values, detail: 'has another place in the order' };
}

function costDifference(
  { member: name, mode, costs: expected }: CostContent,
  actual: CostTable,
): Difference | undefined {
  const ranks = mode === 'ordinal';
  let renumbered = false;
  const cost =
    expected.find((src, dst, value) => {
      const held = actual.get(src, dst);
      if (held !== undefined && sameCost(held, value)) return false;
      renumbered = true;
      return !ranks || held === undefined;
    }) ?? (expected.size === actual.size ? undefined : actual.find((src, dst) => expected.get(src, dst) === undefined));
  if (!cost) return renumbered ? rankDifference(name, expected, actual) : undefined;
  const { src, dst } = cost;
  return { path: [name, src, dst], expected: expected.get(src, dst), actual: actual.get(src, dst) };
}

export function jsonDifference(expected: unknown, actual: unknown, path: Path = []): Difference | undefined {
  const arrays = Array.isArray(expected) && Array.isArray(actual) && expected.length === actual.length;
  if (!arrays && !(isObject(expected) && isObject(actual))) {
    return expected === actual ? undefined : { path, expected, actual };
  }
  const added = Object.keys(actual as object).filter((key) => !Object.hasOwn(expected as object, key));
  for (const key of [...Object.keys(expected as object), ...added]) {
    const [a, b] = [member(expected, key), member(actual, key)];
    const difference = a === b ? undefined : jsonDifference(a, b, [...path, key]);
    if (difference) return difference;
  }
  return undefined;
}

function propertyDifference(expected: PropertyContent, actual: PropertyContent): Difference | undefined {
  for (const endpoint of union(expected.properties.keys(), actual.properties.keys())) {
    if ([expected, actual].some(({ loss, properties }) => loss && !properties.has(endpoint))) continue;
    const [a, b] = [expected, actual].map(({ properties }) => Object.fromEntries(properties.get(endpoint) ?? []));
    const difference = jsonDifference(a, b, ['endpoint-properties', endpoint]);
    if (difference) return difference;
  }
  return undefined;
}

/** We cannot tell which differences in the "meta" of an unknown type, or of its parts, are lawful. */
function withoutMeta(json: unknown, depth = 2): unknown {
  if (depth === 0 || !isObject(json)) return json;
  const kept = Object.entries(json).filter(([key]) => key !== 'meta');
  return Object.fromEntries(
    kept.map(([key, value]) => [key, withoutMeta(value, Object.hasOwn(json, 'meta') ? 0 : depth - 1)]),
  );
}

/** What an answer has at the path of a difference, in a form that can be compared. */
export function valueAt(content: Content, path: Path): string {
  const [, first = '', second] = path.map(String);
  if (content.form === 'costs') return String(content.costs.get(first, second ?? ''));
  if (content.form === 'properties') return String(JSON.stringify(content.properties.get(first)?.get(second ?? '')));
  if (content.form === 'opaque') return String(JSON.stringify(member(content.json, ...path)));
  const group = content.map.groups.get(first);
  return second === undefined ? String(group !== undefined) : String(group?.get(second)?.toSorted());
}

/** Compares the data of two answers of one resource. Tags, spelling and the order of prefixes are left aside. */
export function differenceOf(expected: Content, actual: Content, fullMap = false): Difference | undefined {
  if (expected.form === 'map' && actual.form === 'map') return mapDifference(expected.map, actual.map, fullMap);
  if (expected.form === 'costs' && actual.form === 'costs') return costDifference(expected, actual.costs);
  if (expected.form === 'properties' && actual.form === 'properties') {
    return propertyDifference(expected, actual);
  }
  if (expected.form === 'opaque' && actual.form === 'opaque')
    return jsonDifference(withoutMeta(expected.json), withoutMeta(actual.json));
  throw new Error(`Cannot compare ${expected.form} with ${actual.form}`);
}

function* linesOf(content: Content): Generator<unknown> {
  const byKey = <T>(entries: Iterable<[string, T]>): [string, T][] => [...entries].sort(([a], [b]) => (a < b ? -1 : 1));
  if (content.form === 'map') {
    for (const [pid, group] of byKey(content.map.groups)) {
      yield [pid, byKey(group).map(([type, prefixes]) => [type, [...new Set(prefixes)].sort()])];
    }
  } else if (content.form === 'costs') {
    for (const src of content.costs.sources.sort()) {
      const row = content.costs.row(src).map(({ dst, value }): [string, number] => [dst, value]);
      if (row.length > 0) yield [src, byKey(row)];
    }
  } else if (content.form === 'properties') {
    for (const [endpoint, values] of byKey(content.properties)) yield [endpoint, byKey(values)];
  } else yield content.json;
}

/** Answers that were read from the same bytes share this object. */
export function dataOf(content: Content): object {
  if (content.form === 'map') return content.map;
  return content.form === 'costs' ? content.costs : content;
}

const fingerprints = new WeakMap<object, string>();

/** Stands for the data of an answer, so that an old version can be recognised without being kept. */
export function fingerprintOf(content: Content): string {
  let fingerprint = fingerprints.get(dataOf(content));
  if (fingerprint === undefined) {
    const hash = createHash('sha1');
    for (const line of linesOf(content)) hash.update(JSON.stringify(line));
    fingerprint = hash.digest('base64');
    fingerprints.set(dataOf(content), fingerprint);
  }
  return fingerprint;
}
