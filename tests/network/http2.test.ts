import http2, { type Http2ServerRequest } from 'node:http2';
import { createServer } from 'node:net';
import { finished } from 'node:stream/promises';
import { describe, expect, test } from 'vitest';
import { Transport } from '../../harness/http/transport.ts';
import { troubleOf } from '../../harness/http/trouble.ts';
import { judge } from '../../library/index.ts';
import { serverIdentity } from './certificates.ts';
import { behind, EVERY_KIND, failures, handler, idsWith, listen, listenHttp2, smallReference } from './servers.ts';

const WITH_STREAMS = { only: ['rfc7285/11.3.1', 'rfc8895/6.2', 'rfc8895/7.5'], fuzzRuns: 0, seed: 1 };

describe.each(['http', 'https'])('over %s', (scheme) => {
  const tls = scheme === 'https' ? serverIdentity : undefined;

  test.each([
    [{}, '1.1'],
    [{ http2: true }, '2'],
    [{ http2PriorKnowledge: true }, '2'],
  ])('with %j, a server of both versions gets HTTP/%s', async (options, version) => {
    const result = await judge((await smallReference({ tls })).url, { ...EVERY_KIND, ...options, insecure: true });
    expect([result.httpVersion, result.gate.exitCode]).toEqual([version, 0]);
  });

  test('a server of HTTP/2 alone needs no option, and nor does its driver', async () => {
    const listener = handler() as never;
    const { url, origin } = await listen(tls ? http2.createSecureServer(tls, listener) : http2.createServer(listener));
    const only = [...EVERY_KIND.only, 'rfc7285/6.3'];
    const result = await judge(url, { ...EVERY_KIND, only, insecure: true, driver: `${origin}/driver` });
    expect([result.httpVersion, result.gate.exitCode, result.incomplete]).toEqual(['2', 0, []]);
  });
});

test.each([
  ['closes the connection', ''],
  ['answers 505', 'HTTP/1.1 505 HTTP Version Not Supported\r\nContent-Length: 0\r\n\r\n'],
])('a server that %s for HTTP/1.1 gets HTTP/2', async (_, answer) => {
  const inner = http2.createServer(handler() as never);
  const outer = createServer((socket) => {
    socket.once('readable', () => {
      const start = socket.read() ?? Buffer.alloc(0);
      if (!start.includes('PRI *')) return socket.end(answer);
      socket.unshift(start);
      return inner.emit('connection', socket);
    });
  });
  const result = await judge((await listen(outer)).url, EVERY_KIND);
  expect([result.httpVersion, result.gate.exitCode]).toEqual(['2', 0]);
});

test('on a server of HTTP/1.1 alone, --http2 falls back, and prior knowledge does not', async () => {
  const { url } = await listen(handler());
  expect((await judge(url, { ...EVERY_KIND, http2: true })).httpVersion).toBe('1.1');
  expect((await judge(url, { http2PriorKnowledge: true })).aborted?.hint).toContain('--http2-prior-knowledge');
});

test('a header that comes twice is seen twice', async () => {
  const { url } = await listenHttp2((_, response) => response.writeHead(404, { 'x-twice': ['a', 'b'] }).end());
  const transport = new Transport({ url, headers: [], tls: {}, direct: true });
  const { headers } = await transport.send(
    { method: 'GET', url: new URL(url), headers: [] },
    new AbortController().signal,
  );
  expect(headers.filter(([name]) => name === 'x-twice')).toHaveLength(2);
});

test('a limit of one stream holds nothing up', async () => {
  const { url } = await listenHttp2(handler(), { settings: { maxConcurrentStreams: 1 } });
  const result = await judge(url, WITH_STREAMS);
  expect([result.gate.exitCode, idsWith(result, 'untested')]).toEqual([0, []]);
});

const { NGHTTP2_CANCEL, NGHTTP2_NO_ERROR, NGHTTP2_REFUSED_STREAM } = http2.constants;

test.each<[string, (stream: http2.ServerHttp2Stream, pass: () => void) => void]>([
  ['a refused stream', (stream) => stream.close(NGHTTP2_REFUSED_STREAM)],
  ['a cancelled stream', (stream) => stream.close(NGHTTP2_CANCEL)],
  ['a reset with no error', (stream) => stream.close(NGHTTP2_NO_ERROR)],
  [
    'a reset in mid-body',
    (stream) => {
      stream.respond({ 'content-type': 'application/alto-networkmap+json' });
      stream.write('{"meta":{}', () => stream.destroy());
    },
  ],
  [
    'a GOAWAY',
    (stream, pass) => {
      stream.session?.goaway();
      pass();
    },
  ],
  ['a lost connection', (stream) => stream.session?.destroy()],
])('%s now and then costs no verdict', async (_, mishap) => {
  let count = 0;
  const { url } = await listenHttp2(
    behind((request, _, pass) =>
      request.url?.startsWith('/resources/') && ++count % 15 === 0
        ? mishap((request as unknown as Http2ServerRequest).stream, pass)
        : pass(),
    ),
  );
  const result = await judge(url, WITH_STREAMS);
  expect(count).toBeGreaterThan(45);
  expect([failures(result), result.incomplete, idsWith(result, 'untested')]).toEqual([[], [], []]);
});

test('no socket stays open after a run', async () => {
  const { url, sockets } = await listenHttp2(handler());
  expect((await judge(url, EVERY_KIND)).gate.exitCode).toBe(0);
  await expect.poll(() => sockets.size, { timeout: 30_000 }).toBe(0);
});

test.each<[string, (stream: http2.ServerHttp2Stream) => void, string | undefined]>([
  ['ends', (stream) => stream.end(), undefined],
  ['is reset with no error', (stream) => stream.destroy(), 'dropped'],
  ['is reset with an error', (stream) => stream.destroy(new Error('reset')), 'dropped'],
  ['loses its connection', (stream) => stream.session?.destroy(), 'dropped'],
])('a body of no stated length that %s', async (_, finish, trouble) => {
  let open: http2.ServerHttp2Stream;
  const { url } = await listenHttp2((request, response) => {
    open = (request as unknown as Http2ServerRequest).stream;
    response.writeHead(200).write('data: 1\n\n');
  });
  const transport = new Transport({ url, headers: [], tls: {}, direct: true });
  const { body } = await transport.send(
    { method: 'GET', url: new URL(url), headers: [] },
    new AbortController().signal,
  );
  body.once('data', () => finish(open));
  expect(await finished(body).catch(troubleOf)).toBe(trouble);
});

test('a response that HTTP/2 calls malformed fails the rule on HTTP', async () => {
  const { url } = await listenHttp2(
    behind(({ url }, response, pass) =>
      url === '/resources/regions' ? response.writeHead(200, { 'content-length': 1 }).end('{}') : pass(),
    ),
  );
  expect(failures(await judge(url, { only: ['rfc7285/8.3/http', 'rfc7285/9.2.2'], fuzzRuns: 0 }))).toEqual([
    expect.stringMatching(/^rfc7285\/8.3\/http on regions: .*protocol error/),
  ]);
});
