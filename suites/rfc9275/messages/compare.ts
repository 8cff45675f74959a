import { Blocked, type Comparison, type Difference, sortedByKey } from '../../../harness/index.ts';
import { type CostContent, costComparison } from '../../rfc7285/index.ts';
import { elementsOf } from './agreement.ts';
import type { VectorContent } from './answer.ts';

const inWords = (cost: unknown): unknown => (Number.isNaN(cost) ? 'a path vector' : cost);

/** A server can rename, merge and shuffle elements in each answer, so only the pairs and the other costs count. */
export const pairComparison: Comparison<CostContent> = {
  ...costComparison,
  differs(expected, actual) {
    const found = costComparison.differs(expected, actual);
    return found && { ...found, expected: inWords(found.expected), actual: inWords(found.actual) };
  },
};

/** The vectors as they came, name for name. */
export function vectorsText({ vectors }: VectorContent): string {
  return JSON.stringify(vectors.map(({ place, names }) => JSON.stringify([place, names])).sort());
}

/** Objects as sorted entries, so that the order of their members does not count. */
function ordered(_key: string, value: unknown): unknown {
  const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
  return isObject ? Object.fromEntries(sortedByKey(Object.entries(value))) : value;
}

interface Nameless {
  name: string;
  /** The vectors that have it, and its properties. */
  meaning: string;
}

function namelessElementsOf(content: VectorContent): Nameless[] {
  const { members } = content.properties;
  const places = new Map<string, string[]>();
  for (const { place, names } of content.vectors) {
    for (const name of names) {
      if (!places.has(name)) places.set(name, []);
      places.get(name)?.push(place.join(' > '));
    }
  }
  return elementsOf(content).map(({ name, id = '' }) => {
    const given = members instanceof Blocked ? undefined : members.get(id);
    // A merge patch cannot carry a null, which means no value.
    const properties = Object.fromEntries(Object.entries(given ?? {}).filter(([, value]) => value !== null));
    return { name, meaning: JSON.stringify({ properties, in: places.get(name)?.sort() }, ordered) };
  });
}

/** The first of `these` that has no counterpart among `those`. */
function unmatched(these: Nameless[], those: Nameless[]): Nameless | undefined {
  const counts = new Map<string, number>();
  for (const { meaning } of those) counts.set(meaning, (counts.get(meaning) ?? 0) + 1);
  return these.find(({ meaning }) => {
    const left = counts.get(meaning) ?? 0;
    counts.set(meaning, left - 1);
    return left <= 0;
  });
}

/** Compares the elements of two answers by the vectors that they are in and by their properties, whatever their names. */
export function elementDifference(expected: VectorContent, actual: VectorContent): Difference | undefined {
  const [theirs = [], ours = []] = [expected, actual].map(namelessElementsOf);
  const lacking = unmatched(theirs, ours);
  const spare = unmatched(ours, theirs);
  if (!lacking && !spare) return undefined;
  return {
    path: spare ? ['property-map', `.ane:${spare.name}`] : ['property-map'],
    expected: lacking && JSON.parse(lacking.meaning),
    actual: spare && JSON.parse(spare.meaning),
    detail: spare ? 'has no counterpart under any name' : 'lacks an element',
  };
}
