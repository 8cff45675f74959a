import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { type JudgeOptions, judge, type Progress, UsageError } from '../../library/index.ts';
import { createHandler } from '../../reference/server.ts';
import { Folder } from '../cli/command.ts';
import { closedUrl, idsWith, smallReference } from '../network/servers.ts';

const COMPLETE = 'rfc7285/11.2.2/complete';
const TAGS = 'rfc7285/6.3/tag-follows-content';

test('a URL, as text or as an object, gives the result', async () => {
  const { url } = await smallReference({ faults: ['map-with-gap'] });
  for (const target of [url, new URL(url)]) {
    expect(await judge(target, { only: [COMPLETE], seed: 5 })).toMatchObject({
      target: { url },
      seed: 5,
      requirements: [{ id: COMPLETE, status: 'fail' }],
      gate: { exitCode: 1 },
    });
  }
});

test('a handler can have its IRD and its driver at a path', async () => {
  const handler = createHandler();
  const result = await judge(
    (request, response) => {
      if (request.url === '/ird') request.url = '/directory';
      handler(request, response);
    },
    { path: '/ird', driver: '/driver', only: [TAGS], fuzzRuns: 0 },
  );
  expect([result.access, idsWith(result, 'pass')]).toEqual(['driver', [TAGS]]);
  await expect(fetch(result.target.url)).rejects.toThrow();
});

test('with "out" the result is also written', async () => {
  const folder = new Folder();
  const result = await judge(createHandler(), { only: [COMPLETE], out: folder.at('alto-report') });
  expect(folder.result()).toEqual(result);
  expect(readdirSync(folder.at('alto-report'))).toHaveLength(4);
});

test('a server that is down gives a result, and a bad option an error', async () => {
  const url = await closedUrl();
  expect((await judge(url)).gate.exitCode).toBe(3);
  const misspelt = judge(url, { 'fail-on': 'should' } as JudgeOptions);
  await expect(misspelt).rejects.toBeInstanceOf(UsageError);
  await expect(misspelt).rejects.toMatchObject({ hint: 'Did you mean "failOn"?' });
  await expect(judge(url, { only: COMPLETE as never })).rejects.toThrow('a list of strings');
});

test('progress is reported, and a signal ends the run', async () => {
  const controller = new AbortController();
  const onProgress = ({ done }: Progress): void => {
    if (done > 0) controller.abort();
  };
  const { incomplete, gate } = await judge(createHandler(), { onProgress, signal: controller.signal });
  expect([gate.exitCode, incomplete[0]]).toEqual([3, 'The run was interrupted.']);
});
