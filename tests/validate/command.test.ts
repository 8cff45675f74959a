import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { reportCommand } from '../../cli/report.ts';
import { validateCommand } from '../../cli/validate.ts';
import { UsageError, validate } from '../../library/index.ts';
import { Folder, MAIN } from '../cli/command.ts';
import { captured } from '../cli/in-process.ts';
import { costs, json, judge, map, ROUTING, rulesIn, TEXT_COST, TYPE } from './samples.ts';

const command = (body, options = {}) => captured(() => validateCommand([new Folder().write('saved', body)], options));

test('a finding is a line that editors link, and nothing is written without --out', () => {
  const folder = new Folder();
  folder.write('costs.json', TEXT_COST);
  const how = { cwd: folder.path, input: json(map()), encoding: 'utf8', env: { NO_COLOR: '1' } };
  const { status, stdout } = spawnSync(process.execPath, [MAIN, 'validate', 'costs.json', '-'], how);
  expect(status).toBe(1);
  expect(stdout).toMatch(/^costs\.json:17:7: error: .*"five".* \[rfc7285\/[\d.]+\/[\w-]+\]$/m);
  expect(stdout).toContain('1 error and 0 warnings in 2 saved messages of 2 files.');
  expect(stdout).toContain('no verdict');
  expect(readdirSync(folder.path)).toEqual(['costs.json']);
});

test('the reports say that they are about no server, and "report" refuses their result', async () => {
  const folder = new Folder();
  await command(costs({ '<script>\u001b[2J': { oslo: 1 } }), { out: folder.at('out') });
  const files = folder.files('out');
  expect(Object.keys(files)).toEqual(['junit.xml', 'report.html', 'report.md', 'result.json']);
  for (const name of ['report.html', 'report.md']) expect(files[name]).toContain('no verdict');
  expect(files['junit.xml']).toContain('failures="1"');
  for (const name of ['report.html', 'junit.xml']) expect(files[name]).not.toContain('<script');
  expect(Object.values(files).join()).not.toContain('\u001b');
  const { code, stderr } = await captured(() =>
    reportCommand([folder.at('out/result.json')], { out: folder.at('again') }),
  );
  expect([code, stderr]).toEqual([2, expect.stringContaining('says nothing about a server')]);
});

test('a warning fails only with --fail-on should, and --skip leaves a rule out', async () => {
  const misspelt = map({ rome: { ipv4: ['198.51.100.1/24'] } });
  expect((await command(misspelt)).code).toBe(0);
  expect((await command(misspelt, { failOn: 'should' })).code).toBe(1);
  const skipped = await command(TEXT_COST, { skip: ['rfc7285'] });
  expect([skipped.code, skipped.stdout]).toEqual([0, expect.stringContaining('by the chosen rules only')]);
});

test.for([
  ['members that fit two kinds', { 'cost-map': {}, 'network-map': {} }, 'fit more than one'],
  ['no telling member', { meta: {} }, 'no member that shows its kind'],
  ['prose', 'Dear reader', 'it is not JSON'],
  ['nothing', ' \n', 'is empty'],
])('a file with %s ends with exit code 2', async ([, body, words]) => {
  const { code, stdout, stderr } = await command(body);
  expect([code, stdout, stderr]).toEqual([2, '', expect.stringContaining(words)]);
});

test('--type settles what a body is, by media type or by kind', async () => {
  const { findings } = await judge([{ meta: {} }], { type: TYPE.map });
  expect(findings.map(({ path }) => path)).toContain('/network-map');
  const partial = { ...map(), 'network-map': { oslo: { ipv4: ['198.51.100.0/24', '192.0.2.0/24'] } } };
  expect((await judge([partial])).gate.exitCode).toBe(0);
  expect((await judge([partial], { type: 'filtered-network-map' })).findings).toEqual([]);
  expect(rulesIn(await judge([partial], { type: 'network-map' }))).toContain('a rfc7285/11.2.2/complete');
  expect((await judge([partial], { type: 'network-map' })).gate.exitCode).toBe(1);
  expect((await judge([{ 'cost-type': ROUTING }], { type: TYPE.filter })).messages).toMatchObject([
    { side: 'request' },
  ]);
});

test.for([
  ['a missing file', ['no-such-file.json'], 'no-such-file.json'],
  ['a misspelt type', [{ body: {} }, { type: 'application/alto-costmaps+json' }], 'is no media type of ALTO'],
  ['a misspelt option', [{ body: {} }, { failon: 'should' }], 'no option "failon"'],
  ['a message in place of an input', [costs()], 'an object with a "body"'],
])('the library rejects %s', async ([, args, words]) => {
  const error = await validate(...args).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toContain(words);
});

test.for([
  ['--max-body', json(costs()) + ' '.repeat(2 ** 20), { maxBody: 1 }],
  ['nested', `{"cost-map":${'['.repeat(100_000)}${']'.repeat(100_000)}}`, { type: TYPE.costs }],
])('a body past the limit on "%s" is not judged, and the exit code is 3', async ([words, body, options]) => {
  const { findings, incomplete, gate } = await judge([body], options);
  expect([findings, gate.exitCode]).toEqual([[], 3]);
  expect(incomplete).toEqual([expect.stringContaining(words)]);
});

test('of many findings of one sort, twenty are listed and the rest are counted', async () => {
  const row = Object.fromEntries(Array.from({ length: 50 }, (_, at) => [`p${at}`, 'text']));
  const { findings } = await judge([costs({ oslo: row })]);
  expect(findings.map(({ more = 0 }) => more)).toEqual([...Array(19).fill(0), 30]);
});
