import { once } from 'node:events';
import { beforeEach, expect, test } from 'vitest';
import { problems, requirement, withStatus } from '../suite/judging.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd, ONE_MAP } from '../support/small-reference.ts';
import { editingEvents, isOpening, judgeThrough } from './fronts.ts';

beforeEach(skipWaits);

const FULL = 'rfc8895/6.4/full-replacement';
const CURRENT = 'rfc8895/6.7.2/copy-current';

/** Lets only the first bytes of a stream through, and with none not even its headers. */
const holdingBack = (bytes) => (exchange) => {
  if (!isOpening(exchange)) return exchange.pass();
  exchange.pass((answer, response) => {
    if (bytes === undefined) return;
    response.writeHead(answer.statusCode, answer.headers).flushHeaders();
    let left = bytes;
    answer.on('data', (chunk) => {
      response.write(chunk.subarray(0, left));
      left = Math.max(0, left - chunk.length);
    });
  });
};

test.for([
  ['everything', undefined, /Not even the headers/],
  ['all but the headers', 0, /only the headers came/],
  ['half an event', 350, /350 bytes came: 2 whole events, and part of an event, "event: application/],
])('a buffer that holds back %s is named, and fails nothing', async ([, bytes, words]) => {
  const result = await judgeThrough(holdingBack(bytes), { server: fullMapsAnd(), only: [FULL], timeout: 1 });
  const said = [...result.incomplete, ...(result.warnings ?? [])].join(' ');
  expect(said).toMatch(words);
  expect(said).toMatch(/proxy_buffering off.*X-Accel-Buffering: no/);
  expect([problems(result), result.gate.exitCode]).toEqual([[], 3]);
});

test('an event that lacks only its blank line is the fault of the server', async () => {
  const front = editingEvents((event) => (/^event: .*,/.test(event) ? event.slice(0, -1) : event));
  const result = await judgeThrough(front, { server: fullMapsAnd(), only: [FULL], timeout: 0.7 });
  expect(requirement(result, FULL).findings[0].message).toContain('lacks the blank line');
});

/** Serves as many requests at once as it has workers. */
function withWorkers(count) {
  const waiting = [];
  let free = count;
  const next = async () => {
    if (free === 0 || waiting.length === 0) return;
    const { response, pass } = waiting.shift();
    free--;
    if (!response.closed && !response.destroyed) {
      pass();
      await once(response, 'close');
    }
    free++;
    next();
  };
  return (exchange) => {
    waiting.push(exchange);
    next();
  };
}

test('a server with one worker gets its RFC 7285 verdict, and the cause', async () => {
  const settings = { only: ['rfc7285/11', 'rfc7285/6.3', 'rfc8895'], skip: [], driven: true, timeout: 3 };
  const result = await judgeThrough(withWorkers(1), settings);
  expect([problems(result), result.incomplete]).toEqual([[], []]);
  expect(requirement(result, 'rfc7285/6.3/tag-follows-content').status).toBe('pass');
  expect(
    result.requirements.filter(({ id, testable, status }) => testable && /^rfc7285/.test(id) && status === 'untested'),
  ).toEqual([]);
  expect(requirement(result, 'rfc8895/7.5/add').reason).toContain('more workers');
  expect(result.warnings.join()).toContain('While a stream is open');
});

test('a server with three workers is tested with fewer streams', async () => {
  const result = await judgeThrough(withWorkers(3), { only: ['rfc8895/7', 'rfc8895/10.1'], timeout: 3 });
  expect([problems(result), result.incomplete]).toEqual([[], []]);
  expect(withStatus(result, 'pass')).toContain('rfc8895/7.5/add');
  expect(result.warnings.join()).toContain('With 3 streams open');
});

/** Keeps each map for good, and says that it may. */
function caching() {
  const kept = new Map();
  return ({ method, url, response, pass }) => {
    if (method !== 'GET' || !url.startsWith('/resources/')) return pass();
    const answer = ({ headers, body }) =>
      response.writeHead(200, { ...headers, 'cache-control': 'max-age=300' }).end(body);
    if (kept.has(url)) return answer(kept.get(url));
    pass(async (upstream) => {
      kept.set(url, { headers: upstream.headers, body: Buffer.concat(await upstream.toArray()) });
      answer(kept.get(url));
    });
  };
}

test('a cached map fails no copy', async () => {
  const before = async (origin, { driverUrl }) => {
    await (await fetch(`${origin}/resources/regions-routingcost-numerical`)).text();
    const state = structuredClone(ONE_MAP);
    state.maps.regions.costs.routingcost.north.south += 1;
    await fetch(driverUrl, { method: 'PUT', body: JSON.stringify(state) });
  };
  const result = await judgeThrough(caching(), { server: fullMapsAnd(), before, only: [FULL], timeout: 1 });
  expect(problems(result)).toEqual([]);
  expect(requirement(result, FULL).gaps[0].reason).toContain('max-age=300');
});

test('a cache that hides our changes is named, and the driver is not blamed', async () => {
  const result = await judgeThrough(caching(), { server: fullMapsAnd(), driven: true, only: [CURRENT], timeout: 1 });
  expect(requirement(result, CURRENT)).toMatchObject({
    status: 'untested',
    reason: expect.stringContaining('max-age=300'),
  });
  expect(result.incomplete.join()).not.toContain('driver');
  expect(result.unrestored).toBeUndefined();
});
