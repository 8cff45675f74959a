import type { Path } from './values.ts';

const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
const BACKSLASH = 0x5c;
const OPEN_ARRAY = 0x5b;
const CLOSE_ARRAY = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;

function endOfString(bytes: Uint8Array, start: number): number {
  let at = start + 1;
  while (at < bytes.length && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
  return at;
}

/** One pass over JSON text that allocates nothing. */
export function outline(bytes: Uint8Array): { keys: number; depth: number; containers: number; commas: number } {
  let keys = 0;
  let depth = 0;
  let deepest = 0;
  let containers = 0;
  let commas = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) at = endOfString(bytes, at);
    else if (byte === COLON) keys++;
    else if (byte === COMMA) commas++;
    else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
      containers++;
      deepest = Math.max(deepest, ++depth);
    } else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) depth--;
  }
  return { keys, depth: deepest, containers, commas };
}

/** Fewer keys here than in the text means that the parser dropped a repeated one. */
export function countKeys(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  const children = Array.isArray(value) ? value : Object.values(value);
  let keys = Array.isArray(value) ? 0 : children.length;
  for (const child of children) if (typeof child === 'object') keys += countKeys(child);
  return keys;
}

/** The path of each key that its object already has. The text must be valid JSON. */
export function* repeatedKeys(bytes: Buffer): Generator<Path> {
  const open: { seen?: Set<string>; at: string | number }[] = [];
  let string = { start: 0, end: 0 };
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    const top = open.at(-1);
    if (byte === QUOTE) {
      string = { start: at, end: endOfString(bytes, at) };
      at = string.end;
    } else if (byte === COLON && top?.seen) {
      const key: string = JSON.parse(bytes.toString('utf8', string.start, string.end + 1));
      top.at = key;
      if (top.seen.has(key)) yield open.map((level) => level.at);
      top.seen.add(key);
    } else if (byte === COMMA && typeof top?.at === 'number') top.at++;
    else if (byte === OPEN_OBJECT) open.push({ seen: new Set(), at: '' });
    else if (byte === OPEN_ARRAY) open.push({ at: 0 });
    else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) open.pop();
  }
}

/** For each repeated key inside the data, the keys that lead to it from there. */
export function repeatedWithin(name: string, repeated: Path[] = []): string[][] {
  return repeated.filter(([top]) => top === name).map(([, ...keys]) => keys.map(String));
}
