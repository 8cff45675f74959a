// What a person would take a misshapen value to mean. Callers report the fault first, and then go on with this.
import { distance } from 'fastest-levenshtein';
import { outline } from './repeated-keys.ts';
import { isObject, type JsonObject, member } from './values.ts';

const LONGEST_TEXT = 2 ** 22;
const DEEPEST = 100;

/** The document in a string that was encoded as JSON twice. */
export function documentIn(value: unknown): object | undefined {
  if (typeof value !== 'string' || value.length > LONGEST_TEXT || !/^\s*[[{]/.test(value)) return undefined;
  // The limits on a body did not see inside its strings.
  if (outline(Buffer.from(value)).depth > DEEPEST) return undefined;
  try {
    return JSON.parse(value);
  } catch {
    return undefined;
  }
}

const isPair = (item: unknown): item is [string, unknown] =>
  Array.isArray(item) && item.length === 2 && typeof item[0] === 'string';

/** An object, also from an array of objects, an array of pairs, or JSON in a string. */
export function asObject(given: unknown): JsonObject | undefined {
  const value = documentIn(given) ?? given;
  if (isObject(value)) return value;
  if (!Array.isArray(value)) return undefined;
  if (value.every(isPair)) return Object.fromEntries(value);
  if (!value.every(isObject)) return undefined;
  const members = value.flatMap((part) => Object.entries(part));
  const merged = Object.fromEntries(members);
  // Records with the same members are a list, and merging them would keep only the last.
  return Object.keys(merged).length === members.length ? merged : undefined;
}

/** A list of strings, also from one string, from nested lists, or from an object that holds them. */
export function asStrings(given: unknown): string[] {
  const value = documentIn(given) ?? given;
  const items = isObject(value) ? Object.values(value) : [value];
  return items.flat(2).filter((item) => typeof item === 'string');
}

const letters = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');

/** The key that was probably meant to be `name`, such as "dependent_vtags" or "mediaType". */
export function keyLike(object: unknown, name: string): string | undefined {
  const wanted = letters(name);
  const keys = isObject(object) ? Object.keys(object).slice(0, 100) : [];
  const costOf = (key: string): number => {
    const spelt = letters(key.slice(0, 100));
    return spelt.includes(wanted) ? Math.min(1, spelt.length - wanted.length) : distance(spelt, wanted);
  };
  const [best] = keys.sort((a, b) => costOf(a) - costOf(b));
  return best !== undefined && costOf(best) <= (wanted.length > 6 ? 2 : 1) ? best : undefined;
}

/** A required member that is not where it belongs: under a similar name, or one level too deep. */
export function misplaced(object: unknown, name: string): unknown {
  const key = keyLike(object, name);
  if (key !== undefined) return member(object, key);
  const inner = isObject(object) ? Object.values(object).find((value) => member(value, name) !== undefined) : undefined;
  return member(inner, name);
}

/** Takes off a second wrapper of the same name, as in {"vtag": {"vtag": …}}. */
export function unwrapped(value: unknown, name: string): unknown {
  return member(value, name) ?? value;
}

/** JSON from text whose only faults are trailing commas, NaN and Infinity. */
export function repairedJson(bytes: Buffer): Buffer | undefined {
  if (bytes.length > LONGEST_TEXT) return undefined;
  const text = bytes.toString().replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|,(?=\s{0,200}[}\]])|NaN|Infinity/g, (token) => {
    if (token.startsWith('"')) return token;
    return token === ',' ? '' : '1e999';
  });
  try {
    JSON.parse(text);
    return Buffer.from(text);
  } catch {
    return undefined;
  }
}

/** The one member of a message in which a whole message stands, as in {"result": {"meta": …}}. */
export function envelopeOf(message: JsonObject, name: string): string | undefined {
  const holders = Object.keys(message)
    .slice(0, 100)
    .filter((key) => isObject(member(message, key, name)));
  return holders.length === 1 ? holders[0] : undefined;
}
