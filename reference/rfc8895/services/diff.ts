import { type Dict, dict, isObject, own } from '../../data/json.ts';
import { MEDIA } from '../../data/protocol.ts';

export interface Operation {
  op: 'add' | 'remove' | 'replace';
  path: string;
  value?: unknown;
}

export type Patch = Dict | Operation[];

/** Deep equality of JSON values. Shared objects make it cheap for what a change left alone. */
export function equal(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((x, index) => equal(x, b[index]));
  if (!isObject(a) || !isObject(b)) return false;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => equal(a[key], own(b, key)));
}

function holdsNull(value: unknown): boolean {
  return value === null || (isObject(value) && Object.values(value).some(holdsNull));
}

/** RFC 7396. Undefined if a value becomes null, which a merge patch would turn into a removal. */
export function mergePatch(before: Dict, after: Dict): Dict | undefined {
  const patch = dict();
  if (before === after) return patch;
  for (const key of Object.keys(before)) if (!Object.hasOwn(after, key)) patch[key] = null;
  for (const key of Object.keys(after)) {
    const old = own(before, key);
    const value = after[key];
    if (isObject(old) && isObject(value)) {
      const inner = mergePatch(old, value);
      if (!inner) return undefined;
      if (Object.keys(inner).length > 0) patch[key] = inner;
    } else if (!equal(old, value)) {
      if (holdsNull(value)) return undefined;
      patch[key] = value;
    }
  }
  return patch;
}

/** Edits a list by index where the elements that stay keep their order, and replaces it otherwise. */
function* listOperations(before: unknown[], after: unknown[], path: string): Generator<Operation> {
  const had = new Set(before);
  const has = new Set(after);
  const kept = before.filter((element) => has.has(element));
  const keptInNewOrder = after.filter((element) => had.has(element));
  if (kept.length === 0 || !equal(kept, keptInNewOrder)) {
    yield { op: 'replace', path, value: after };
    return;
  }
  // From the end, so that a removal does not shift the index of the next.
  for (let index = before.length - 1; index >= 0; index--) {
    if (!has.has(before[index])) yield { op: 'remove', path: `${path}/${index}` };
  }
  for (const [index, value] of after.entries()) {
    if (!had.has(value)) yield { op: 'add', path: `${path}/${index}`, value };
  }
}

function* operations(before: unknown, after: unknown, path: string): Generator<Operation> {
  if (isObject(before) && isObject(after)) {
    const pathTo = (key: string) => `${path}/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;
    for (const key of Object.keys(before)) if (!Object.hasOwn(after, key)) yield { op: 'remove', path: pathTo(key) };
    for (const key of Object.keys(after)) {
      const old = own(before, key);
      const value = after[key];
      if (old === undefined) yield { op: 'add', path: pathTo(key), value };
      else if (!equal(old, value)) yield* operations(old, value, pathTo(key));
    }
  } else if (Array.isArray(before) && Array.isArray(after)) yield* listOperations(before, after, path);
  else yield { op: 'replace', path, value: after };
}

/** RFC 6902. */
export function jsonPatch(before: Dict, after: Dict): Operation[] {
  return [...operations(before, after, '')];
}

export function diff(type: string, before: Dict, after: Dict): Patch | undefined {
  return type === MEDIA.mergePatch ? mergePatch(before, after) : jsonPatch(before, after);
}
