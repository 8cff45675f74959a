import { beforeEach, expect, test } from 'vitest';
import { faults } from '../../reference/rfcs.ts';
import { rfc9240 } from '../../suites/rfc9240/index.ts';
import { judgeReference, problems, requirement, withStatus } from '../suite/judging.ts';
import { checksFor } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { ONE_MAP } from '../support/small-reference.ts';

beforeEach(skipWaits);

const INHERITED = 'rfc9240/8.6/inherited-values';
const LOOKUP = 'rfc7285/11.4.1.4/pid-for-every-map';
const ONE_FILTER = { state: ONE_MAP, kinds: ['network-map', 'property-filter'] };
const brokenBy = (names) => faults.filter(({ name }) => names.includes(name)).flatMap(({ breaks }) => breaks);

function generated(server, settings = {}) {
  const checks = rfc9240.checks.filter(({ property }) => property);
  return judgeReference(server, { checks, fuzzRuns: undefined, ...settings });
}

test.for([
  ['property-map', 'pass'],
  ['property-filter', 'pass'],
  ['cost-map', 'fail'],
])('with only a %s beside the network map, the lookup of pid is a %s', async ([kind, status]) => {
  const result = await judgeReference(
    { state: ONE_MAP, kinds: ['network-map', kind] },
    { checks: checksFor([LOOKUP]) },
  );
  expect(requirement(result, LOOKUP).status).toBe(status);
});

test('ten faults at once give their ten findings', async () => {
  const names = [
    ...['unregistered-domain', 'aliases-differ', 'property-tags-reversed', 'refuses-repeated-entities'],
    ...['values-without-properties', 'absent-entities-as-empty', 'invalid-entity-as-syntax'],
    ...['skips-invalid-properties', 'no-inheritance', 'leaves-out-inner-blocks'],
  ];
  const result = await judgeReference({ faults: names }, { checks: rfc9240.checks });
  expect(withStatus(result, 'fail', 'error').sort(), problems(result).join('\n')).toEqual(brokenBy(names).sort());
});

test.for([
  ['inherits-from-one-block', /does not name it → ipv.* has "/, /does not name it$|no block holds it$/],
  ['inherits-through-null', /^no value: ipv\S+ has null$/, /^".*: ipv\S+ has "/],
  ['inner-prefixes-without-pid', /^".*\/28 has "/, /\/28 does not name it → ipv.* has "/],
])('the finding for %s shows the blocks that gave each value', async ([name, expected, actual]) => {
  const [rule] = brokenBy([name]);
  const result = await judgeReference({ state: ONE_MAP, faults: [name] }, { checks: checksFor([rule]) });
  expect(requirement(result, rule).findings[0]).toMatchObject({
    expected: expect.stringMatching(expected),
    actual: expect.stringMatching(actual),
  });
});

test.for(['no-inheritance', 'inherits-from-one-block', 'leaves-out-inner-blocks', 'inherits-through-null'])(
  'generated requests find %s, shrink it to one entity and one property, and replay it',
  async (name) => {
    const faulty = { ...ONE_FILTER, faults: [name] };
    const { requirements } = await generated(faulty);
    const [found] = requirements.flatMap(({ findings }) => findings.flatMap((each) => each.case ?? []));
    expect(found).toMatchObject({
      requirement: brokenBy([name])[0],
      words: expect.stringMatching(/"entities":\["[^"]+"\],"properties":\["[^"]+"\]/),
      shrunk: true,
    });
    const replay = JSON.parse(JSON.stringify(found));
    expect(withStatus(await generated(faulty, { replay }), 'fail')).toEqual([found.requirement]);
    const mended = await generated(ONE_FILTER, { replay });
    expect([requirement(mended, found.requirement).status, mended.gate.exitCode]).toEqual(['pass', 0]);
  },
);

test.for(['flat-property-maps', 'other-entity-spellings', 'null-for-no-value', 'null-only-for-itself'])(
  'generated requests pass %s',
  async (name) => {
    const result = await generated({ ...ONE_FILTER, variants: [name] }, { fuzzRuns: 40 });
    expect([problems(result), requirement(result, INHERITED).status]).toEqual([[], 'pass']);
  },
);

test.for([
  ['property-map', 'not-applicable'],
  ['cost-map', 'untested'],
])('with only a %s beside the network map, the rules of endpoint properties are %s', async ([kind, status]) => {
  const rule = 'rfc7285/11.4.1.3/refuses-unannounced';
  const result = await judgeReference({ state: ONE_MAP, kinds: ['network-map', kind] }, { checks: checksFor([rule]) });
  expect(requirement(result, rule).status).toBe(status);
});

test('no rule about filters applies to a server with only a full map', async () => {
  const server = { state: ONE_MAP, kinds: ['network-map', 'property-map'] };
  const result = await judgeReference(server, { checks: rfc9240.checks });
  expect(withStatus(result, 'untested').filter((id) => id.startsWith('rfc9240/8.6'))).toEqual([]);
});

test('a whole answer that is too large leaves sound inheritance untested, and hides no fault in it', async () => {
  const server = { ...ONE_FILTER, variants: ['whole-answer-too-large'] };
  const settings = { checks: checksFor([INHERITED]) };
  expect(requirement(await judgeReference(server, settings), INHERITED)).toMatchObject({
    status: 'untested',
    reason: expect.stringContaining('finds its whole answer too large (413)'),
  });
  const faulty = { ...server, faults: ['no-inheritance'] };
  const { findings } = requirement(await judgeReference(faulty, settings), INHERITED);
  expect(findings[0].message).toContain('in the answer for a block around it');
});
