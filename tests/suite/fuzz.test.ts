import { describe, expect, test } from 'vitest';
import { run } from '../../harness/run.ts';
import { optionsFor } from '../../library/options.ts';
import { faults } from '../../reference/rfcs.ts';
import { startServer } from '../../reference/server.ts';
import { allChecks, suites } from '../../suites/index.ts';
import { bodyOf, judgeReference, listening, problems, requirement, whole, withStatus } from './judging.ts';

const PATCHES = 'patch consistency';

/** Runs one property with the fixed checks left out, so that it has to find the fault by itself. */
async function generated(name, server, settings = {}, more = {}) {
  const { url, driverUrl, close } = await startServer(server);
  const chosen = allChecks.filter(({ property }) => property && (name === undefined || property.name === name));
  const options = optionsFor(url, { driver: driverUrl, seed: 1, timeout: 1, ...settings });
  return run(suites, { ...options, direct: true, ...more }, chosen).finally(close);
}

const casesIn = ({ requirements }) =>
  requirements.flatMap(({ findings }) => findings.flatMap((finding) => finding.case ?? []));

// The benchmark tries every such fault on twenty seeds.
const QUICK = [
  'removed-zero-kept',
  'proto-left-out',
  'shorter-list-unnoticed',
  'diff-one-behind',
  'replace-for-add',
  'tag-ignores-moves',
];

test.concurrent.for(faults.filter(({ name, fuzz }) => (whole ? fuzz === 'always' : QUICK.includes(name))))(
  '$name is found, shrunk and replayed',
  async ({ name, breaks }, { expect }) => {
    const result = await generated(PATCHES, { faults: [name] });
    const found = casesIn(result).find((each) => each.requirement === breaks[0]);
    expect(found.steps).toBeLessThanOrEqual(3);
    if (found.shrunk && !/proto|inherited/.test(name))
      expect(found.words).not.toMatch(/__proto__|constructor|abcdef|x-:@/);
    expect(breaks).toEqual(expect.arrayContaining(withStatus(result, 'fail', 'error')));
    const replay = JSON.parse(JSON.stringify(found));
    const again = await generated(PATCHES, { faults: [name] }, {}, { replay });
    expect(requirement(again, breaks[0]).status).toBe('fail');
    const fixed = await generated(PATCHES, {}, { timeout: 10 }, { replay });
    expect([problems(fixed), fixed.gate.exitCode]).toEqual([[], 0]);
  },
  180_000,
);

test.concurrent.for([
  ['stream control', 'refuses-second-remove', /^open s0, s1; .*remove/],
  ['stream control', 'reused-id-as-type', /^open s0, s1; add s[01]$/],
  ['network map filters', 'filter-drops-prefixes', /^send \{"pids"/],
  ['cost map filters', 'lt-includes-bound', /"constraints":\["lt [\d.]+"\]/],
  ['property requests', 'shortest-prefix', /"endpoints":\["[^"]+"\]/],
  ['endpoint cost requests', 'endpoints-ignore-constraints', /"constraints":\["[^"]+"\]/],
  ['invalid requests', 'type-as-value', / as "/],
  ['unknown members', 'strict-members', /"x-/],
])('generated %s find %s', async ([property, name, words], { expect }) => {
  const [found] = casesIn(await generated(property, { faults: [name] }, { timeout: 5, fuzzRuns: 200 }));
  expect(found).toMatchObject({
    requirement: faults.find((fault) => fault.name === name).breaks[0],
    words: expect.stringMatching(words),
    shrunk: true,
  });
});

describe('on lawful servers', () => {
  test.for([
    [[]],
    [['split-updates', 'late-changes', 'counted-tags']],
    [['awkward-pids', 'ordinal-only', 'control-202']],
  ])('nothing is found with %j', async ([variants]) => {
    const result = await generated(undefined, { variants }, { timeout: 10, fuzzRuns: 5 });
    expect(problems(result)).toEqual([]);
    expect(result.exercised.cases[PATCHES]).toBe(10);
  });

  test('cases that the server cannot hold are dropped and counted', async () => {
    const result = await generated(PATCHES, { variants: ['picky-driver'] }, { timeout: 10, fuzzRuns: 10 });
    expect(problems(result)).toEqual([]);
    expect(result.exercised.dropped).toBeGreaterThan(0);
  });

  test('single precision warns once', async () => {
    const result = await generated(PATCHES, { faults: ['single-precision'] }, { timeout: 10, fuzzRuns: 10 });
    expect(withStatus(result, 'fail')).toEqual(['rfc7285/11.3.2.3/double-precision']);
    expect(requirement(result, 'rfc7285/11.3.2.3/double-precision').findings).toMatchObject([{ count: 1 }]);
    expect(result.exercised.cases[PATCHES]).toBe(20);
  });

  test('with no patch, patches do not pass', async () => {
    const result = await judgeReference(
      { variants: ['always-full'] },
      { driven: true, fuzzRuns: 1, only: ['rfc8895/5.2/patch-applies'] },
    );
    expect(result.requirements[0].status).toBe('untested');
  });
});

test('one seed gives the same states in the same order', async () => {
  const statesFor = async (seed) => {
    const [server, states] = [await startServer(), []];
    const relay = async (request, response) => {
      states.push(await bodyOf(request));
      response.writeHead((await fetch(server.driverUrl, { method: 'PUT', body: states.at(-1) })).status).end();
    };
    const chosen = allChecks.filter(({ property }) => property?.name === PATCHES);
    await listening(relay, (driver) =>
      run(suites, optionsFor(server.url, { driver, seed, fuzzRuns: 2 }), chosen),
    ).finally(server.close);
    return states;
  };
  const first = await statesFor(7);
  expect(await statesFor(7)).toEqual(first);
  expect(await statesFor(8)).not.toEqual(first);
});
