import { beforeEach, expect, test } from 'vitest';
import { faults } from '../../reference/rfcs.ts';
import { createHandler } from '../../reference/server.ts';
import { rfc9241 } from '../../suites/rfc9241/index.ts';
import { judgeReference, listening, problems, requirement, withStatus } from '../suite/judging.ts';
import { checksFor, judgeWith } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { ONE_MAP } from '../support/small-reference.ts';

beforeEach(skipWaits);

const CDNI = { state: ONE_MAP, kinds: ['network-map', 'cdni', 'cdni-filter', 'cdni-properties'] };
const CURRENT = 'rfc8895/6.7.2/copy-current';
const { checks } = rfc9241;
const brokenBy = (names) => [
  ...new Set(faults.filter(({ name }) => names.includes(name)).flatMap(({ breaks }) => breaks)),
];

test('a server without it gets no request for its sake, and none of its rules applies', async () => {
  const server = { state: ONE_MAP, variants: ['no-cdni'] };
  const testable = rfc9241.requirements.filter((each) => each.testable).map(({ id }) => id);
  const chosen = await judgeReference(server, { only: ['rfc9241'] });
  expect(testable.filter((id) => requirement(chosen, id).status !== 'not-applicable')).toEqual([]);
  const result = await judgeReference(server, { checks, fuzzRuns: 1, driven: true });
  expect(result.requests).toBe((await judgeReference(server, { checks: [], driven: true })).requests);
});

test.for([
  [
    ...['upper-case-country', 'altopid-without-tag', 'unknown-altopid', 'short-cdni-media-type'],
    ...['no-capabilities-no-objects', 'one-value-is-enough', 'tag-for-each-filter', 'null-capability-as-missing'],
    ...['bare-cdni-capabilities', 'list-lacks-own-capability', 'upper-case-country-entity'],
    'cdni-list-misnamed',
  ],
  [
    ...['cdni-without-vtag', 'logging-without-record-type', 'altopid-without-uses'],
    ...['equal-capabilities-only', 'refuses-unoffered', 'capability-without-list', 'subdivisions-inherit'],
  ],
  ['refuses-no-capabilities', 'equal-capabilities-only', 'refuses-unoffered', 'tag-for-each-filter', 'unknown-altopid'],
])('faults from %s on hide nothing, and are found once each', async (names) => {
  const result = await judgeReference({ ...CDNI, faults: names }, { checks });
  expect(withStatus(result, 'fail', 'error').sort(), problems(result).join('\n')).toEqual(brokenBy(names).sort());
});

test.for(['no-capabilities-no-objects', 'whole-without-global'])(
  '%s shows with no full advertisement to compare with',
  async (name) => {
    const result = await judgeReference({ ...CDNI, variants: ['filter-names-itself'], faults: [name] }, { checks });
    expect(withStatus(result, 'fail', 'error')).toEqual(['rfc9241/5.3/empty-list']);
  },
);

test('a full advertisement that is closed to us stays untested, and the filter is still judged', async () => {
  const clean = createHandler(CDNI);
  const guarded = (request, response) =>
    request.url.endsWith('/cdni') ? response.writeHead(403).end() : clean(request, response);
  const result = await listening(guarded, (origin) => judgeWith(checks, `${origin}/directory`, { fuzzRuns: 0 }));
  expect(problems(result)).toEqual([]);
  expect(requirement(result, 'rfc9241/5.6/all-matches').status).toBe('pass');
  expect(requirement(result, 'rfc9241/5.3/empty-list').status).toBe('untested');
  expect(requirement(result, 'rfc9241/4.1/known-pids').gaps).toMatchObject([{ resource: 'cdni' }]);
});

test('a null inside the list stays in a copy under both kinds of patch', async () => {
  const result = await judgeReference(
    { ...CDNI, kinds: ['network-map', 'cdni'], variants: ['repeated-footprints'] },
    { checks: checksFor([CURRENT]), driven: true },
  );
  expect(problems(result)).toEqual([]);
  expect(requirement(result, CURRENT).passedOn).toEqual(['json-patch-updates', 'updates']);
});

test.for([
  ['last-entry-of-a-type', [1, 1]],
  ['equal-capabilities-only', [1]],
  ['one-value-is-enough', [2]],
  ['logging-fields-must-match', [2]],
])('generated filters find %s, shrink it to entries with %j values, and replay it', async ([name, sizes]) => {
  const generated = (server, settings = {}) =>
    judgeReference(server, { checks: checks.filter(({ property }) => property), fuzzRuns: 100, ...settings });
  const faulty = { ...CDNI, faults: [name] };
  const [found] = (await generated(faulty)).requirements.flatMap(({ findings }) =>
    findings.flatMap((each) => each.case ?? []),
  );
  expect(found).toMatchObject({ requirement: brokenBy([name])[0], shrunk: true });
  const entries = found.input.input['cdni-capabilities'];
  expect(entries.map((entry) => Object.values(entry['capability-value']).flat().length)).toEqual(sizes);
  const replay = JSON.parse(JSON.stringify(found));
  expect(withStatus(await generated(faulty, { replay }), 'fail')).toEqual([found.requirement]);
  const mended = await generated(CDNI, { replay });
  expect([requirement(mended, found.requirement).status, mended.gate.exitCode]).toEqual(['pass', 0]);
});
