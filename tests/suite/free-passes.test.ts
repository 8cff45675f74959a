import { beforeEach, expect, test } from 'vitest';
import { judge } from '../../library/index.ts';
import { createHandler } from '../../reference/server.ts';
import { onFirstStream } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd } from '../support/small-reference.ts';
import { judgeReference, problems, requirement } from './judging.ts';

beforeEach(skipWaits);

test('an error that names neither of two bad resources does not pass for naming one', async () => {
  const id = 'rfc8895/6.6/one-bad-resource';
  const clean = createHandler();
  const terse = (request, response) => {
    const [writeHead, end] = [response.writeHead.bind(response), response.end.bind(response)];
    response.writeHead = (status, { 'content-length': _, ...headers }) => writeHead(status, headers);
    response.end = (body) => end(response.statusCode === 400 ? '{"meta":{"code":"E_INVALID_FIELD_VALUE"}}' : body);
    clean(request, response);
  };
  const result = await judge(terse, { only: [id], fuzzRuns: 0 });
  expect(requirement(result, id)).toMatchObject({ status: 'untested', reason: expect.stringContaining('neither') });
});

test('a replacement that cannot be read does not pass for the answer to an invented tag', async () => {
  const id = 'rfc8895/6.5/stale-tag';
  const clean = createHandler();
  const garbling = (request, response) => {
    const write = response.write.bind(response);
    response.write = (chunk, ...rest) => write(String(chunk).replace(',invented\n', '$&data: ?\n'), ...rest);
    clean(request, response);
  };
  const statusOn = async (server) => requirement(await judge(server, { only: [id], fuzzRuns: 0 }), id).status;
  expect([await statusOn(clean), await statusOn(garbling)]).toEqual(['pass', 'untested']);
});

test('with no change, the order of dependents passes with a note that says so', async () => {
  const id = 'rfc8895/6.7.1/dependency-order';
  const { status, notes } = requirement(await judge(createHandler(), { only: [id], fuzzRuns: 0 }), id);
  expect([status, notes]).toEqual(['pass', expect.arrayContaining([expect.stringContaining('first replacements')])]);
});

test('a replacement that waits for more changes leaves a gap, and fails nothing', async () => {
  const id = 'rfc8895/6.5/no-incremental';
  const result = await judgeReference(
    { ...fullMapsAnd(), variants: ['waits-when-declined'] },
    { checks: onFirstStream(), driven: true, only: [id], timeout: 2 },
  );
  expect(problems(result)).toEqual([]);
  expect(requirement(result, id).gaps[0].reason).toContain('waiting for more changes');
});
