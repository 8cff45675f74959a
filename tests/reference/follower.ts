import { createParser } from 'eventsource-parser';
import { exchange, JSON_PATCH, MERGE, posting, STREAM_PARAMS } from './client.ts';

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
/** Without prototypes, "__proto__" is a key like any other. */
const parse = (text) => JSON.parse(text, (_, value) => (isObject(value) ? Object.setPrototypeOf(value, null) : value));

function merged(target, patch) {
  if (!isObject(patch)) return patch;
  const result = isObject(target) ? target : Object.create(null);
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete result[key];
    else result[key] = merged(result[key], value);
  }
  return result;
}

function operate(root, { op, path, from, value }) {
  const locate = (pointer) => {
    const steps = pointer.split('/').slice(1);
    const key = steps.pop();
    return [steps.reduce((node, step) => node[step], root), key];
  };
  if (from !== undefined) {
    const [source, name] = locate(from);
    const taken = parse(JSON.stringify(source[name]));
    if (op === 'move') operate(root, { op: 'remove', path: from });
    return operate(root, { op: 'add', path, value: taken });
  }
  const [parent, key] = locate(path);
  if (op !== 'add' && !(key in parent)) throw new Error(`nothing at ${path}`);
  if (op === 'test') return;
  if (!Array.isArray(parent)) {
    if (op === 'remove') delete parent[key];
    else parent[key] = value;
  } else if (op === 'remove') parent.splice(Number(key), 1);
  else parent.splice(key === '-' ? parent.length : Number(key), op === 'add' ? 0 : 1, value);
}

/** A client that reads any lawful spelling of a stream, and keeps a copy of each JSON substream. */
export async function follow(uri, add) {
  const client = { copies: {}, controls: [], types: [], badPatches: [], ended: false, controlUri: undefined };
  let wake = () => {};

  function take({ event, data }) {
    const [type, id] = event.split(',');
    // Any other event is a keep-alive.
    if (!type.includes('/')) return;
    const message = parse(data);
    client.types.push(type);
    if (id === undefined) {
      client.controls.push(message);
      if (message['control-uri']) client.controlUri = new URL(message['control-uri'], uri).href;
    } else if (type === MERGE) client.copies[id] = merged(client.copies[id], message);
    else if (type !== JSON_PATCH) client.copies[id] = message;
    else {
      try {
        for (const operation of message) operate(client.copies[id], operation);
      } catch {
        client.badPatches.push(data);
      }
    }
  }

  const parser = createParser({ onEvent: take });
  const decoder = new TextDecoder();
  let afterCr = false;
  const response = await exchange(uri, posting(STREAM_PARAMS, { add }));
  response.on('error', () => {});
  response.on('data', (chunk) => {
    // The parser would hold back a final CR until it knows whether an LF follows.
    const text = decoder.decode(chunk, { stream: true });
    parser.feed(text.slice(afterCr && text.startsWith('\n') ? 1 : 0).replace(/\r$/, '\r\n'));
    afterCr = text.endsWith('\r');
    wake();
  });
  response.on('close', () => {
    client.ended = true;
    wake();
  });

  async function until(holds) {
    while (!holds()) {
      if (client.ended) throw new Error('The stream ended first.');
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
  }
  return Object.assign(client, { until, response });
}
