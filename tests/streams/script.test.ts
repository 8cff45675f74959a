import { beforeEach, expect, test } from 'vitest';
import { BUILT_IN } from '../../reference/data/built-in.ts';
import { faults } from '../../reference/rfcs.ts';
import { SCRIPT_LENGTH, scriptFor } from '../../suites/rfc8895/checks/changes/script.ts';
import { judgeReference, problems, withStatus } from '../suite/judging.ts';
import { onFirstStream } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd } from '../support/small-reference.ts';

beforeEach(skipWaits);

test('the fixed script has every kind of change, and the length that its check states', () => {
  const { edits } = scriptFor(BUILT_IN.maps.regions, 'word');
  expect(edits).toHaveLength(SCRIPT_LENGTH);
  expect(new Set(edits.map(({ kind }) => kind)).size).toBe(13);
});

test.for([
  ['patch-cached-by-result', []],
  ['patch-cached-by-result', ['counted-tags']],
  ['removed-address-type-kept', []],
  ['shorter-list-unnoticed', []],
  ['removed-zero-kept', []],
  ['replace-for-add', []],
])('the fixed script alone finds %s with the variants %j', async ([name, variants]) => {
  const { breaks } = faults.find((fault) => fault.name === name);
  const result = await judgeReference(
    { ...fullMapsAnd(), faults: [name], variants },
    { checks: onFirstStream(), driven: true, only: ['rfc8895/6.7.2', 'rfc8895/5.2/patch-applies'], timeout: 1 },
  );
  const failed = withStatus(result, 'fail', 'error');
  expect(failed).toContain(breaks[0]);
  expect(breaks, problems(result).join('\n')).toEqual(expect.arrayContaining(failed));
});
