import type { IncomingMessage, ServerResponse } from 'node:http';
import { beforeEach, describe, expect, test } from 'vitest';
import { judge } from '../../library/index.ts';
import { BUILT_IN } from '../../reference/data/built-in.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { behind, EVERY_KIND, failures, idsWith, listen, PASSED_BY_EVERY_KIND, statusOf } from './servers.ts';

beforeEach(skipWaits);

type Mishap = (request: IncomingMessage, response: ServerResponse) => unknown;

const status =
  (code: number): Mishap =>
  (_, response) =>
    response.writeHead(code, { 'content-type': 'text/html' }).end('<h1>No</h1>');
const HALF = 'HTTP/1.1 200 OK\r\nContent-Type: application/alto-networkmap+json\r\n\r\n{"meta":{"vtag":{}}';
const MISHAPS: Record<string, Mishap> = {
  404: status(404),
  408: status(408),
  500: status(500),
  502: status(502),
  504: status(504),
  'a maintenance page': status(200),
  'a drop': ({ socket }) => socket.destroy(),
  'half a body that the close ends': ({ socket }) => socket.end(HALF),
  'half a body and a reset': ({ socket }) => socket.write(HALF, () => socket.resetAndDestroy()),
};
const QUERIES = { only: ['rfc7285/8.3/http', 'rfc7285/8.5', 'rfc7285/9.2.2', 'rfc7285/11.3.1'], fuzzRuns: 0, seed: 1 };
const ONE_MAP = { only: ['rfc7285/8.2/json', 'rfc7285/9.2.2/serves-get'], fuzzRuns: 0 };

describe.each(Object.entries(MISHAPS))('%s', (_, mishap) => {
  test('by chance fails nothing, on valid and faulty requests', async () => {
    let count = 0;
    const used = new WeakSet();
    const server = behind((request, response, pass) => {
      const reused = used.has(request.socket);
      used.add(request.socket);
      return reused && ++count % 25 === 3 ? mishap(request, response) : pass();
    });
    const result = await judge(server, QUERIES);
    expect(count).toBeGreaterThan(53);
    expect([failures(result), result.incomplete]).toEqual([[], []]);
  });

  test('for one request, each time, is its fault', async () => {
    const server = behind(
      (request, response, pass) => (request.url === '/resources/uplinks' ? mishap(request, response) : pass()),
      { state: BUILT_IN, kinds: ['network-map'] },
    );
    const result = await judge(server, ONE_MAP);
    expect([failures(result), result.incomplete]).toEqual([[expect.stringContaining(' on uplinks: ')], []]);
  });

  test('for everything, from some moment on, is an outage', async () => {
    let count = 0;
    const server = behind((request, response, pass) => (++count > 60 ? mishap(request, response) : pass()));
    const result = await judge(server, QUERIES);
    expect([result.gate.exitCode, failures(result)]).toEqual([3, []]);
    expect(result.incomplete.join()).toContain('stopped answering');
  });
});

test('an outage behind an IRD that is still served fails nothing', async () => {
  let count = 0;
  const server = behind((request, response, pass) =>
    ++count > 60 && !request.url?.endsWith('/directory') ? status(502)(request, response) : pass(),
  );
  const result = await judge(server, QUERIES);
  expect([result.gate.exitCode, failures(result)]).toEqual([3, []]);
});

test('a server that is back after a moment is judged in full', async () => {
  let count = 0;
  const server = behind((request, response, pass) =>
    ++count > 60 && count < 80 ? status(502)(request, response) : pass(),
  );
  const result = await judge(server, QUERIES);
  expect([result.gate.exitCode, failures(result)]).toEqual([0, []]);
  expect(result.warnings?.join()).toContain('status 502');
});

describe('a large POST that spoils its connection', () => {
  const altoError: Mishap = (_, response) =>
    response.writeHead(400, { 'content-type': 'application/alto-error+json' }).end('{"meta":{"code":"E_SYNTAX"}}');

  test.each<[string, Mishap, string]>([
    ['a bare 400', status(400), 'status 400'],
    ['an ALTO error', altoError, 'status 400'],
    ['a hang', () => {}, 'no answer'],
  ])('with %s is one failure', async (_, mishap, harm) => {
    const spoilt = new WeakSet();
    const server = behind((request, response, pass) => {
      if (spoilt.has(request.socket)) return mishap(request, response);
      if (Number(request.headers['content-length']) > 1000) spoilt.add(request.socket);
      pass();
    });
    const result = await judge(server, { only: ['rfc7285'], fuzzRuns: 0, seed: 1, timeout: 2 });
    const message = `^rfc7285/8.3/http on HTTP connection: after a POST of \\d+ bytes, the next request .* gets ${harm}`;
    expect([failures(result), result.incomplete]).toEqual([[expect.stringMatching(message)], []]);
  });
});

test('a control request that is lost is not sent again, and fails nothing', async () => {
  const controlUris: unknown[] = [];
  const server = behind((request, response, pass) =>
    request.url?.startsWith('/control/') && controlUris.push(request.url) === 1
      ? status(502)(request, response)
      : pass(),
  );
  expect(idsWith(await judge(server, EVERY_KIND), 'pass')).toEqual(PASSED_BY_EVERY_KIND);
  expect(controlUris.slice(1)).not.toContain(controlUris[0]);
});

test('on a lawful server, the IRD is hardly ever asked for again', async () => {
  let again = -1;
  const server = behind(({ url }, _, pass) => {
    if (url === '/directory') again++;
    pass();
  });
  const { requests, gate } = await judge(server, { only: ['rfc7285'], fuzzRuns: 0 });
  expect(gate.exitCode).toBe(0);
  expect(again).toBeLessThan(requests / 100);
});

test.each([503, 429])('a rate limit that answers %i slows the run down, and is named', async (code) => {
  const PER_SECOND = 40;
  let tokens = 5;
  let at = performance.now();
  const server = behind((request, response, pass) => {
    tokens = Math.min(5, tokens + ((performance.now() - at) * PER_SECOND) / 1000);
    at = performance.now();
    if (tokens < 1) return status(code)(request, response);
    tokens--;
    pass();
  });
  const result = await judge(server, {
    only: ['rfc7285/11.3.1', 'rfc8895/6.2', 'rfc8895/7.5'],
    fuzzRuns: 0,
    seed: 1,
  });
  expect([failures(result), result.incomplete, idsWith(result, 'untested')]).toEqual([[], [], []]);
  expect(result.warnings?.join()).toContain('--rate');
});

test('a connection that closes without a word is seen to close', async () => {
  const id = 'rfc8895/6.6/closes-connection';
  const server = behind(
    ({ socket }, response, pass) => {
      response.on('finish', () => response.statusCode === 400 && socket.end());
      pass();
    },
    { faults: ['refusal-keeps-connection'] },
  );
  expect(statusOf(await judge((await listen(server)).url, { only: [id] }), id)).toBe('pass');
});

test('our own repeat of a bare refusal is not taken for the server closing the connection', async () => {
  const id = 'rfc8895/6.6/closes-connection';
  const server = behind((_, response, pass) => {
    const writeHead = response.writeHead.bind(response);
    response.writeHead = ((code, headers) =>
      writeHead(code, code === 400 ? { 'content-type': 'text/plain' } : headers)) as typeof writeHead;
    pass();
  });
  expect(statusOf(await judge(server, { only: [id] }), id)).toBe('fail');
});
