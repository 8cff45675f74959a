// The faults of the diff code, which update streams and TIPS share in the reference server.
import { beforeEach, expect, test } from 'vitest';
import { faults } from '../../reference/rfcs.ts';
import { allChecks } from '../../suites/index.ts';
import { judgeReference, problems, requirement, withStatus } from '../suite/judging.ts';
import { stoppingAt } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd } from '../support/small-reference.ts';
import { THOROUGH } from '../support/thorough.ts';

beforeEach(skipWaits);

const PATHS = 'rfc9569/3.1/path-independent';
const checksOn = (name) => allChecks.filter(({ property }) => property?.name === name);
const casesIn = ({ requirements }) =>
  requirements.flatMap(({ findings }) => findings.flatMap((each) => each.case ?? []));

function generated(property, faults, settings) {
  const all = { checks: checksOn(property), driven: true, timeout: 1, fuzzRuns: 400, ...settings };
  return judgeReference({ ...fullMapsAnd(), faults }, all);
}

async function expectReplayed(property, name, found) {
  const replay = JSON.parse(JSON.stringify(found));
  expect(requirement(await generated(property, [name], { replay }), found.requirement).status).toBe('fail');
  const mended = await generated(property, [], { timeout: 10, replay });
  expect([problems(mended), mended.gate.exitCode]).toEqual([[], 0]);
}

/** These lie in how a stream keeps its clients, or outside any diff. */
const NOT_IN_DIFFS = ['diff-base-shared'];
/** A view outlives a case, so these depend on the cases before, and a replay need not show them. */
const WITH_MEMORY = ['diff-from-first', 'diff-one-behind', 'patch-cached-by-result'];
const QUICK = ['proto-left-out', 'diff-one-behind'];

const inDiffs = faults.filter(
  ({ name, fuzz, breaks }) => fuzz === 'always' && breaks[0].startsWith('rfc8895') && !NOT_IN_DIFFS.includes(name),
);

test.for(inDiffs.filter(({ name }) => THOROUGH || QUICK.includes(name)))(
  '$name is found through TIPS',
  async ({ name }) => {
    const result = await generated('view consistency', [name], stoppingAt(1));
    const [found] = casesIn(result);
    expect(found?.requirement, problems(result).join('\n')).toMatch(/^rfc9569\/(3\.1|8\.2)\//);
    expect(withStatus(result, 'error')).toEqual([]);
    expect(found.steps).toBeLessThanOrEqual(3);
    if (!WITH_MEMORY.includes(name)) await expectReplayed('view consistency', name, found);
  },
);

test('a wrong shortcut of one length is found by a generated walk, shrunk and replayed', async () => {
  const name = 'shortcut-of-three-short';
  const [found] = casesIn(await generated('graph walks', [name], { fuzzRuns: 80 }));
  expect(found).toMatchObject({ requirement: PATHS, input: { hops: [3] }, shrunk: true });
  await expectReplayed('graph walks', name, found);
});
