import { describe, expect, test } from 'vitest';
import { type JudgeOptions, judge } from '../../library/index.ts';
import { BUILT_IN } from '../../reference/data/built-in.ts';
import type { State } from '../../reference/data/state.ts';
import { createHandler, type ServerOptions } from '../../reference/server.ts';
import type { Result } from '../../schemas/result.ts';
import { behind, closedUrl, smallReference } from '../network/servers.ts';
import { WHOLE } from '../support/small-reference.ts';
import { Folder } from './command.ts';

const COMPLETE = 'rfc7285/11.2.2/complete';
const NUMBERS = 'rfc7285/6.1.2.1/numbers';

const run = (server: ServerOptions, options: JudgeOptions): Promise<Result> =>
  judge(createHandler(server), { fuzzRuns: 0, ...options });
const exitOf = async (...args: Parameters<typeof run>): Promise<number> => (await run(...args)).gate.exitCode;

test('a warning fails the run only with --fail-on should', async () => {
  const [server, only] = [{ faults: ['upper-case-prefixes'] }, ['rfc7285/10.4.4']];
  expect([await exitOf(server, { only }), await exitOf(server, { only, failOn: 'should' })]).toEqual([0, 1]);
});

test('--require fails on a part that is not offered, or not tested', async () => {
  const only = [COMPLETE, 'rfc8895/6.1', 'rfc8895/9.3'];
  const minimal = { variants: ['minimal'] };
  expect(await exitOf(minimal, { only })).toBe(0);
  expect((await run(minimal, { only, require: ['rfc8895'] })).gate).toMatchObject({
    exitCode: 1,
    unmet: [{ prefix: 'rfc8895' }],
  });
  expect((await run({}, { only, require: ['rfc8895/6.1', 'rfc8895/9.3'] })).gate.unmet).toEqual([
    { prefix: 'rfc8895/9.3', reason: expect.stringContaining('--driver') },
  ]);
});

test('a run that tests nothing does not pass', async () => {
  expect(await exitOf({ variants: ['minimal'] }, { only: ['rfc8895/6.1'] })).toBe(3);
});

describe('a baseline', () => {
  const only = [COMPLETE, NUMBERS];
  const gap = { requirement: COMPLETE, resource: 'regions', reason: 'Class E is not routed' };
  const withEntries = (...known: object[]): string => new Folder().write('baseline.json', { format: 1, known });

  test('excuses what it lists, and nothing else', async () => {
    const server = { faults: ['map-with-gap'] };
    const { gate, requirements } = await run(server, { only, baseline: withEntries(gap) });
    expect(gate.exitCode).toBe(0);
    expect(requirements.at(-1)).toMatchObject({ status: 'fail', findings: [{ known: { reason: gap.reason } }] });
    expect(await exitOf({ faults: ['map-with-gap', 'costs-as-strings'] }, { only, baseline: withEntries(gap) })).toBe(
      1,
    );
  });

  test('does not excuse the same rule on another resource', async () => {
    const baseline = withEntries({ requirement: NUMBERS, resource: 'regions-hopcount-numerical' });
    expect((await run({ faults: ['costs-as-strings'] }, { only, baseline })).gate).toMatchObject({
      exitCode: 1,
      stale: [],
    });
  });

  test('fails with an entry that now passes, unless it lies outside --only', async () => {
    const baseline = withEntries(gap);
    const stale = [{ id: COMPLETE, resource: 'regions' }];
    expect((await run({}, { only, baseline })).gate).toMatchObject({ exitCode: 1, stale });
    expect(await exitOf({}, { only: [NUMBERS], baseline })).toBe(0);
  });

  test('keeps an entry whose resource could not be tested', async () => {
    const server = behind(({ url }, response, pass) =>
      url === '/resources/regions' ? response.writeHead(307, { location: url }).end() : pass(),
    );
    expect((await judge(server, { only, baseline: withEntries(gap) })).gate).toMatchObject({ exitCode: 3, stale: [] });
  });

  test('is updated in a stable order, with reasons and unchosen entries kept', async () => {
    const folder = new Folder();
    const unchosen = { requirement: 'rfc8895/7.5/add', resource: 'updates', reason: 'Later' };
    const fixed = { requirement: COMPLETE, resource: 'uplinks' };
    const baseline = folder.write('baseline.json', { $schema: 'schema.json', known: [unchosen, fixed, gap] });
    const server = { faults: ['map-with-gap', 'costs-as-strings'] };
    expect(await exitOf(server, { only, baseline, updateBaseline: true })).toBe(0);
    const text = folder.read('baseline.json');
    const added = ['regions', 'uplinks'].map((map) => ({
      requirement: NUMBERS,
      resource: `${map}-hopcount-numerical`,
    }));
    expect(JSON.parse(text)).toEqual({ $schema: 'schema.json', format: 1, known: [gap, ...added, unchosen] });
    await run(server, { only, baseline, updateBaseline: true });
    await judge(await closedUrl(), { baseline, updateBaseline: true });
    expect(folder.read('baseline.json')).toBe(text);
  });

  test('that is missing is made only by --update-baseline', async () => {
    const folder = new Folder();
    const baseline = folder.at('new.json');
    await expect(run({}, { only, baseline })).rejects.toThrow('no such file');
    await run({}, { only, baseline, updateBaseline: true });
    expect(JSON.parse(folder.read('new.json'))).toEqual({ format: 1, known: [] });
  });
});

describe('--dataset', () => {
  /** The built-in data under other IDs, with one cost moved. */
  function agreed(shift: number): string {
    const { regions, uplinks } = structuredClone(BUILT_IN.maps) as Record<string, State['maps'][string]>;
    Object.assign(regions?.costs?.routingcost?.north ?? {}, { internet: 50 + shift });
    return new Folder().write('agreed.json', { maps: { first: regions, second: uplinks } });
  }

  test.each([
    [0, 'pass', 0],
    [0.0009, 'pass', 0],
    [0.002, 'fail', 1],
  ])('a cost that is off by %d is a %s', async (shift, status, exitCode) => {
    const { dataset, gate } = await run({}, { only: [COMPLETE], dataset: agreed(shift) });
    expect([dataset?.status, gate.exitCode]).toEqual([status, exitCode]);
  });

  test('a failure names the cost, and ranks in the wrong order fail', async () => {
    const { dataset } = await run({}, { only: [COMPLETE], dataset: agreed(20) });
    expect(dataset?.findings).toContainEqual(expect.objectContaining({ path: '/cost-map/north/internet' }));
    expect(dataset?.findings.map(({ resource }) => resource)).toContain('regions-routingcost-ordinal');
  });

  test('a driver loads it first, and puts the old data back', async () => {
    const { url, driverUrl: driver } = await smallReference(WHOLE);
    const statusWith = async (options: JudgeOptions): Promise<unknown> =>
      (await judge(url, { only: [COMPLETE], fuzzRuns: 0, ...options })).dataset?.status;
    expect(await statusWith({ dataset: agreed(20), driver })).toBe('pass');
    expect(await statusWith({ dataset: agreed(0) })).toBe('pass');
  });
});
