import { brotliCompressSync, createGzip, deflateRawSync, deflateSync, gzipSync, constants as zlib } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { stopsEarly } from '../../harness/http/cut-off.ts';
import { ResponseParser } from '../../harness/http/response-parser.ts';
import { readBody, Transport } from '../../harness/http/transport.ts';
import { parseUri, targetOf } from '../../harness/http/uri.ts';
import { judge } from '../../library/index.ts';
import { behind, failures, listen } from './servers.ts';

const OK = 'HTTP/1.1 200 OK\r\n';
const CHUNKED = `${OK}Transfer-Encoding: chunked\r\n\r\n`;

function parse(text: string, step: number) {
  const seen = { status: 0, headers: [] as string[][], body: '' };
  const parser = new ResponseParser({
    head: (head) => Object.assign(seen, head),
    data: (bytes) => {
      seen.body += bytes;
    },
  });
  const bytes = Buffer.from(text, 'latin1');
  for (let at = 0; at < bytes.length; at += step) parser.feed(bytes.subarray(at, at + step));
  if (!parser.done) parser.finish();
  return seen;
}

describe.each([1, 1000])('in pieces of %i bytes', (step) => {
  test.each([
    [
      'interim responses',
      `HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103\r\nLink: a\r\n\r\n${OK}Content-Length: 2\r\n\r\nab`,
    ],
    ['tabs around a length', `${OK}Content-Length:\t2\t\r\n\r\nab`],
    ['one length twice', `${OK}Content-Length: 2, 2\r\nContent-Length: 02\r\n\r\nab`],
    ['a tab after "chunked"', `${OK}Transfer-Encoding: Chunked\t\r\n\r\n2\r\nab\r\n0\r\n\r\n`],
    ['chunk extensions and trailers', `${CHUNKED}01 ;x="y"\r\na\r\n1\r\nb\r\n0;z\r\nExpires: 0\r\n\r\n`],
    ['bare line feeds and no reason', 'HTTP/1.1 200\nContent-Length: 2\n\nab'],
    ['a body that the close ends', 'HTTP/1.0 200 OK\r\n\r\nab'],
  ])('%s can be read', (_, text) => {
    expect(parse(text, step)).toMatchObject({ status: 200, body: 'ab' });
  });

  test.each([204, 304])('a %i has no content, whatever its length says', (status) => {
    expect(parse(`HTTP/1.1 ${status} X\r\nContent-Length: 9\r\n\r\n`, step)).toMatchObject({ status, body: '' });
  });

  test('a folded header is one value', () => {
    expect(parse(`${OK}A: b\r\n\t c \r\n\r\n`, step).headers).toEqual([['A', 'b c']]);
  });

  test.each([
    ['HTTP/1.1 OK\r\n\r\n', 'HTTP/1.1 OK'],
    [`${OK}Content-Length: 1\r\nBad Name: a\r\n\r\na`, 'Bad Name: a'],
    [`${OK}A : b\r\n\r\n`, 'A : b'],
    [`${OK}A: b\0\xff\x1b\r\n\r\n`, 'A: b\\x00\\xff\\x1b'],
    [`${OK}Content-Length: +1\r\n\r\na`, 'Content-Length: +1'],
    [`${OK}Content-Length: 1\r\nContent-Length: 2\r\n\r\nab`, 'Content-Length: 1\\r\\nContent-Length: 2'],
    [`${OK}Content-Length: 5\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n`, 'Transfer-Encoding: chunked'],
    [`${CHUNKED}0x2\r\nab\r\n0\r\n\r\n`, '0x2'],
    [`${CHUNKED}1\r\nab\r\n0\r\n\r\n`, '"b'],
  ])('%j is malformed, at %s', (text, bytes) => {
    expect(() => parse(text, step)).toThrow(
      expect.objectContaining({ kind: 'malformed', message: expect.stringContaining(bytes) }),
    );
  });

  test.each(['', 'HTTP/1.1 2', OK, `${OK}Content-Length: 3\r\n\r\nab`, `${CHUNKED}2\r\nab\r\n`, `${CHUNKED}0\r\n`])(
    '%j is cut off',
    (text) => expect(() => parse(text, step)).toThrow(expect.objectContaining({ kind: 'dropped' })),
  );
});

test('every proper start of a JSON object stops early, and the whole does not', () => {
  fc.assert(
    fc.property(fc.jsonValue(), fc.nat(), (value, cut) => {
      const json = Buffer.from(JSON.stringify({ value }));
      return !stopsEarly(json) && stopsEarly(json.subarray(0, cut % json.length));
    }),
  );
});

test.each([
  [`${OK}Content-Length: 2\r\n\r\n{}, and more`, 'more bytes follow the end of the message: ", and more"'],
  [`${OK}Content-Length: 2\r\nNo colon\r\n\r\n{}`, 'a header line is malformed: "No colon"'],
])('%j fails the rule on HTTP alone, with the bytes', async (text, message) => {
  const server = behind(({ url, socket }, _, pass) => (url === '/resources/regions' ? socket.end(text) : pass()));
  expect(
    failures(await judge(server, { only: ['rfc7285/8.2', 'rfc7285/8.3/http', 'rfc7285/9.2.2'], fuzzRuns: 0 })),
  ).toEqual([`rfc7285/8.3/http on regions: the response is not valid HTTP: ${message}`]);
});

describe('content codings', () => {
  async function get(origin: string) {
    const transport = new Transport({ url: origin, headers: [], tls: {}, direct: true });
    return transport.send({ method: 'GET', url: new URL(origin), headers: [] }, new AbortController().signal);
  }

  async function decode(coding: string, bytes: Buffer): Promise<string> {
    const { origin } = await listen((_, response) => response.setHeader('content-encoding', coding).end(bytes));
    return (await readBody((await get(origin)).body, 1e7)).toString();
  }

  const TEXT = 'text '.repeat(300_000);

  test.each([
    ['X-GZIP', gzipSync(TEXT)],
    ['deflate', deflateSync(TEXT)],
    ['deflate', deflateRawSync(TEXT)],
    ['br, identity,\tgzip', gzipSync(brotliCompressSync(TEXT))],
    ['utf-8', Buffer.from(TEXT)],
  ])('%s is undone', async (coding, bytes) => expect((await decode(coding, bytes)) === TEXT).toBe(true));

  test('no content needs no decoding', async () => expect(await decode('gzip', Buffer.alloc(0))).toBe(''));

  test.each([
    ['gzip', Buffer.from('plain'), 'malformed'],
    ['gzip', gzipSync(TEXT).subarray(0, 50), 'malformed'],
    ['zstd', Buffer.from('any'), 'unknown-coding'],
  ])('%s that cannot be undone is an error', async (coding, bytes, kind) => {
    await expect(decode(coding, bytes)).rejects.toMatchObject({ kind });
  });

  test('a coded body is decoded as it comes', async () => {
    const { origin } = await listen((_, response) => {
      const gzip = createGzip({ flush: zlib.Z_SYNC_FLUSH });
      gzip.pipe(response.setHeader('content-encoding', 'gzip'));
      gzip.write('first');
    });
    const { value } = await (await get(origin)).body[Symbol.asyncIterator]().next();
    expect(String(value)).toBe('first');
  });
});

test.each([
  ["map?id='a'&b=%27", "/ird/map?id='a'&b=%27"],
  ['/map?', '/map?'],
  ['/a/%2e%2E/b%2f?%7e#part', '/a/%2e%2E/b%2f?%7e'],
  ['../a/./b', '/a/b'],
  ['', "/ird/root?it's"],
])('the URI %j is sent as %s', (reference, target) => {
  expect(targetOf(parseUri(reference, parseUri("http://alto.example/ird/root?it's")))).toBe(target);
});

test('the URL given and a Location are sent as they were written', async () => {
  const asked: unknown[] = [];
  const server = behind(({ url }, response, pass) => {
    if (asked.push(url) === 1) response.writeHead(307, { location: "/directory?to='b'" }).end();
    else pass();
  });
  await judge(`${(await listen(server)).url}?from='a'`, { only: ['rfc7285/9.2/directory'] });
  expect(asked.slice(0, 2)).toEqual(["/directory?from='a'", "/directory?to='b'"]);
});
