import { isObject, type JsonObject, member, setMember } from '../json/values.ts';

/** A message with its data cut down to the changed paths, so that judging it costs no more than the patch did. */
export function excerptOf(document: unknown, changed: string[][]): unknown {
  if (!isObject(document) || changed.some((path) => path.length === 0)) return document;
  const excerpt: JsonObject = {};
  for (const [key, value] of Object.entries(document))
    setMember(excerpt, key, key !== 'meta' && isObject(value) ? {} : value);
  for (const path of changed) {
    let from = document;
    let into = excerpt;
    for (const [at, key] of path.entries()) {
      const value = member(from, key);
      const held = member(into, key);
      if (value === undefined || held === value) break;
      if (at === path.length - 1 || !isObject(value)) {
        setMember(into, key, value);
        break;
      }
      const inner = isObject(held) ? held : {};
      setMember(into, key, inner);
      [from, into] = [value, inner];
    }
  }
  return excerpt;
}
