import { test } from 'vitest';
import { judgeReference, problems, withStatus } from './judging.ts';

const KEEP_ALIVE = 'rfc8895/6.8/keep-alive';

test.concurrent.for(['silent-stream', 'one-keep-alive'])(
  '%s warns about keep-alive, and about nothing else',
  async (name, { expect }) => {
    const result = await judgeReference({ faults: [name] }, { only: ['rfc8895'] });
    expect(withStatus(result, 'fail', 'error'), problems(result).join()).toEqual([KEEP_ALIVE]);
    expect(result.gate.exitCode).toBe(0);
  },
);

test.concurrent.for(['rare-keep-alive', 'ping-keep-alive'])('%s is enough', async (name, { expect }) => {
  const result = await judgeReference({ variants: [name] }, { only: [KEEP_ALIVE, 'rfc8895/5.1'] });
  expect(problems(result)).toEqual([]);
  expect(withStatus(result, 'pass')).toContain(KEEP_ALIVE);
});
