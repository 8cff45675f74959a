import { beforeEach, expect, test, vi } from 'vitest';
import { faults } from '../../reference/rfcs.ts';
import { rfc8189 } from '../../suites/rfc8189/index.ts';
import { rfc8896 } from '../../suites/rfc8896/index.ts';
import { rfc9439 } from '../../suites/rfc9439/index.ts';
import { judgeReference, problems, requirement, withStatus } from '../suite/judging.ts';
import { checksFor, checksShowing } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';

beforeEach(skipWaits);

const ONE_FILTER = { kinds: ['network-map', 'cost-filter'] };
const SUITES = [rfc8189, rfc8896, rfc9439];
const checks = SUITES.flatMap((suite) => suite.checks).filter(({ streams }) => !streams);
const brokenBy = (names: string[]) => faults.filter(({ name }) => names.includes(name)).flatMap(({ breaks }) => breaks);

function generated(name: string, server: object, settings = {}) {
  const own = checks.filter(({ property }) => property?.name === name);
  return judgeReference(server, { checks: own, fuzzRuns: undefined, ...settings });
}

test('a server without these RFCs gets no request for their sake, and none of their rules applies', async () => {
  const server = { variants: ['no-multi-cost', 'no-calendars', 'routingcost-only'] };
  const result = await judgeReference(server, { checks: SUITES.flatMap((suite) => suite.checks), fuzzRuns: 1 });
  const testable = SUITES.flatMap(({ requirements }) => requirements).filter((each) => each.testable);
  expect(testable.filter(({ id }) => requirement(result, id).status !== 'not-applicable')).toEqual([]);
  expect(result.requests).toBe((await judgeReference(server, { checks: [] })).requests);
});

test('calendar requests are generated where multi-cost is not offered', async () => {
  const result = await generated('calendar requests', { ...ONE_FILTER, variants: ['no-multi-cost'] }, { fuzzRuns: 5 });
  expect(problems(result)).toEqual([]);
});

test('intervals that are null where a calendar is missing only warn', async () => {
  const result = await judgeReference(
    { ...ONE_FILTER, faults: ['nulls-for-missing-calendar'] },
    { checks: checksFor(['rfc8896/5.1.2/same-calendar']) },
  );
  expect(withStatus(result, 'fail', 'error')).toEqual(['rfc8896/3.3.1/no-null-slots']);
});

test('twelve faults at once give their twelve findings', async () => {
  const names = [
    ...['max-types-as-string', 'multi-cost-without-cost-type', 'zero-for-missing-cost', 'first-group-only'],
    ...['calendars-beside-capabilities', 'iso-start-time', 'calendar-off-by-one', 'spare-flags'],
    ...['filtered-endpoint-calendars', 'unknown-statistic', 'negative-lossrate', 'no-last-modified'],
  ];
  const result = await judgeReference({ faults: names }, { checks });
  expect(withStatus(result, 'fail', 'error').sort(), problems(result).join('\n')).toEqual(brokenBy(names).sort());
});

test('a mistake that several requests show is charged to the simplest one', async () => {
  const result = await judgeReference(
    { ...ONE_FILTER, faults: ['ignores-index'] },
    { checks: checks.filter((check) => rfc8189.checks.includes(check)) },
  );
  expect(withStatus(result, 'fail', 'error')).toEqual(['rfc8189/4.1.2/indexed-constraints']);
  expect(requirement(result, 'rfc8189/4.1.2/testable-types').gaps).toContainEqual({
    resource: 'regions-cost-filter',
    reason: expect.stringContaining('Blocked by the failure of rfc8189/4.1.2/indexed-constraints'),
  });
});

test.for([
  ['zero-for-missing-cost', 'ignores-index'],
  ['multi-cost-for-all-pids', 'calendars-for-all-pids', 'other-forecast-in-arrays'],
  ['ignores-or-constraints'],
  ['ignores-testable-types'],
  ['index-at-most-one'],
])('%s hides nothing, and is found once', async (names) => {
  const result = await judgeReference({ faults: names }, { checks });
  expect(withStatus(result, 'fail', 'error').sort(), problems(result).join('\n')).toEqual(
    [...new Set(brokenBy(names))].sort(),
  );
});

test('a metric that differs in every answer hides no fault of the others', async () => {
  const server = {
    kinds: ['network-map', 'endpoint-costs'],
    variants: ['restless-bandwidth'],
    faults: ['zero-for-missing-cost'],
  };
  const result = await judgeReference(server, { checks: checksFor(['rfc8189/4.1.3/same-costs']) });
  expect(withStatus(result, 'fail', 'error')).toEqual(['rfc8189/4.1.3/null']);
});

test('the rules of RFC 7285 are judged on a metric that stands still, although it is not the first', async () => {
  const server = { kinds: ['network-map', 'endpoint-costs'], variants: ['restless-bandwidth'] };
  const rule = 'rfc7285/8.3.7/unknown-members';
  const { status, gaps = [] } = requirement(await judgeReference(server, { checks: checksFor([rule]) }), rule);
  expect([status, gaps]).toEqual(['pass', []]);
});

test('no calendar is demanded of a type that has one in only one of its contexts', async () => {
  const server = { kinds: ['network-map', 'endpoint-costs'], faults: ['calendar-in-one-context'] };
  const result = await judgeReference(server, { checks, fuzzRuns: 5 });
  expect(withStatus(result, 'fail', 'error'), problems(result).join('\n')).toEqual(['rfc9439/3.1/one-context']);
});

test('the rule of a metric that is not offered does not apply, although generated cases are blocked', async () => {
  const server = {
    kinds: ['network-map', 'endpoint-costs'],
    variants: ['loss-variance'],
    faults: ['zero-for-missing-cost'],
  };
  const rule = 'rfc9439/4.3.2/non-negative';
  const result = await judgeReference(server, {
    checks: [...checksFor(['rfc8189/4.1.3/same-costs']), ...checksShowing([rule])],
    fuzzRuns: 20,
  });
  expect(requirement(result, rule).status).toBe('not-applicable');
});

test('nothing fails when every few requests meet a new calendar', async () => {
  let now = Date.UTC(2025, 6, 1);
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => now);
  const onProgress = (): void => {
    now += 1_200_000;
  };
  const result = await judgeReference(
    { ...ONE_FILTER, variants: ['clock-ahead'] },
    { checks: checks.filter((check) => rfc8896.checks.includes(check)), onProgress },
  ).finally(() => clock.mockRestore());
  expect(problems(result)).toEqual([]);
  expect(requirement(result, 'rfc8896/3.3.2/current-interval').status).toBe('pass');
});

test.for([
  ['multi-cost requests', 'first-group-only', /"or-constraints":\[\["[^"]+"\],\["[^"]+"\]\]/],
  ['calendar requests', 'other-forecast-in-arrays', /"multi-cost-types".*"calendared":\[(false,)*true/],
  ['performance metric requests', 'refuses-context-in-list', /"multi-cost-types":\[\{[^\]]*"cost-context"/],
] as const)('generated %s find %s, shrink it and replay it', async ([property, name, words]) => {
  const sound = property.startsWith('performance') ? { kinds: ['network-map', 'endpoint-costs'] } : ONE_FILTER;
  const faulty = { ...sound, faults: [name] };
  const [found] = (await generated(property, faulty)).requirements.flatMap(({ findings }) =>
    findings.flatMap((each) => each.case ?? []),
  );
  expect(found).toMatchObject({ requirement: brokenBy([name])[0], words: expect.stringMatching(words), shrunk: true });
  const replay = JSON.parse(JSON.stringify(found));
  expect(withStatus(await generated(property, faulty, { replay }), 'fail')).toEqual([found.requirement]);
  const mended = await generated(property, sound, { replay });
  expect([requirement(mended, found.requirement).status, mended.gate.exitCode]).toEqual(['pass', 0]);
});
