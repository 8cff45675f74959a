// A stream of path vectors alone, with JSON Patches on its parts.
import { beforeEach, describe, expect, test } from 'vitest';
import { requirement, withStatus } from '../suite/judging.ts';
import { checksFor } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { judgeStream } from './stream-server.ts';

beforeEach(skipWaits);

const AGREE = 'rfc9275/9.3/parts-agree';
const SAME = 'rfc9275/9.3/same-elements';
const DATA_ID = 'rfc8895/5.2/data-id';
/** The server also lacks costs and a "pid" lookup, which is no concern here. */
const failed = (result) => withStatus(result, 'fail', 'error').filter((id) => /^rfc(8895|9275)/.test(id));

describe.for([
  ['a trigger', { trigger: true }],
  ['--watch', { watch: 0.5 }],
])('with %s, a change of routes alone', ([, access]) => {
  const follow = async (patched) => (await judgeStream(checksFor([AGREE]), { ...access, patched })).result;

  test('passes when both parts are patched', async () => {
    const result = await follow(2);
    const rules = [AGREE, SAME, 'rfc9275/9.3/tags-agree', 'rfc9275/9.3/same-content-ids', 'rfc8895/5.2/patch-applies'];
    expect(rules.filter((id) => requirement(result, id).status !== 'pass')).toEqual([]);
    expect([failed(result), result.incomplete]).toEqual([[], []]);
  });

  test.for([
    ['the property part is not patched', 1, AGREE],
    ['no part is patched', 0, SAME],
  ])('fails when %s', async ([, patched, rule]) => {
    expect(failed(await follow(patched))).toEqual([rule]);
  });
});

describe('a server that refuses a substream ID which is too long for its part IDs', () => {
  const checks = checksFor([DATA_ID, 'rfc8895/6.4/full-replacement', 'rfc8895/6.6/bad-input']);

  test.for([
    [3, 31],
    [43, 20],
  ])('with a part ID of %i characters passes, and gets substream IDs of up to %i', async ([length, longest]) => {
    const { result, ids } = await judgeStream(checks, { partId: 'p'.repeat(length) });
    expect([failed(result), requirement(result, DATA_ID).status]).toEqual([[], 'pass']);
    expect(Math.max(...ids.map((id) => id.length))).toBe(longest);
  });

  test('fails nothing for the errors that it gives, where a map lets streams be tested', async () => {
    const { result } = await judgeStream(checks, { partId: 'p'.repeat(60), uses: ['net', 'pv'] });
    expect([failed(result), requirement(result, DATA_ID).status]).toEqual([[], 'pass']);
    expect(requirement(result, 'rfc8895/6.6/bad-input').status).toBe('untested');
  });

  test('stays untested, and is told why, if no room is left', async () => {
    const { result } = await judgeStream(checks, { partId: 'p'.repeat(60) });
    expect([failed(result), requirement(result, DATA_ID).status]).toEqual([[], 'untested']);
    expect(JSON.stringify(requirement(result, DATA_ID))).toContain('has a part ID of 60 characters');
  });
});
