// Property maps on update streams, with no configured input.
import { beforeEach, expect, test } from 'vitest';
import { startServer } from '../../reference/server.ts';
import { judgeReference, listening, problems, requirement, withStatus } from '../suite/judging.ts';
import { checksFor, checksShowing, judgeWith, onFirstStream } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd, ONE_MAP } from '../support/small-reference.ts';

beforeEach(skipWaits);

const COPY = 'rfc8895/6.7.2/copy-current';
const NULLS = 'rfc8895/6.3/null-values';
const SETTINGS = { seed: 1, fuzzRuns: 0, timeout: 2 };
const checks = onFirstStream(checksShowing([COPY, NULLS]));

const followed = (kind, switches) =>
  judgeReference({ ...fullMapsAnd(kind), ...switches }, { ...SETTINGS, checks, driven: true });

/** The trigger loads the same state again, which moves only the null of the full property map. */
async function triggered(switches) {
  const { url, driverUrl, close } = await startServer({ ...fullMapsAnd('property-map'), ...switches });
  const body = JSON.stringify(ONE_MAP);
  const reload = async (_, response) => {
    const { status } = await fetch(driverUrl, { method: 'PUT', headers: { 'content-type': 'application/json' }, body });
    response.writeHead(status).end();
  };
  return listening(reload, (trigger) => judgeWith(checks, url, { ...SETTINGS, trigger })).finally(close);
}

test('the copy of a filtered map that follows passes, and one that stays behind shows both chains', async () => {
  const sound = await followed('property-filter', {});
  expect([problems(sound), requirement(sound, COPY).status]).toEqual([[], 'pass']);
  const faulty = await followed('property-filter', { faults: ['property-filter-never-updated'] });
  expect(problems(faulty)).toEqual([
    expect.stringMatching(/copy-current.*should follow from \[.+\], and follows from \[/),
  ]);
});

test('a merge patch can lose a null that stops no inheritance', async () => {
  const result = await followed('property-map', { variants: ['merge-patch-loses-idle-null'] });
  expect([problems(result), requirement(result, COPY).status]).toEqual([[], 'pass']);
});

test('a trigger can change a property map and nothing else', async () => {
  const result = await triggered({ variants: ['stopping-null-kept'] });
  expect(problems(result)).toEqual([]);
  expect(withStatus(result, 'pass')).toEqual(expect.arrayContaining([COPY, NULLS]));
});

test('a merge patch fails if it loses a null inside a block with a value', async () => {
  const result = await triggered({ faults: ['merge-patch-loses-stopping-null'] });
  expect(problems(result)).toEqual([expect.stringMatching(/null-values.*has null.*\/31 has "reserved"/)]);
});

test('an update that never comes is no lost null, although it would have brought one', async () => {
  const result = await triggered({ faults: ['stopping-null-never-sent'] });
  expect(problems(result)).toEqual([expect.stringMatching(/copy-current.*has null/)]);
});

test('two wrong inputs are tried where the only resource that takes any is a filtered map', async () => {
  const rule = 'rfc8895/6.6/one-bad-input';
  const result = await judgeReference(fullMapsAnd('property-filter'), { ...SETTINGS, checks: checksFor([rule]) });
  expect([problems(result), requirement(result, rule).status]).toEqual([[], 'pass']);
});
