import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { afterEach, expect, test, vi } from 'vitest';
import { judgeTargets } from '../../cli/run.ts';
import { readConfig } from '../../library/files/config.ts';
import { type Failure, judge } from '../../library/index.ts';
import { optionsFor } from '../../library/options.ts';
import { sideBySide } from '../../library/side-by-side.ts';
import { createHandler } from '../../reference/server.ts';
import { Folder } from '../cli/command.ts';
import { captured } from '../cli/in-process.ts';
import { behind, closedUrl, idsWith, listen, smallReference, statusOf } from '../network/servers.ts';

const COMPLETE = 'rfc7285/11.2.2/complete';
const only = ['rfc7285/11.2.2'];
const withGap = { faults: ['map-with-gap'] };
const variable = (name: string): string => `\${${name}}`;

afterEach(() => void vi.unstubAllEnvs());

test('--only-failed keeps the seed and the list, through an outage, until the server is mended', async () => {
  const out = new Folder().path;
  await expect(judge(createHandler(), { out, onlyFailed: true })).rejects.toThrow('result of an earlier run');
  writeFileSync(`${out}/result.json`, '{"format": 1}');
  await expect(judge(createHandler(), { out, onlyFailed: true })).rejects.toThrow('must have required property');
  await judge(createHandler(withGap), { out, only, seed: 77 });
  expect((await judge(await closedUrl(), { out, onlyFailed: true })).gate.exitCode).toBe(3);
  const mended = await judge(createHandler(), { out, onlyFailed: true });
  expect(mended).toMatchObject({ seed: 77, selection: { only: [COMPLETE], onlyFailed: true }, gate: { exitCode: 0 } });
  await expect(judge(createHandler(), { out, onlyFailed: true })).rejects.toThrow('Nothing failed or warned');
});

test('--only-failed keeps on its list what another option leaves out', async () => {
  const out = new Folder().path;
  const again = (settings: object) => judge(createHandler(withGap), { out, onlyFailed: true, ...settings });
  const { resources } = await judge(createHandler(withGap), { out, only });
  const resource = resources.filter(({ kind }) => kind === 'cost-map').map(({ id }) => id);
  expect(statusOf(await again({ resource }), COMPLETE)).toBe('untested');
  expect((await again({})).gate.exitCode).toBe(1);
});

test('a run without generated cases never shows that what one found is mended', async () => {
  const folder = new Folder();
  const settings = { out: folder.path, onlyFailed: true };
  const sound = await judge(createHandler(), { only: [COMPLETE] });
  const finding = { resource: 'regions', message: 'a gap', case: { property: 'made up' } };
  const requirements = sound.requirements.map((each) => ({ ...each, status: 'fail', findings: [finding] }));
  folder.write('result.json', { ...sound, requirements });
  // The second run has only the result of the first to go by.
  for (const shortcut of [{ quick: true }, { fuzzRuns: 0 }]) {
    const result = await judge(createHandler(), { ...settings, ...shortcut });
    expect([result.gate.exitCode, statusOf(result, COMPLETE)]).toEqual([3, 'untested']);
  }
});

test('--only-failed warns of a result that is about another URL', async () => {
  const out = new Folder().path;
  await judge(createHandler(withGap), { out, only });
  const { warnings } = await judge((await listen(createHandler())).url, { out, onlyFailed: true });
  expect(warnings).toEqual([expect.stringContaining('another URL')]);
});

test('--quick says what it left out, and spoils no baseline', async () => {
  const folder = new Folder();
  const baseline = folder.write('known.json', { known: [{ requirement: COMPLETE, resource: 'regions' }] });
  const { url } = await smallReference();
  const flags = { quick: true, only: [COMPLETE, 'rfc8895/6.8'], baseline, out: folder.at('alto-report') };
  const { code, stdout } = await captured(() => judgeTargets(url, flags));
  expect([code, statusOf(folder.result(), 'rfc8895/6.8/keep-alive')]).toEqual([0, 'untested']);
  expect(stdout).toMatch(/Without generated cases.*Quick run passed/s);
  expect((await judge(url, { only: [COMPLETE], baseline })).gate.stale).toHaveLength(1);
  await expect(judge(url, { ...flags, updateBaseline: true })).rejects.toThrow('needs a run without --quick');
  expect(optionsFor(url, { quick: true, fuzzTime: 9 })).toMatchObject({
    timeoutMs: 2000,
    fuzzRuns: 0,
    fuzzTimeMs: undefined,
  });
  expect(optionsFor(url, { quick: true, timeout: 5 }).timeoutMs).toBe(5000);
});

test('--resource reads what its resource depends on, and judges nothing else', async () => {
  const asked = new Set<string | undefined>();
  const handler = behind((request, _, pass) => asked.add(request.url) && pass(), withGap);
  const { resources } = await judge(createHandler(), { only: [COMPLETE] });
  const id = resources.find(({ kind }) => kind === 'cost-map')?.id ?? '';
  const result = await judge(handler, { resource: [id], only: ['rfc7285/11'] });
  expect([result.gate.exitCode, statusOf(result, COMPLETE)]).toEqual([0, undefined]);
  expect(new Set(result.requirements.flatMap(({ passedOn = [] }) => passedOn))).toEqual(new Set([id]));
  expect([...asked].filter((path) => path?.startsWith('/resources/')).sort()).toEqual(
    [`/resources/${id}`, '/resources/regions'].sort(),
  );
  const misspelt = await judge(handler, { resource: ['regoins'] });
  expect([misspelt.gate.exitCode, misspelt.aborted?.hint]).toEqual([3, expect.stringContaining('regions')]);
});

test('a failure is named while other checks still wait', async () => {
  const named: Failure[] = [];
  let release = (): void => {};
  const failed = new Promise<void>((resolve) => {
    release = resolve;
  });
  const handler = behind(({ method }, _, pass) => (method === 'POST' ? void failed.then(pass) : pass()), withGap);
  const onFailure = (failure: Failure): void => {
    named.push(failure);
    release();
  };
  const result = await judge(handler, { only: [COMPLETE, 'rfc7285/11.3.1.3/empty-pids'], fuzzRuns: 0, onFailure });
  expect(named).toMatchObject([{ id: COMPLETE, level: 'MUST' }]);
  expect(idsWith(result, 'pass')).toEqual(['rfc7285/11.3.1.3/empty-pids']);
});

test('each pass says how often it was seen, and cites an exchange without its secrets', async () => {
  const settings = {
    only: ['rfc7285/11.3.1', 'rfc7285/11.2.1', 'rfc8189/4.1.3', 'rfc8895/7.5/remove'],
    fuzzRuns: 0,
    header: ['X-Key: hush-hush'],
  };
  const result = await judge(
    behind((_, response, pass) => response.setHeader('x-echo', 'hush-hush') && pass()),
    settings,
  );
  const passes = result.requirements.filter(({ status }) => status === 'pass');
  expect(passes.length).toBeGreaterThan(10);
  expect(passes.filter(({ timesSeen, example }) => !timesSeen || !example?.exchange.response)).toEqual([]);
  const repeated = passes.find(({ id }) => id.endsWith('/repeated-pids'));
  const { pids } = JSON.parse(repeated?.example?.exchange.request.body ?? '');
  expect(new Set(pids).size).toBeLessThan(pids.length);
  expect(JSON.stringify(result)).not.toContain('hush-hush');
});

test('judge starts and stops an idle http.Server, and leaves a listening one running', async () => {
  const server = createServer(createHandler());
  expect([statusOf(await judge(server, { only }), COMPLETE), server.listening]).toEqual(['pass', false]);
  const [, longer] = await Promise.all([judge(server, { signal: AbortSignal.abort() }), judge(server, { only })]);
  expect([longer.gate.exitCode, server.listening]).toEqual([0, false]);
  server.listen(0, '127.0.0.1');
  expect([statusOf(await judge(server, { only }), COMPLETE), server.listening]).toEqual(['pass', true]);
  await once(server.close(), 'close');
});

test('a driver or trigger that is a path lies on the target', () => {
  const { driver, trigger } = optionsFor('https://127.0.0.1:1/alto/ird', { driver: '/driver', trigger: '/t?n=1' });
  expect([driver, trigger]).toEqual([{ url: 'https://127.0.0.1:1/driver' }, { url: 'https://127.0.0.1:1/t?n=1' }]);
});

test('a variable can give a number in a config file', () => {
  const path = new Folder().write('config.json', { timeout: variable('WAIT') });
  vi.stubEnv('WAIT', '2.5');
  expect(readConfig(path).common.timeout).toBe(2.5);
  vi.stubEnv('WAIT', '');
  expect(() => readConfig(path)).toThrow(`line 2: "${variable('WAIT')}" does not give a number`);
});

test('targets run side by side, unless they share an origin', async () => {
  const log: string[] = [];
  const targets = [
    { name: 'a', options: optionsFor('http://127.0.0.1:1/a', {}) },
    { name: 'b', options: optionsFor('http://localhost:1/b', {}) },
    { name: 'c', options: optionsFor('http://127.0.0.1:2/c', {}) },
    { name: 'd', options: optionsFor('http://127.0.0.1:3/d', { driver: 'http://127.0.0.1:2/driver' }) },
  ];
  await sideBySide(
    targets,
    ({ options }) => options,
    async ({ name }) => {
      log.push(`+${name}`);
      await new Promise(setImmediate);
      log.push(`-${name}`);
    },
  );
  expect(log.slice(0, 3)).toEqual(['+a', '+c', '-a']);
  expect(log.indexOf('+d')).toBeGreaterThan(log.indexOf('-c'));
});

test('judging one target again updates its folder and the files at the top', async () => {
  const folder = new Folder();
  const [good, bad] = [await listen(createHandler()), await listen(createHandler(withGap))];
  const event = (url: string, flags: object) => {
    const config = folder.write('event.json', { only, targets: { red: { url: good.url }, blue: { url } } });
    return captured(() => judgeTargets(undefined, { config, out: folder.at('alto-report'), ...flags }));
  };
  expect((await event(bad.url, {})).code).toBe(1);
  const before = folder.files();
  expect(before['report.md']).toMatch(/\[red\].*\n.*\[blue\].*Failed.*## blue\n.*- ✗ `rfc7285\/11.2.2\/complete`/s);
  expect(before['junit.xml']?.match(/(?<=<testsuite name=")\w+/g)).toEqual(['red', 'blue']);
  expect((await event(good.url, { target: ['blue'] })).code).toBe(0);
  const after = folder.files();
  expect(Object.keys(after)).toEqual(Object.keys(before));
  expect(after['red/result.json']).toBe(before['red/result.json']);
  for (const name of ['matrix.md', 'report.md', 'junit.xml']) expect(after[name]).not.toContain('Failed');
  expect(after['matrix.md']).toContain('red/report.html');
});

test('--only-failed does not pass over a target of an event that could not be judged', async () => {
  const folder = new Folder();
  const { url } = await listen(createHandler());
  const event = (blue: string, flags: object) => {
    const config = folder.write('event.json', { only, targets: { red: { url }, blue: { url: blue } } });
    return captured(() => judgeTargets(undefined, { config, out: folder.at('alto-report'), ...flags }));
  };
  const down = await closedUrl();
  await event(down, {});
  expect((await event(down, { onlyFailed: true })).code).toBe(3);
  expect((await event(url, { onlyFailed: true })).code).toBe(0);
});
