import { beforeEach, expect, test } from 'vitest';
import { faults } from '../../reference/rfcs.ts';
import { allChecks, catalogue } from '../../suites/index.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd, ONE_MAP } from '../support/small-reference.ts';
import { THOROUGH } from '../support/thorough.ts';
import { judgeReference, problems, requirement, withStatus } from './judging.ts';

beforeEach(skipWaits);

const testable = catalogue.filter((each) => each.testable).map(({ id }) => id);

test('each testable requirement has a fault that aims at it, and a check that tests it', () => {
  expect(testable.filter((id) => !faults.some(({ breaks, fuzz }) => breaks[0] === id && !fuzz))).toEqual([]);
  expect(testable.filter((id) => !allChecks.some(({ rule, also }) => rule === id || also?.includes(id)))).toEqual([]);
});

test('with a driver, the clean server passes every rule that it brings into play', async () => {
  const server = { maxStreams: 7, ...(!THOROUGH && { state: ONE_MAP }) };
  const result = await judgeReference(server, { driven: true, fuzzRuns: THOROUGH ? 3 : 1 });
  expect(problems(result)).toEqual([]);
  expect(withStatus(result, 'untested').filter((id) => testable.includes(id))).toEqual([
    'rfc7285/8.3.5/tls',
    'rfc8896/7/tls-versions',
    'rfc9240/11/tls-1-3',
  ]);
  expect(result.gate.exitCode).toBe(0);
});

test('with no access, the rules about change are untested and name the options', async () => {
  const result = await judgeReference(fullMapsAnd('cost-filter'), {
    only: ['rfc8895/5.2/patch-applies', 'rfc8895/6.5', 'rfc8895/6.7.2', 'rfc8895/9.3', 'rfc7285/6.3'],
  });
  for (const id of [
    'rfc8895/6.7.2/copy-current',
    'rfc8895/5.2/patch-applies',
    'rfc8895/6.5/current-tag',
    'rfc8895/9.3/cost-leaves',
    'rfc7285/6.3/tag-follows-content',
  ]) {
    expect(requirement(result, id)).toMatchObject({
      status: 'untested',
      reason: expect.stringMatching(/--driver.*--trigger.*--watch/),
    });
  }
});

test('without update streams, no rule of RFC 8895 applies', async () => {
  const result = await judgeReference({ variants: ['no-streams'] }, { driven: true, fuzzRuns: 1, only: ['rfc8895'] });
  const rules = result.requirements.filter(({ id, testable }) => testable && id.startsWith('rfc8895'));
  expect(rules.filter(({ status }) => status !== 'not-applicable')).toEqual([]);
});
