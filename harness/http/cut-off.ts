import { type Head, mediaTypesOf } from './messages.ts';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = Buffer.from('{}[]');

/** Whether a JSON text stops inside an object or array, or before it has begun. */
export function stopsEarly(json: Buffer): boolean {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < json.length; at++) {
    const byte = json[at];
    if (byte === QUOTE) inString = !inString;
    else if (inString) at += byte === BACKSLASH ? 1 : 0;
    else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) depth++;
    else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) depth--;
  }
  return depth > 0 || json.length === 0;
}

/** Where only the close of a connection or stream ends a body, its content has to show whether it is whole. */
export function isCutOff(head: Head & { unframed: boolean }, body: Buffer): boolean {
  return head.unframed && mediaTypesOf(head).some((type) => type.endsWith('json')) && stopsEarly(body);
}
