import { test } from 'vitest';
import { judgeReference, problems, withStatus } from './judging.ts';

const KEEP_ALIVE = 'rfc8895/6.8/keep-alive';

test.concurrent('silent-stream warns about keep-alive, and about nothing else', async ({ expect }) => {
  const result = await judgeReference({ faults: ['silent-stream'] }, { only: ['rfc8895'] });
  expect(withStatus(result, 'fail', 'error'), problems(result).join()).toEqual([KEEP_ALIVE]);
  expect(result.gate.exitCode).toBe(0);
}, 120_000);

test.concurrent('a comment every 14 seconds is enough', async ({ expect }) => {
  const result = await judgeReference({ variants: ['rare-keep-alive'] }, { only: [KEEP_ALIVE] });
  expect(withStatus(result, 'pass')).toEqual([KEEP_ALIVE]);
}, 120_000);
