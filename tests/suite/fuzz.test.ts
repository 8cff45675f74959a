import { beforeEach, describe, expect, test } from 'vitest';
import { faults } from '../../reference/rfcs.ts';
import { startServer } from '../../reference/server.ts';
import { allChecks } from '../../suites/index.ts';
import { judgeWith, onFirstStream, stoppingAt } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd, ONE_MAP } from '../support/small-reference.ts';
import { THOROUGH } from '../support/thorough.ts';
import { bodyOf, judgeReference, listening, problems, requirement, withStatus } from './judging.ts';

beforeEach(skipWaits);

const PATCHES = 'patch consistency';

const checksOn = (name?: string) =>
  allChecks.filter(({ property }) => property && (name === undefined || property.name === name));

/** Runs one property with the fixed checks left out, so that it has to find the fault by itself. */
function generated(name: string | undefined, server: object, settings = {}) {
  return judgeReference(server, { checks: checksOn(name), driven: true, timeout: 1, fuzzRuns: undefined, ...settings });
}

const casesIn = ({ requirements }) =>
  requirements.flatMap(({ findings }) => findings.flatMap((finding) => finding.case ?? []));

/** For a fault in diff code. */
async function expectFoundShrunkAndReplayed({ name, breaks }): Promise<void> {
  const faulty = { ...fullMapsAnd(), faults: [name] };
  const result = await generated(PATCHES, faulty, stoppingAt(1));
  const found = casesIn(result).find((each) => each.requirement === breaks[0]);
  expect(found.steps).toBeLessThanOrEqual(3);
  if (found.shrunk && !/proto|inherited/.test(name))
    expect(found.words).not.toMatch(/__proto__|constructor|abcdef|x-:@/);
  expect(breaks).toEqual(expect.arrayContaining(withStatus(result, 'fail', 'error')));
  const replay = JSON.parse(JSON.stringify(found));
  const again = await generated(PATCHES, faulty, { replay });
  expect(requirement(again, breaks[0]).status).toBe('fail');
  const fixed = await generated(PATCHES, fullMapsAnd(), { timeout: 10, replay });
  expect([problems(fixed), fixed.gate.exitCode]).toEqual([[], 0]);
}

// The benchmark tries every such fault on twenty seeds.
const QUICK = ['proto-left-out', 'diff-one-behind', 'tag-ignores-moves'];

test.for(faults.filter(({ name, fuzz }) => (THOROUGH ? fuzz === 'always' : QUICK.includes(name))))(
  '$name is found, shrunk and replayed',
  expectFoundShrunkAndReplayed,
);

test.for([
  ['stream control', 'refuses-second-remove', /^open s0, s1; .*remove/],
  ['stream control', 'reused-id-as-type', /^open s0, s1; add s[01]$/],
  ['network map filters', 'filter-drops-prefixes', /^send \{"pids"/],
  ['cost map filters', 'lt-includes-bound', /"constraints":\["lt [\d.]+"\]/],
  ['property requests', 'shortest-prefix', /"endpoints":\["[^"]+"\]/],
  ['endpoint cost requests', 'endpoints-ignore-constraints', /"constraints":\["[^"]+"\]/],
  ['invalid requests', 'type-as-value', / as "/],
  ['unknown members', 'strict-members', /"x-/],
])('generated %s find %s', async ([property, name, words]) => {
  const [found] = casesIn(await generated(property, { state: ONE_MAP, faults: [name] }, { timeout: 5, fuzzRuns: 200 }));
  expect(found).toMatchObject({
    requirement: faults.find((fault) => fault.name === name).breaks[0],
    words: expect.stringMatching(words),
    shrunk: true,
  });
});

describe('on lawful servers', () => {
  const ON_ONE_STREAM = { checks: onFirstStream(checksOn(PATCHES)), timeout: 10, fuzzRuns: 10 };

  test.for([
    [[]],
    [['split-updates', 'late-changes', 'counted-tags']],
    [['awkward-pids', 'ordinal-only', 'control-202']],
  ])('nothing is found with %j', async ([variants]) => {
    const fuzzRuns = THOROUGH ? 5 : 3;
    const result = await generated(
      undefined,
      { state: ONE_MAP, variants },
      { checks: THOROUGH ? checksOn() : onFirstStream(checksOn()), timeout: 10, fuzzRuns },
    );
    expect(problems(result)).toEqual([]);
    expect(result.exercised.cases[PATCHES]).toBe(THOROUGH ? 2 * fuzzRuns : fuzzRuns);
  });

  test('cases that the server cannot hold are dropped and counted', async () => {
    const result = await generated(
      PATCHES,
      { ...fullMapsAnd(), variants: ['picky-driver'] },
      { ...ON_ONE_STREAM, seed: 2 },
    );
    expect(problems(result)).toEqual([]);
    expect(result.exercised.dropped).toBeGreaterThan(0);
  });

  test('single precision warns once', async () => {
    const result = await generated(PATCHES, { state: ONE_MAP, faults: ['single-precision'] }, ON_ONE_STREAM);
    expect(withStatus(result, 'fail')).toEqual(['rfc7285/11.3.2.3/double-precision']);
    expect(requirement(result, 'rfc7285/11.3.2.3/double-precision').findings).toMatchObject([{ count: 1 }]);
    expect(result.exercised.cases[PATCHES]).toBe(10);
  });

  test('with no patch, patches do not pass', async () => {
    const result = await judgeReference(
      { ...fullMapsAnd(), variants: ['always-full'] },
      { checks: onFirstStream(), driven: true, fuzzRuns: 1, only: ['rfc8895/5.2/patch-applies'] },
    );
    expect(result.requirements[0].status).toBe('untested');
  });
});

test('one seed gives the same states in the same order', async () => {
  const statesFor = async (seed) => {
    const [server, states] = [await startServer(fullMapsAnd()), []];
    const relay = async (request, response) => {
      states.push(await bodyOf(request));
      response.writeHead((await fetch(server.driverUrl, { method: 'PUT', body: states.at(-1) })).status).end();
    };
    await listening(relay, (driver) =>
      judgeWith(onFirstStream(checksOn(PATCHES)), server.url, { driver, seed, fuzzRuns: 2 }),
    ).finally(server.close);
    return states;
  };
  const first = await statesFor(7);
  expect(await statesFor(7)).toEqual(first);
  expect(await statesFor(8)).not.toEqual(first);
});
