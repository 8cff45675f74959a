export type JsonObject = Record<string, unknown>;
export type Path = readonly (string | number)[];

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Reads own members only: `constructor` and `__proto__` are valid ALTO names. */
export function member(value: unknown, ...path: Path): unknown {
  let current = value;
  for (const key of path) {
    if (typeof current !== 'object' || current === null || !Object.hasOwn(current, key)) return undefined;
    current = (current as JsonObject)[key];
  }
  return current;
}

export function setMember(object: JsonObject, key: string, value: unknown): void {
  if (key === '__proto__') {
    Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
  } else {
    object[key] = value;
  }
}

/** A copy with the member at `path` replaced, or removed if `value` is undefined. */
export function withMember(object: JsonObject, [key = '', ...rest]: readonly string[], value: unknown): JsonObject {
  const copy = { ...object };
  const inner = member(object, key);
  const replacement = rest.length > 0 ? withMember(isObject(inner) ? inner : {}, rest, value) : value;
  if (replacement === undefined) delete copy[key];
  else setMember(copy, key, replacement);
  return copy;
}

/** The paths of the first few members that are null. Arrays are passed over, since a merge patch carries them whole. */
export function nullsIn(value: unknown, path: Path = [], found: Path[] = []): Path[] {
  for (const [key, inner] of Object.entries(isObject(value) ? value : {})) {
    if (found.length >= 100) break;
    if (inner === null) found.push([...path, key]);
    else if (isObject(inner)) nullsIn(inner, [...path, key], found);
  }
  return found;
}

export function stringsIn(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((item) => typeof item === 'string') : [];
}

/** A JSON Pointer (RFC 6901). */
export function pointer(path: Path): string {
  return path.map((key) => `/${shorten(String(key), 100).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

export function shorten(text: string, limit: number): string {
  return text.length <= limit ? text : `${text.slice(0, limit - 1).toWellFormed()}…`;
}

/** A value as it should appear in a message. */
export function show(value: unknown, limit = 120): string {
  return value === undefined ? 'nothing' : shorten(JSON.stringify(value), limit);
}

export function list(items: readonly string[], limit = 8): string {
  const shown = items.slice(0, limit).map((item) => shorten(item, 80));
  return shown.join(', ') + (items.length > limit ? ` and ${items.length - limit} more` : '');
}

export function typeName(value: unknown): string {
  if (value === undefined) return 'missing';
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

export function sortedByKey<T>(entries: Iterable<[string, T]>): [string, T][] {
  return [...entries].sort(([a], [b]) => (a < b ? -1 : 1));
}

export function withArticle(type: string): string {
  return `${/^[aeiou]/.test(type) ? 'an' : 'a'} ${type}`;
}
