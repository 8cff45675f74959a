import { cpSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { replayCommand } from '../../cli/replay.ts';
import { HookCaller } from '../../harness/index.ts';
import { optionsFor } from '../../library/options.ts';
import { replayArguments } from '../../library/replay/command.ts';
import type { Settings } from '../../library/settings/settings.ts';
import manifest from '../../package.json' with { type: 'json' };
import { Folder, ROOT, start } from '../cli/command.ts';
import { captured } from '../cli/in-process.ts';
import { idsWith, smallReference } from '../network/servers.ts';
import { WHOLE } from '../support/small-reference.ts';

const CASES = join(ROOT, 'tests/released/format-1/cases');
const read = (name: string): string => readFileSync(join(ROOT, name), 'utf8');

test('a shell turns the printed options into those of the run, and asks for the secrets', async () => {
  const url = 'http://127.0.0.1:1/ird?token=abcd1234';
  const settings: Settings = {
    driverCmd: "./load 'my maps'",
    user: 'ada:open-sesame',
    header: ['X-Api-Key: hush-hush', 'Host: alto.test'],
    timeout: 3,
    only: ['rfc7285'],
  };
  const printed = replayArguments(settings, optionsFor(url, settings), false);
  expect(printed).not.toMatch(/abcd1234|open-sesame|hush-hush/);
  const expand = (env: NodeJS.ProcessEnv) => start('sh', ['-c', `printf '%s|' ${printed}`], { cwd: ROOT, env });
  const { stdout } = await expand({ ALTO_URL: url, ALTO_LOGIN: 'ada:a b', ALTO_X_API_KEY: '$x' });
  expect(stdout).toBe(
    `${url}|--driver-cmd|./load 'my maps'|--user|ada:a b|--header|X-Api-Key: $x|--header|Host: alto.test|--timeout|3|`,
  );
  expect((await expand({})).stderr).toContain('ALTO_URL');
  expect(replayArguments(settings, optionsFor(url, settings), true)).not.toContain('./load');
});

test('a folder replays in one command, and a replay leaves the report that its cases came from', async () => {
  const folder = new Folder();
  for (const name of ['lt-includes-bound.json', 'shortest-prefix.json'])
    cpSync(join(CASES, name), folder.at(`kept/${name}`));
  const out = folder.at('alto-report');
  const faulty = await smallReference({ ...WHOLE, faults: ['lt-includes-bound'] });
  const { code, stdout } = await captured(() => replayCommand(folder.at('kept'), faulty.url, { out }));
  expect(code).toBe(1);
  expect(stdout).toMatch(/^✗ fails +lt-includes-bound\.json\n✓ passes +shortest-prefix\.json\n/);
  expect(idsWith(folder.result(), 'fail')).toHaveLength(1);
  const before = folder.read('alto-report/result.json');
  const { url } = await smallReference(WHOLE);
  expect((await captured(() => replayCommand(out, url, { out }))).code).toBe(0);
  expect(folder.read('alto-report/result.json')).toBe(before);
  expect(folder.result('alto-report/replay').gate.exitCode).toBe(0);
  mkdirSync(folder.at('empty'));
  expect((await captured(() => replayCommand(folder.at('empty'), url, { out }))).stderr).toContain(
    'holds no case file',
  );
});

test('a replay leaves alone the baseline and the HAR file of a config file', async () => {
  const folder = new Folder();
  const path = join(CASES, 'lt-includes-bound.json');
  const { requirement, resource } = JSON.parse(readFileSync(path, 'utf8'));
  folder.write('known.json', { known: [{ requirement, resource }] });
  const config = folder.write('config.json', { baseline: 'known.json', 'update-baseline': true, har: 'traffic.har' });
  const { url } = await smallReference({ ...WHOLE, faults: ['lt-includes-bound'] });
  expect((await captured(() => replayCommand(path, url, { config, out: folder.at('out') }))).code).toBe(1);
  expect(existsSync(folder.at('traffic.har'))).toBe(false);
  const mended = await smallReference(WHOLE);
  const settings = { baseline: folder.at('known.json'), updateBaseline: true, out: folder.at('out') };
  expect((await captured(() => replayCommand(path, mended.url, settings))).code).toBe(0);
  expect(folder.read('known.json')).toContain(requirement);
});

test('the driver command of the manual loads a state, and refuses a map that the server lacks', async () => {
  const manual = read('docs/drivers.md');
  expect(manual).toContain(read('docs/examples/load-state.js'));
  const folder = new Folder();
  mkdirSync(folder.at('maps'));
  folder.write('maps/my-map.json', {});
  folder.write('package.json', { type: 'module' });
  folder.write('load-state.js', read('docs/examples/load-state.js'));
  const [, command] = /--driver-cmd '(.*)'/.exec(manual) ?? [];
  const driver = new HookCaller(
    { command: `cd '${folder.path}' && ${command}` },
    optionsFor('http://127.0.0.1:1/', {}),
  );
  const state = { 'network-map': { all: { ipv4: ['0.0.0.0/0'] } } };
  expect(await driver.call(JSON.stringify({ maps: { 'my-map': state } }))).toEqual({ kind: 'done' });
  expect(JSON.parse(folder.read('maps/my-map.json'))).toEqual(state);
  expect((await driver.call(JSON.stringify({ maps: { other: state } }))).kind).toBe('refused');
});

test('the package carries every page that the README links to', () => {
  const links = [...read('README.md').matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, path = '']) => path);
  expect(links.length).toBeGreaterThan(5);
  const isPacked = (path: string): boolean => manifest.files.some((entry) => path.startsWith(`${entry}/`));
  expect(links.filter((path) => !isPacked(path) || !existsSync(resolve(ROOT, path)))).toEqual([]);
});
