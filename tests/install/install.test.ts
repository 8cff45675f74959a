import { existsSync, lstatSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { ROOT, start } from '../cli/command.ts';
import { smallReference } from '../network/servers.ts';

// All of this works on a clone, so it tests the last commit and leaves the working tree alone.
const scratch = mkdtempSync(join(tmpdir(), 'alto-install-'));
const clone = join(scratch, 'clone');
const QUIET = ['--no-audit', '--no-fund', '--prefer-offline'];
const COMPLETE = 'rfc7285/11.2.2/complete';

/** npm may need a proxy to reach its registry. */
const FOR_NPM = Object.fromEntries(Object.entries(process.env).filter(([name]) => /_proxy$/i.test(name)));

async function succeed(cwd: string, program: string, ...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await start(program, args, { cwd, env: program === 'npm' ? FOR_NPM : {} });
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

function bytesIn(folder: string): number {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return names.reduce((sum, name) => sum + lstatSync(join(folder, name)).size, 0);
}

beforeAll(async () => {
  await succeed(scratch, 'git', 'clone', '--quiet', ROOT, clone);
  await succeed(clone, 'npm', 'ci', ...QUIET);
});

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test('"npm ci && npm start" works in a fresh clone', async () => {
  expect(await succeed(clone, 'npm', 'start')).toMatch(/\d+ passed, 0 failed/);
  expect(await succeed(clone, 'git', 'status', '--short')).toBe('');
});

test('"npm run conformance" judges the server at ALTO_URL', async () => {
  const { url } = await smallReference({ faults: ['map-with-gap'] });
  const env = { ALTO_URL: url, NO_COLOR: '1' };
  const { code, stdout, stderr } = await start('npm', ['run', 'conformance'], { cwd: clone, env });
  expect(code).toBe(1);
  expect(stdout).toMatch(/Tests +1 failed \| \d+ passed/);
  expect(stderr).toContain(COMPLETE);
});

async function packed(): Promise<string> {
  await succeed(clone, 'npm', 'pack', '--pack-destination', scratch);
  return join(scratch, `${manifest.name}-${manifest.version}.tgz`);
}

describe.each([
  ['tarball', packed],
  ['git', () => `git+${pathToFileURL(clone)}`],
])('installed from %s', (name, source) => {
  const project = join(scratch, name);

  beforeAll(async () => {
    mkdirSync(project);
    await succeed(project, 'npm', 'install', '--prefix', project, ...QUIET, await source());
  });

  test('it is at most 15 MiB, with no vitest', () => {
    expect(bytesIn(join(project, 'node_modules'))).toBeLessThanOrEqual(15 * 2 ** 20);
    expect(existsSync(join(project, 'node_modules/vitest'))).toBe(false);
    expect(existsSync(join(project, 'node_modules/alto-conformance/schemas/config.schema.json'))).toBe(true);
  });

  test('the command works', async () => {
    const output = await succeed(project, 'npx', '--no', '--', 'alto-conformance', 'demo', '--fuzz-runs', '2');
    expect(output).toMatch(/\d+ passed, 0 failed/);
    expect(existsSync(join(project, 'alto-report/report.html'))).toBe(true);
  });

  test('the library works, and has types', async () => {
    const { url } = await smallReference();
    writeFileSync(
      join(project, 'use.mts'),
      `import { judge, type Result } from 'alto-conformance';
      const result: Result = await judge('${url}', { only: ['${COMPLETE}'] });
      // @ts-expect-error
      export const wrong = () => judge('', { failOn: 'may' });
      console.log(result.requirements[0]?.status);`,
    );
    const types = ['--types', 'node', '--typeRoots', join(clone, 'node_modules/@types')];
    await succeed(
      project,
      join(clone, 'node_modules/.bin/tsc'),
      '--strict',
      '--module',
      'nodenext',
      ...types,
      'use.mts',
    );
    expect(await succeed(project, process.execPath, 'use.mjs')).toBe('pass\n');
  });
});
