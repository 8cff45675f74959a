import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { reportCommand } from '../../cli/report.ts';
import { judgeTargets } from '../../cli/run.ts';
import { readBaseline } from '../../library/files/baseline.ts';
import { readConfig } from '../../library/files/config.ts';
import { readStateFile } from '../../library/files/state.ts';
import { configSchema } from '../../tools/config-schema.ts';
import { requirementsPage } from '../../tools/requirements-page.ts';
import { behind, closedUrl, listen, smallReference } from '../network/servers.ts';
import { Folder, ROOT } from './command.ts';
import { captured } from './in-process.ts';

const COMPLETE = 'rfc7285/11.2.2/complete';
const variable = (name: string): string => `\${${name}}`;

afterEach(() => void vi.unstubAllEnvs());

test('an event judges each target with its own login, past one that is down', async () => {
  const folder = new Folder();
  const locked = await smallReference({ digest: { user: 'ada', password: 'from-the-env' } });
  const faulty = await smallReference({ faults: ['map-with-gap'] });
  const targets = {
    down: { url: await closedUrl() },
    'Team A': { url: locked.url, user: `ada:${variable('TEAM_A')}` },
    'team-b': { url: faulty.url },
  };
  const config = folder.write('event.json', { only: ['rfc7285/11.2.2'], targets });
  const { code, stdout } = await folder.run(['--config', 'event.json'], { TEAM_A: 'from-the-env' });
  expect(code).toBe(1);
  expect(stdout).toMatch(/\ndown: Could not judge.*\nTeam A: Filtered run passed.*\nteam-b: Failed.*\nMatrix: /);
  const files = folder.files();
  expect(files['matrix.md']).toContain(`team-b/report.html#${COMPLETE}`);
  expect(Object.values(files).join()).not.toContain('from-the-env');

  const results = ['down', 'team-a', 'team-b'].map((name) => folder.at(`alto-report/${name}/result.json`));
  await captured(() => reportCommand(results, { out: folder.at('again') }));
  expect(folder.files('again')).toEqual(files);

  const picked = (...target: string[]) => captured(() => judgeTargets(undefined, { config, target, out: folder.path }));
  expect(await picked('Team A')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/line \d+: .*TEAM_A is not set/),
  });
  expect((await picked('team-b')).code).toBe(1);
  vi.stubEnv('TEAM_A', 'from-the-env');
  expect((await picked('Team A', 'down')).code).toBe(3);
});

test('the command line wins, headers add up, and paths are relative to the file', async () => {
  const folder = new Folder();
  const seen = new Set<string>();
  const { url } = await listen(
    behind(({ headers }, _, pass) => {
      seen.add(`${headers['x-a']} ${headers['x-b']}`);
      pass();
    }),
  );
  const settings = { url, only: COMPLETE, seed: 1, name: 'Mine', out: 'here', header: [`X-A: $${variable('KEPT')}`] };
  const config = folder.write('config.json', settings);
  await captured(() => judgeTargets(undefined, { config, seed: 2, header: ['X-B: flag'] }));
  expect(folder.result('here')).toMatchObject({ seed: 2, target: { name: 'Mine' }, selection: { only: [COMPLETE] } });
  expect([...seen]).toEqual([`${variable('KEPT')} flag`]);
});

describe.each<[string, (path: string) => unknown, object, string]>([
  ['config', (path) => readConfig(path).common, { name: 'Zürich', 'fail-on': 'should' }, 'fail-on'],
  [
    'baseline',
    (path) => readBaseline(path, false),
    { known: [{ requirement: COMPLETE, resource: 'map', reason: 'Zürich' }] },
    'reason',
  ],
  ['state', readStateFile, { maps: { map: { 'network-map': { all: { ipv4: ['0.0.0.0/0'] } }, costs: {} } } }, 'costs'],
])('a %s file', (_, reader, content, key) => {
  const clean = JSON.stringify(content, null, 2);
  const line = clean.split('\n').findIndex((text) => text.includes(`"${key}"`)) + 1;
  const read = (bytes: string | Buffer): unknown => reader(new Folder().write('file.json', bytes));
  const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');
  const crlf = (text: string): string => text.replaceAll('\n', '\r\n');

  test('reads the same with a byte-order mark, in UTF-16 and with CRLF', () => {
    const marked = `\uFEFF${crlf(clean)}`;
    for (const bytes of [marked, utf16(marked), utf16(marked).swap16(), utf16(clean)]) {
      expect(read(bytes)).toEqual(read(clean));
    }
  });

  test('with a syntax error names the line', () => {
    const broken = clean.replace(`"${key}":`, `"${key}"`);
    for (const bytes of [broken, utf16(crlf(broken))])
      expect(() => read(bytes)).toThrow(`line ${line}: not valid JSON`);
    expect(() => read('')).toThrow('the file is empty');
  });

  test('with an unknown key suggests the nearest', () => {
    expect(() => read(clean.replace(`"${key}"`, `"${key}z"`))).toThrow(
      expect.objectContaining({
        name: 'UsageError',
        message: expect.stringContaining(`line ${line}: unknown key`),
        hint: `Did you mean "${key}"?`,
      }),
    );
  });
});

test.each<[(path: string) => unknown, string | Buffer, string]>([
  [readConfig, '{\n"seed": 1,\n}', 'line 2: not valid JSON: a comma with nothing after it'],
  [readConfig, '{\n// mine\n}', 'line 2: not valid JSON: comments are not allowed'],
  [readConfig, '{"seed": 1,\n"seed": 2}', 'the key "seed" stands twice'],
  [readConfig, '{\n"timeout": "5"}', 'line 2: /timeout must be number'],
  [readConfig, Buffer.from('{\n"name": "Zürich"}', 'latin1'), 'line 2: the file is neither UTF-8 nor UTF-16'],
  [
    readStateFile,
    '{"maps": {"m": {"network-map": {"a": {"ipv4": [\n"10.0.0.0/33"]}}}}}',
    'line 2: "10.0.0.0/33" is not an',
  ],
  [
    (path) => readBaseline(path, false),
    '{"known": [{"requirement": "rfc7285/1/x", "resource": "m"}]}',
    'no requirement',
  ],
])('a mistake in a file is named: %#', (reader, content, words) => {
  expect(() => reader(new Folder().write('file.json', content))).toThrow(words);
});

test('the files that "npm run generate" writes are current', () => {
  const read = (name: string): string => readFileSync(join(ROOT, name), 'utf8');
  expect(read('docs/requirements.md')).toBe(requirementsPage());
  expect(JSON.parse(read('schemas/config.schema.json'))).toEqual(configSchema());
});
