import type { RequestListener } from 'node:http';
import { expect, test } from 'vitest';
import { judge } from '../../library/index.ts';
import { createHandler } from '../../reference/server.ts';
import { idsWith } from '../network/servers.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd } from '../support/small-reference.ts';

const STOPPED = 'rfc8895/6.7.1/stopped';
const CURRENT = 'rfc8895/6.7.2/copy-current';
/** On a clock that skips its waits, and so long that the work beside them counts for little. */
const TIMEOUT = 6;
const settings = { seed: 1, fuzzRuns: 0, timeout: TIMEOUT };
const server = fullMapsAnd('update-stream');

function withoutStopped(handler: RequestListener): RequestListener {
  return (request, response) => {
    const write = response.write.bind(response);
    response.write = (chunk) => String(chunk).includes('"stopped"') || write(chunk);
    handler(request, response);
  };
}

test('a "stopped" that never comes is waited for once, although many checks need it', async () => {
  skipWaits();
  const result = await judge(withoutStopped(createHandler(server)), { ...settings, only: ['rfc8895/7.5', STOPPED] });
  expect(idsWith(result, 'fail')).toEqual([STOPPED]);
  expect(result.requirements.find(({ id }) => id.endsWith('/remove'))?.reason).toContain(STOPPED);
  expect(Math.round(result.durationMs / 1000 / TIMEOUT)).toBe(1);
});

test('a wait that was cut short on a second stream leaves a gap there, and no finding', async () => {
  skipWaits();
  const handler = createHandler({ ...server, faults: ['second-client-drifts'] });
  const { requirements, durationMs } = await judge(handler, { ...settings, only: [CURRENT], driver: '/driver' });
  const [{ findings = [], gaps = [] } = {}] = requirements;
  expect(findings).toMatchObject([{ message: expect.stringContaining(`${TIMEOUT} s (--timeout)`) }]);
  expect(gaps).toMatchObject([{ reason: `Blocked by the failure of ${CURRENT} on ${findings[0]?.resource}.` }]);
  expect(Math.round(durationMs / 1000 / TIMEOUT)).toBe(1);
});
