import { beforeEach, expect, test, vi } from 'vitest';
import { judge } from '../../library/index.ts';
import manifest from '../../package.json' with { type: 'json' };
import { skipWaits } from '../support/skipped-waits.ts';
import { behind, EVERY_KIND, handler, idsWith, listen, PASSED_BY_EVERY_KIND } from './servers.ts';

beforeEach(skipWaits);

test('the User-Agent names the tool and its version', async () => {
  const agents = new Set<unknown>();
  const server = behind(({ headers }, _, pass) => {
    agents.add(headers['user-agent']);
    pass();
  });
  await judge(server, EVERY_KIND);
  expect([...agents]).toEqual([`alto-conformance/${manifest.version}`]);
});

test('gzip is undone on answers and on streams', async () => {
  const zipped = new Set<unknown>();
  const server = behind(
    (request, response, pass) => {
      // We ask for no gzip on a stream, and must still read it from a server that sends it.
      request.headers['accept-encoding'] = 'gzip';
      const writeHead = vi.spyOn(response, 'writeHead');
      response.on('close', () => {
        const headers = writeHead.mock.calls[0]?.[1] as Record<string, string> | undefined;
        if (headers?.['content-encoding'] === 'gzip') zipped.add(headers['content-type']);
      });
      pass();
    },
    { variants: ['gzip'] },
  );
  expect(idsWith(await judge(server, EVERY_KIND), 'pass')).toEqual(PASSED_BY_EVERY_KIND);
  await expect.poll(() => [...zipped], { timeout: 30_000 }).toContain('text/event-stream');
  expect([...zipped]).toContain('application/alto-networkmap+json');
});

test.each([1, 3])('--concurrency %i is the most requests at once', async (concurrency) => {
  let [waiting, most] = [0, 0];
  const server = behind((_, __, pass) => {
    most = Math.max(most, ++waiting);
    // A slow server, at which requests pile up.
    setTimeout(() => {
      waiting--;
      pass();
    }, 5);
  });
  const { gate } = await judge(server, { only: ['rfc7285/11.3.1'], fuzzRuns: 0, concurrency });
  expect(gate.exitCode).toBe(0);
  expect(most).toBeLessThanOrEqual(concurrency);
});

test('--rate spaces the requests out', async () => {
  const { requests, durationMs, gate } = await judge(handler(), { ...EVERY_KIND, rate: 40 });
  expect(gate.exitCode).toBe(0);
  expect(durationMs).toBeGreaterThanOrEqual(((requests - 1) * 1000) / 40);
});

test.each([429, 503])('a %i is waited out for as long as it asks', async (status) => {
  const times: number[] = [];
  const server = behind(({ url }, response, pass) => {
    if (url === '/resources/regions' && times.push(performance.now()) === 1) {
      response.writeHead(status, { 'retry-after': '1' }).end();
    } else pass();
  });
  const { gate } = await judge(server, { only: ['rfc7285/11.2.2/complete'] });
  const [first = 0, second = 0] = times;
  expect(gate.exitCode).toBe(0);
  expect(second - first).toBeGreaterThan(990);
});

test('a server that takes one request at a time is still judged', async () => {
  let busy = false;
  const server = behind((_, response, pass) => {
    if (busy) return void response.writeHead(429).end();
    busy = true;
    setTimeout(() => {
      busy = false;
      pass();
    }, 2);
  });
  const result = await judge(server, { only: ['rfc7285/11.3.1'], fuzzRuns: 0 });
  expect([result.gate.exitCode, idsWith(result, 'untested')]).toEqual([0, []]);
});

test.each(['ends', 'is cut short'])('no socket stays open after a run that %s', async (how) => {
  const controller = new AbortController();
  const { url, origin, sockets } = await listen(
    behind((request, _, pass) => {
      const isControl = request.headers.accept?.startsWith('text/plain');
      if (how !== 'ends' && isControl) controller.abort();
      else pass();
    }),
  );
  const only = [...EVERY_KIND.only, 'rfc8895/7.1', 'rfc7285/6.3'];
  const { gate } = await judge(url, { only, fuzzRuns: 0, driver: `${origin}/driver`, signal: controller.signal });
  expect(gate.exitCode).toBe(how === 'ends' ? 0 : 3);
  await expect.poll(() => sockets.size, { timeout: 30_000 }).toBe(0);
});
