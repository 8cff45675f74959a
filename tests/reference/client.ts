import http from 'node:http';
import { onTestFinished } from 'vitest';
import { startServer } from '../../reference/server.ts';

export const MERGE = 'application/merge-patch+json';
export const JSON_PATCH = 'application/json-patch+json';
export const STREAM_PARAMS = 'application/alto-updatestreamparams+json';
export const ROUTINGCOST = { 'cost-mode': 'numerical', 'cost-metric': 'routingcost' };

/** One exchange. Resolves at the head of the response. */
export function exchange(url, { method = 'GET', headers = {}, body = undefined } = {}) {
  return new Promise<http.IncomingMessage>((resolve, reject) => {
    http.request(url, { method, headers }, resolve).on('error', reject).end(body);
  });
}

export async function send(url, options = {}) {
  const response = await exchange(url, options);
  const bytes = Buffer.concat(await response.toArray());
  const text = bytes.toString();
  return { status: response.statusCode, headers: response.headers, bytes, text, json: () => JSON.parse(text) };
}

export function posting(type, input, headers = {}) {
  const body = typeof input === 'string' ? input : JSON.stringify(input);
  return { method: 'POST', headers: { 'content-type': type, ...headers }, body };
}

/** The events of a stream in the clean server's spelling. */
export async function* eventsOf(body) {
  let buffer = '';
  for await (const chunk of body.setEncoding('utf8')) {
    const blocks = (buffer + chunk).split('\n\n');
    buffer = blocks.pop();
    for (const lines of blocks.map((block) => block.split('\n'))) {
      const field = (name) => lines.filter((line) => line.startsWith(name)).map((line) => line.slice(name.length));
      const [type, id] = field('event: ')[0].split(',');
      const text = field('data: ').join('\n');
      yield { type, id, text, lines: field('data: '), json: () => JSON.parse(text) };
    }
  }
}

/** Starts a server for the length of one test, and addresses its resources by ID. */
export async function serve(options = {}) {
  const server = await startServer(options);
  onTestFinished(() => server.close());
  const entries = new Map();
  const pending = [server.url];
  for (const url of pending) {
    for (const [id, entry] of Object.entries((await send(url)).json().resources)) {
      entries.set(id, { ...entry, uri: new URL(entry.uri, url).href });
      if (entry['media-type'].includes('directory')) pending.push(entries.get(id).uri);
    }
  }
  const ask = (id, input = undefined) => {
    const { uri, accepts } = entries.get(id);
    return send(uri, accepts ? posting(accepts, input) : {});
  };
  const open = async (add, service = 'updates') => {
    const events = eventsOf(await exchange(entries.get(service).uri, posting(STREAM_PARAMS, { add })));
    const next = async () => (await events.next()).value;
    const controlUri = (await next()).json()['control-uri'];
    const nextData = async () => {
      const event = await next();
      return event && event.id === undefined ? nextData() : event;
    };
    return { controlUri, next, nextData, control: (input) => send(controlUri, posting(STREAM_PARAMS, input)) };
  };
  const put = (state) => send(server.driverUrl, { method: 'PUT', body: JSON.stringify(state) });
  return { ...server, entries, ask, open, put };
}
