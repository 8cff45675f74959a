import type { Resource } from '../../../harness/index.ts';
import { asStrings } from '../../../harness/index.ts';
import { type CostType, costTypesIn, costTypesOf, sameCostType, takesConstraints } from '../../rfc7285/index.ts';

export const MAX_TYPES = 'max-cost-types';
export const TESTABLE_NAMES = 'testable-cost-type-names';

/** 0 where multi-cost is not offered. A number that came as a string still says what was meant. */
export function maxTypesOf(resource: Resource): number {
  const given = resource.capability(MAX_TYPES);
  const count = typeof given === 'number' || typeof given === 'string' ? Math.floor(Number(given)) : 0;
  return Math.max(count || 0, 0);
}

export function hasTestableNames(resource: Resource): boolean {
  return asStrings(resource.capability(TESTABLE_NAMES)).length > 0;
}

/** Where both capabilities stand, the names decide, which is the safer reading. */
export function isTestable(resource: Resource, type: CostType): boolean {
  if (maxTypesOf(resource) === 0 || !hasTestableNames(resource)) return takesConstraints(resource);
  return asStrings(resource.capability(TESTABLE_NAMES)).some((name) => {
    const named = costTypesIn(resource.directory).get(name);
    return named && sameCostType(named, type);
  });
}

export function takesTests(resource: Resource): boolean {
  return costTypesOf(resource).some((type) => isTestable(resource, type));
}

export function withoutRepeats(types: CostType[]): CostType[] {
  return types.filter((type, at) => types.findIndex((other) => sameCostType(other, type)) === at);
}
