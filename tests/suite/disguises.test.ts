// A member in the wrong place fails, and is then read as it was meant.
import { beforeEach, expect, test } from 'vitest';
import { skipWaits } from '../support/skipped-waits.ts';
import { entries, failed, judgeSmall, onAnswer, rule } from './small-server.ts';

beforeEach(skipWaits);

test('an envelope around an answer fails only rules of shape', async () => {
  const edits = onAnswer('filter', (reply) => Object.assign(reply, { json: { result: reply.json } }));
  const result = await judgeSmall(edits, { about: ['8.4/meta', '11.2.3.6/format', '11.3.2.6/constraints'] });
  expect(failed(result)).toEqual(['8.4/meta', '11.2.3.6/format']);
  expect(rule(result, '11.2.3.6/format').findings[0].message).toBe('/cost-map is missing: it stands inside "result"');
  expect(rule(result, '11.3.2.6/constraints').status).toBe('pass');
});

test.for([
  ['in an array', { 'net.pid': ['low'] }, '10.1/pid-name'],
  ['without the ID of its map', { pid: 'low' }, '7.1.1/pid-defined'],
])('a pid %s hides no wrong match', async ([, values, id]) => {
  const edits = onAnswer('lookup', ({ json }) => {
    for (const endpoint of Object.keys(json['endpoint-properties'])) json['endpoint-properties'][endpoint] = values;
  });
  const only = [id, '11.2.2/longest-prefix'];
  expect(failed(await judgeSmall(edits, { only: only.map((each) => `rfc7285/${each}`) }))).toEqual(only);
});

test.for([
  ['the type of its requests', { 'media-type': 'application/alto-costmapfilter+json' }, ['9.2.2/accepts']],
  ['application/json', { 'media-type': 'application/json' }, ['9.2.2/accepts']],
  ['no media type and no input', { 'media-type': undefined, accepts: undefined }, ['9.2.2/entry', '9.2.2/accepts']],
])('an entry with %s fails, and its resource is tested', async ([, members, rules]) => {
  const only = ['rfc7285/9.2.2', 'rfc7285/11.3.2.3/absent-pids'];
  const result = await judgeSmall(
    entries(({ filter }) => Object.assign(filter, members)),
    { only },
  );
  expect(failed(result).sort()).toEqual(rules.sort());
  expect(rule(result, '11.3.2.3/absent-pids').status).toBe('pass');
});

test('a ban on all requests in the middle of a run is no pass', async () => {
  let requests = 0;
  const result = await judgeSmall({
    any: (reply) => ++requests > 15 && Object.assign(reply, { status: 403, text: '' }),
  });
  expect([failed(result), result.gate.exitCode]).toEqual([[], 3]);
  expect(result.incomplete.join()).toContain('even its IRD now gives status 403');
});

test('a resource whose answers are huge and unusable is left alone', async () => {
  let requests = 0;
  const text = JSON.stringify({ a: 'a'.repeat(2 ** 24) });
  const result = await judgeSmall(
    { ecs: (reply) => Object.assign(reply, { status: 200, text, count: ++requests }) },
    { only: ['rfc7285/8.5', 'rfc7285/11.5'], timeout: 20 },
  );
  expect(failed(result)).toContain('11.5.1.6/format');
  expect(requests).toBe(1);
});

test('a cache that reports only a hit is named, and fails nothing', async () => {
  const edits = onAnswer('costs', (reply) => {
    reply.json['cost-map'].low.high = 4;
    reply.headers = { 'x-cache-status': 'HIT' };
  });
  const result = await judgeSmall(edits, { only: ['rfc7285/11.3.2.6/matches-full-map'] });
  expect(failed(result)).toEqual([]);
  expect(result.warnings.join()).toContain('x-cache-status: HIT');
});

test.concurrent('plain JSON that is labelled as gzip hides no fault of its own', async ({ expect }) => {
  const edits = onAnswer('costs', (reply) => {
    reply.json['cost-map'].low.high = 'far';
    reply.headers = { 'content-encoding': 'gzip' };
  });
  const result = await judgeSmall(edits, { only: ['rfc7285/6.1.2.1/numbers', 'rfc7285/8.3/http'] });
  expect(failed(result)).toEqual(['6.1.2.1/numbers', '8.3/http']);
});
