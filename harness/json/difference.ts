import { isObject, member, type Path } from './values.ts';

/** The first place where two answers differ in meaning. Undefined stands for an absent member. */
export interface Difference {
  path: Path;
  expected: unknown;
  actual: unknown;
  /** Says more than the two values can. */
  detail?: string;
}

export function jsonDifference(expected: unknown, actual: unknown, path: Path = []): Difference | undefined {
  const arrays = Array.isArray(expected) && Array.isArray(actual) && expected.length === actual.length;
  if (!arrays && !(isObject(expected) && isObject(actual))) {
    return expected === actual ? undefined : { path, expected, actual };
  }
  const added = Object.keys(actual as object).filter((key) => !Object.hasOwn(expected as object, key));
  for (const key of [...Object.keys(expected as object), ...added]) {
    const a = member(expected, key);
    const b = member(actual, key);
    const difference = a === b ? undefined : jsonDifference(a, b, [...path, key]);
    if (difference) return difference;
  }
  return undefined;
}
