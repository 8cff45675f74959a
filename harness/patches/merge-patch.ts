import { jsonDifference } from '../json/difference.ts';
import { isObject, type JsonObject, member, setMember } from '../json/values.ts';

/** What applying a patch did. The document is changed in place, so that the cost is that of the patch. */
export interface Applied {
  document: unknown;
  /** The paths at which the document is now different. */
  changed: string[][];
  /** The paths that a merge patch set to null. */
  nulled: string[][];
}

function merge(target: JsonObject, patch: JsonObject, path: string[], applied: Applied, fresh: boolean): void {
  for (const key of Object.keys(patch)) {
    const old = member(target, key);
    const value = patch[key];
    const replaced = isObject(value)
      ? !isObject(old)
      : value === null
        ? old !== undefined
        : jsonDifference(old, value) !== undefined;
    if (replaced && !fresh) applied.changed.push([...path, key]);
    if (value === null) {
      applied.nulled.push([...path, key]);
      delete target[key];
    } else if (isObject(value)) {
      const inner = isObject(old) ? old : {};
      setMember(target, key, inner);
      merge(inner, value, [...path, key], applied, fresh || replaced);
    } else setMember(target, key, value);
  }
}

/** RFC 7396. Libraries skip keys such as "constructor" and "__proto__", which are valid PID names. */
export function applyMergePatch(document: unknown, patch: unknown): Applied {
  if (!isObject(patch)) return { document: patch, changed: jsonDifference(document, patch) ? [[]] : [], nulled: [] };
  const target = isObject(document) ? document : {};
  const applied: Applied = { document: target, changed: target === document ? [] : [[]], nulled: [] };
  merge(target, patch, [], applied, target !== document);
  return applied;
}
