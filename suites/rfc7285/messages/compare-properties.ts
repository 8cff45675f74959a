import { type Comparison, type Difference, jsonDifference, sortedByKey } from '../../../harness/index.ts';
import { union } from './compare-maps.ts';
import type { PropertyContent } from './endpoints.ts';

function propertyDifference(expected: PropertyContent, actual: PropertyContent): Difference | undefined {
  for (const endpoint of union(expected.properties.keys(), actual.properties.keys())) {
    if ([expected, actual].some(({ loss, properties }) => loss && !properties.has(endpoint))) continue;
    const [a, b] = [expected, actual].map(({ properties }) => Object.fromEntries(properties.get(endpoint) ?? []));
    const difference = jsonDifference(a, b, ['endpoint-properties', endpoint]);
    if (difference) return difference;
  }
  return undefined;
}

export const propertyComparison: Comparison<PropertyContent> = {
  differs: propertyDifference,
  valueAt: ({ properties }, [, endpoint, name]) =>
    String(JSON.stringify(properties.get(String(endpoint))?.get(String(name)))),
  canonical: ({ properties }) => sortedByKey(properties).map(([endpoint, values]) => [endpoint, sortedByKey(values)]),
  isEmpty: ({ properties }) => [...properties.values()].every(({ size }) => size === 0),
  doubt: ({ properties }, [endpoint]) => properties.delete(endpoint),
};
