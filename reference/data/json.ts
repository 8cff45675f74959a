export type Dict<T = unknown> = Record<string, T>;

export function isObject(value: unknown): value is Dict {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** An object without a prototype, since `__proto__` and `constructor` are valid ALTO names. */
export function dict<T>(): Dict<T> {
  return Object.create(null);
}

export function own<T>(object: Dict<T>, key: string): T | undefined {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

/** Remembers a result for as long as the immutable object that it came from lives. */
export function memoize<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as V;
  };
}
