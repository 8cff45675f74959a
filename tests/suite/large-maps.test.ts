import { beforeEach, expect, test } from 'vitest';
import { largeState } from '../../bench/states.ts';
import { checksAbout, onFirstStream } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { judgeReference, problems, requirement, withStatus } from './judging.ts';

beforeEach(skipWaits);

// Just large enough for the paths that large maps take: scanning, sampling, and a small state for our changes.
const state = largeState(110, 600);
const ON_LARGE_MAPS = [
  'rfc7285/11.2.2/longest-prefix',
  'rfc7285/11.3.2.6/matches-full-map',
  'rfc8895/6.4/full-replacement',
  'rfc8895/6.7.2/copy-current',
];

test('a large map passes, and the report says what was sampled', async () => {
  const result = await judgeReference(
    { state },
    { checks: onFirstStream(checksAbout(ON_LARGE_MAPS)), driven: true, fuzzRuns: 1 },
  );
  expect(problems(result)).toEqual([]);
  expect(requirement(result, 'rfc7285/11.2.2/longest-prefix').notes.join()).toMatch(/of 600 ipv4 prefixes/);
  expect(requirement(result, 'rfc8895/6.7.2/copy-current')).toMatchObject({
    status: 'pass',
    notes: expect.arrayContaining([expect.stringMatching(/small state/)]),
  });
});

test.for([
  ['fractional-ranks', 'rfc7285/6.1.2.2/ranks'],
  ['trailing-comma', 'rfc7285/8.2/json'],
  ['key-twice', 'rfc7285/8.2/unique-keys'],
])('%s is found in a large map', async ([fault, id]) => {
  expect(
    withStatus(
      await judgeReference({ state, kinds: ['network-map', 'cost-map'], faults: [fault] }, { only: [id] }),
      'fail',
    ),
  ).toEqual([id]);
});
