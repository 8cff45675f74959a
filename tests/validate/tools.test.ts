// Files as curl and browsers really write them.
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import {
  costs,
  directory,
  event,
  json,
  judge,
  map,
  OPENING,
  response,
  rulesIn,
  TAG,
  TEXT_COST,
  TYPE,
  textAt,
} from './samples.ts';

const NUMBER = 'a rfc7285/6.1.2.1/numbers';
const outcomeOf = (validation) => [validation.gate.exitCode, ...rulesIn(validation)];

const head = (type) => `HTTP/1.1 200 OK\r\nContent-Type: ${type}\r\nTransfer-Encoding: chunked\r\n\r\n`;
const marked = (mark, text) => text.replace(/.*\r\n/g, `${mark} $&`);
const verbose = (type, body, request = 'GET /x HTTP/1.1\r\nAccept: */*\r\n\r\n') =>
  `*   Trying 127.0.0.1:80...\n${marked('>', request)}${marked('<', head(type))}{ [287 bytes data]\n${body}`;
const CLOSING = '* Connection #0 to host 127.0.0.1 left intact\n';
const METER = [
  '  % Total    % Received % Xferd  Average Speed   Time    Time     Time  Current',
  '                                 Dload  Upload   Total   Spent    Left  Speed',
  '\r100   275    0   275    0     0   177k      0 --:--:-- --:--:-- --:--:--  268k\n',
].join('\n');

describe('what curl shows', () => {
  const body = json(TEXT_COST);
  test.for([
    ['-v', verbose(TYPE.costs, CLOSING + body)],
    ['-v, with a remark inside the body', verbose(TYPE.costs, body.replace('"oslo": 1', `$&${CLOSING}`))],
    ['-v for two URLs', verbose(TYPE.map, json(map())) + verbose(TYPE.costs, body + CLOSING)],
    ['-v and -i', verbose(TYPE.costs, CLOSING + head(TYPE.costs) + body)],
    ['a progress meter', METER + head(TYPE.costs) + body],
    ['prompts', `$ curl -i http://alto.example/x\n${head(TYPE.costs)}${body}$ \n`],
    ['a page before the answer', `${head('text/html')}<html></html>${head(TYPE.costs)}${body}`],
    ['any reason phrase', response(TYPE.costs, body, '200 Très bien, merci.')],
  ])('with %s has the one finding in its place', async ([, text]) => {
    const validation = await judge([text]);
    expect(rulesIn(validation)).toEqual([NUMBER]);
    expect(textAt(text.replace(/\r(?!\n)/g, '\n'), validation.findings[0])).toMatch(/^"rest": "five"/);
  });

  test('of a request has no body, which is no fault', async () => {
    const request = `POST /x HTTP/1.1\r\nContent-Type: ${TYPE.filter}\r\nContent-Length: 56\r\n\r\n`;
    const validation = await judge([verbose(TYPE.costs, json(costs()), request)]);
    expect(outcomeOf(validation)).toEqual([0]);
    expect(validation.notes).toMatchObject([{ line: 2, text: expect.stringContaining('not saved') }]);
  });

  test('with -I is not judged, and a body that is said to be empty fails', async () => {
    expect(outcomeOf(await judge([head(TYPE.costs)]))).toEqual([3]);
    const empty = head(TYPE.costs).replace('Transfer-Encoding: chunked', 'Content-Length: 0');
    expect(outcomeOf(await judge([empty]))).toEqual([1, 'a rfc7285/8.2/json']);
  });

  test.for([404, 500, 502])('of an error page with status %i does not pass', async (status) => {
    expect(outcomeOf(await judge([map(), response('text/html', '<html>', `${status} No`)]))).toEqual([3]);
  });

  test('of a challenge passes only with the answer after it', async () => {
    const challenge = 'HTTP/1.1 401 No\r\nWWW-Authenticate: Digest realm="a", nonce="b"\r\n\r\n';
    expect(outcomeOf(await judge([challenge]))).toEqual([3]);
    expect(outcomeOf(await judge([challenge + response(TYPE.map, map())]))).toEqual([0]);
  });

  test('of a compressed body is refused by name', async () => {
    await expect(judge([gzipSync(body)])).rejects.toThrow('a is compressed with gzip');
  });
});

describe('the HAR file of a browser', () => {
  const typed = (type) => [{ name: 'content-type', value: type }];
  const entry = (method, path, type, content, request = {}) => ({
    request: { method, url: `https://alto.example${path}`, headers: [], ...request },
    response: { status: type ? 200 : 204, headers: type ? typed(type) : [], content },
  });
  const beside = (...entries) =>
    judge([{ log: { entries: [entry('GET', '/', TYPE.directory, { text: json(directory()) }), ...entries] } }]);

  test.for([
    ['a preflight', entry('OPTIONS', '/filter', undefined, { size: 0, text: '' }), 0],
    ['a HEAD', entry('HEAD', '/costs', TYPE.costs, { size: 0, text: '' }), 0],
    ['a picture with no content', entry('GET', '/icon', 'image/png', { size: 300 }), 0],
    [
      'a request with no content',
      entry('POST', '/filter', TYPE.costs, { text: json(costs()) }, { headers: typed(TYPE.filter), bodySize: 56 }),
      0,
    ],
    ['an answer with no content', entry('GET', '/costs', TYPE.costs, { size: 300 }), 3],
  ])('has no finding for %s', async ([, given, exitCode]) => {
    expect(outcomeOf(await beside(given))).toEqual([exitCode]);
  });
});

describe('beside its IRD', () => {
  const VECTOR = { 'cost-mode': 'array', 'cost-metric': 'ane-path' };
  const vtag = { 'resource-id': 'paths.costs', tag: '1' };
  const part = (id, type, body) =>
    `--b\r\nContent-ID: <${id}@alto.example>\r\nContent-Type: ${type}\r\n\r\n${json(body)}\r\n`;
  const parts = [
    part('costs', TYPE.costs, costs({ oslo: { rest: [] } }, { vtag, 'cost-type': VECTOR })),
    part('properties', 'application/alto-propmap+json', { meta: { 'dependent-vtags': [vtag] }, 'property-map': {} }),
    '--b--\r\n',
  ].join('');
  const listing = directory({
    paths: {
      uri: '/paths',
      'media-type': `multipart/related;type=${TYPE.costs}`,
      accepts: TYPE.filter,
      uses: [TAG['resource-id']],
      capabilities: { 'cost-type-names': ['path'] },
    },
    updates: {
      uri: '/updates',
      'media-type': 'text/event-stream',
      accepts: 'application/alto-updatestreamparams+json',
      uses: ['towns', 'costs'],
      capabilities: { 'incremental-change-media-types': { costs: TYPE.merge }, 'support-stream-control': false },
    },
  });
  listing.meta['cost-types'].path = VECTOR;

  test('a multipart body needs no Content-Type, while one that came needs its parameters', async () => {
    expect(outcomeOf(await judge([parts, listing]))).toEqual([0]);
    expect(rulesIn(await judge([response('multipart/related', parts)]))).toContain('a rfc9275/7.2.6/content-type');
  });

  test('the ID of a substream is not taken for that of its resource', async () => {
    const patch = event(`${TYPE.merge},c`, { 'cost-map': { oslo: { rest: 7 } } });
    expect(outcomeOf(await judge([OPENING + event(`${TYPE.costs},c`, costs()) + patch, listing]))).toEqual([0]);
  });
});

test('a request in a draft needs no version of HTTP', async () => {
  const text = `Internet-Draft\n\n   POST /costs\n   Content-Type: ${TYPE.filter}\n\n   { "cost-type": 5 }\n`;
  expect(outcomeOf(await judge([text]))).toEqual([1, 'a rfc7285/8.3.2/client-posts-input']);
});

test('the bytes that fetch gives are a body', async () => {
  expect(rulesIn(await judge([await new Response(json(TEXT_COST)).arrayBuffer()]))).toEqual([NUMBER]);
});
