import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { requirementsCommand } from '../../cli/catalogue.ts';
import { replayCommand } from '../../cli/run.ts';
import { judge } from '../../library/index.ts';
import manifest from '../../package.json' with { type: 'json' };
import { createHandler } from '../../reference/server.ts';
import resultSchema from '../../schemas/result.schema.json' with { type: 'json' };
import { catalogue } from '../../suites/index.ts';
import { authority, clientIdentity, serverIdentity } from '../network/certificates.ts';
import { behind, idsWith, listen, smallReference } from '../network/servers.ts';
import { fullMapsAnd } from '../support/small-reference.ts';
import { Folder, ROOT, start } from './command.ts';
import { captured } from './in-process.ts';

const COMPLETE = 'rfc7285/11.2.2/complete';
const REPORTS = ['junit.xml', 'report.html', 'report.md', 'result.json'];

const validate = new Ajv({ allowUnionTypes: true }).compile(resultSchema);

function expectFitsSchema(result: unknown): void {
  validate(result);
  expect(validate.errors).toBeNull();
}

test('a server that passes gives exit 0, plain lines and four reports', async () => {
  const [folder, { url }] = [new Folder(), await smallReference()];
  const { code, stdout } = await folder.run([
    url,
    '--only',
    'rfc7285/11.2',
    '--skip',
    COMPLETE,
    '--seed',
    '7',
    '--verbose',
  ]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/RFC 7285, 11\.2.*\n {2}✓ MUST .*Filtered run passed: .*seed 7\.\nReports: /s);
  expect(stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  expect(stdout).not.toContain(COMPLETE.concat(' '));
  expect(Object.keys(folder.files())).toEqual(REPORTS);
  expectFitsSchema(folder.result());
});

test('demo with a fault gives exit 1, and report draws the same files again', async () => {
  const folder = new Folder();
  const { code, stdout } = await folder.run(['demo', '--fault', 'map-with-gap', '--only', COMPLETE, '--out', 'first']);
  expect(code).toBe(1);
  expect(stdout).toMatch(/✗ MUST .*240\.0\.0\.0\/4.*Expected: .*JSON path: .*curl .*#section-11\.2\.2\n.*1 failed/s);
  expect((await folder.run(['report', 'first/result.json', '--out', 'again'])).code).toBe(0);
  expect(folder.files('again')).toEqual(folder.files('first'));
});

test('a generated case holds no secret, and replay fails until the server is fixed', async () => {
  const folder = new Folder();
  const echoing = behind(
    ({ headers }, response, pass) => {
      response.setHeader('x-echo', headers['x-key'] ?? '');
      pass();
    },
    { ...fullMapsAnd(), faults: ['tag-ignores-moves'] },
  );
  const [faulty, fixed] = [await listen(echoing), await listen(createHandler(fullMapsAnd()))];
  const result = await judge(faulty.url, {
    only: ['rfc7285/6.3/tag-follows-content'],
    driver: `${faulty.origin}/driver`,
    header: ['X-Key: hush-hush-key'],
    seed: 1,
    fuzzRuns: 5,
    out: folder.at('alto-report'),
  });
  expectFitsSchema(result);
  expect(Object.values(folder.files()).join()).not.toContain('hush-hush');
  const [file] = Object.keys(folder.files()).filter((name) => name.startsWith('cases/'));
  const [path, out] = [folder.at(`alto-report/${file}`), folder.at('replay')];
  const before = await folder.run(['replay', path, faulty.url, '--driver', `${faulty.origin}/driver`, '--out', out]);
  const after = await captured(() => replayCommand(path, fixed.url, { driver: `${fixed.origin}/driver`, out }));
  expect([before.code, after.code]).toEqual([1, 0]);
});

test('serve prints its URL first, takes TLS and Digest, and ends on a signal', async () => {
  const folder = new Folder();
  const cacert = folder.write('ca.pem', authority.cert);
  const state = { maps: { mine: { 'network-map': { all: { ipv4: ['0.0.0.0/0'] } } } } };
  const serving = folder.run([
    ...['serve', '--port', '0', '--state', folder.write('state.json', state), '--digest', 'ada:open-sesame'],
    ...['--tls-cert', folder.write('cert.pem', serverIdentity.cert), '--client-ca', cacert],
    ...['--tls-key', folder.write('key.pem', serverIdentity.key)],
  ]);
  const [output] = await once(serving.child.stdout as NodeJS.ReadableStream, 'data');
  const [url = ''] = String(output).split('\n');
  expect(url).toMatch(/^https:\/\/127\.0\.0\.1:\d+\/directory$/);
  const cert = folder.write('client.pem', clientIdentity.cert + clientIdentity.key);
  const result = await judge(url, { only: ['rfc7285/8.3.5'], cacert, cert, user: 'ada:open-sesame' });
  expect(idsWith(result, 'pass')).toEqual(['rfc7285/8.3.5/tls', 'rfc7285/8.3.5/digest']);
  expect(result.resources[0]?.id).toBe('mine');
  serving.child.kill('SIGTERM');
  expect((await serving).code).toBe(0);
});

test('requirements lists all, or those with a prefix', async () => {
  const folder = new Folder();
  const all = JSON.parse((await folder.run(['requirements', '--json'])).stdout);
  expect(all).toHaveLength(catalogue.length);
  expect(all).toContainEqual(
    expect.objectContaining({
      id: COMPLETE,
      level: 'MUST',
      testable: true,
      faults: expect.arrayContaining(['map-with-gap']),
    }),
  );
  const { stdout } = await captured(() => requirementsCommand('rfc8895/7', {}));
  expect(stdout).toMatch(/^(rfc8895\/7[./].*\n)+$/);
});

test('explain says what the checks send and expect', async () => {
  const { code, stdout } = await new Folder().run(['explain', COMPLETE]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/Sends: .*Expects: .*--fault map-with-gap/s);
});

test('--version gives the version of the package', async () => {
  expect(await new Folder().run(['--version'])).toMatchObject({ code: 0, stdout: `${manifest.version}\n` });
});

test('the manual names every command and flag of the help', async () => {
  const folder = new Folder();
  const help = (await folder.run(['--help'])).stdout + (await folder.run(['serve', '--help'])).stdout;
  const words = new Set(readFileSync(join(ROOT, 'docs/cli.md'), 'utf8').match(/[\w-]+/g));
  const names = help.match(/--[a-z\d-]+|(?<=^ {2})(?!help)[a-z]+(?= [[<])/gm) ?? [];
  expect(names).toEqual(expect.arrayContaining(['replay', '--max-irds', '--client-ca']));
  expect(names.filter((name) => !words.has(name))).toEqual([]);
});

describe('the curl command of a finding repeats the request', () => {
  test.each([
    ['ignores-pid-filter', 'rfc7285/11.3.1.6/only-asked-pids'],
    ['syntax-as-missing', 'rfc7285/8.5.2/syntax'],
    ['no-add-as-value', 'rfc8895/6.6/missing-add'],
  ])('%s', async (fault, id) => {
    const { url } = await smallReference({ faults: [fault] });
    const { requirements } = await judge(url, { only: [id], fuzzRuns: 0 });
    const { curl = '', response } = requirements[0]?.findings[0]?.exchange ?? {};
    const { stdout } = await start('bash', ['-c', curl], { cwd: new Folder().path });
    expect(stdout).toBe(response?.body);
  });
});
