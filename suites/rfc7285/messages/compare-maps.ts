import type { Comparison, Difference, Path } from '../../../harness/index.ts';
import { isFamily, list, parsePrefix, sortedByKey } from '../../../harness/index.ts';
import type { MapContent, NetworkMap } from './network-map.ts';

export function union<T>(a: Iterable<T>, b: Iterable<T>): Set<T> {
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
  const wanted = new Set(expected);
  const held = new Set(actual);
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
    const wanted = expected.groups.get(pid);
    const held = actual.groups.get(pid);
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

export function mapComparison({ full }: { full: boolean }): Comparison<MapContent> {
  return {
    differs: (expected, actual) => mapDifference(expected.map, actual.map, full),
    valueAt({ map }, [, pid, type]) {
      const group = map.groups.get(String(pid));
      return type === undefined ? String(group !== undefined) : String(group?.get(String(type))?.toSorted());
    },
    *canonical({ map }) {
      for (const [pid, group] of sortedByKey(map.groups)) {
        yield [pid, sortedByKey(group).map(([type, prefixes]) => [type, [...new Set(prefixes)].sort()])];
      }
    },
    isEmpty: ({ map }) => map.families.length === 0,
    doubt(content, [pid], cause) {
      content.map.doubt(cause, pid);
      content.damage ??= content.map.damage;
    },
  };
}
