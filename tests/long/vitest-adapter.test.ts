import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Folder, ROOT, start } from '../cli/command.ts';
import { closedUrl, smallReference } from '../network/servers.ts';

interface Outcome {
  title: string;
  status: string;
  ancestorTitles: string[];
  failureMessages: string[];
}

const COMPLETE = 'rfc7285/11.2.2/complete';
const WHOLE = 'the run is complete and meets what was required';

const reporting = (folder: Folder): string[] => ['--reporter=json', `--outputFile=${folder.at('outcomes.json')}`];
const outcomesIn = (folder: Folder): Outcome[] =>
  JSON.parse(folder.read('outcomes.json')).testResults[0].assertionResults;

test("a user's own vitest run gets one test for each requirement", async () => {
  const folder = new Folder();
  const faulty = await smallReference({ faults: ['map-with-gap', 'upper-case-prefixes'] });
  const baseline = folder.write('baseline.json', { known: [{ requirement: COMPLETE, resource: 'regions' }] });
  const only = ['rfc7285/8.3.5/tls', 'rfc7285/10.4.4', COMPLETE];
  symlinkSync(join(ROOT, 'node_modules'), folder.at('node_modules'));
  folder.write(
    'mine.test.mjs',
    `import { beforeAll, describe } from 'vitest';
    import { describeConformance } from ${JSON.stringify(join(ROOT, 'dist/library/vitest.js'))};
    const [faulty, down, baseline, only] = ${JSON.stringify([faulty.url, await closedUrl(), baseline, only])};
    let late;
    beforeAll(() => { late = faulty; });
    describe('plain', () => describeConformance(faulty, { only }));
    describe('strict', () => describeConformance({ url: () => late }, { only, baseline, failOn: 'should' }));
    describe('down', () => describeConformance(down, { only }));`,
  );
  const vitest = join(ROOT, 'node_modules/vitest/vitest.mjs');
  const { code, stderr } = await start(
    process.execPath,
    [vitest, 'run', '--no-cache', '--reporter=dot', ...reporting(folder)],
    {
      cwd: folder.path,
    },
  );
  const outcomes = outcomesIn(folder);
  const statuses = (group: string): string[] =>
    outcomes.filter(({ ancestorTitles }) => ancestorTitles[0] === group).map(({ status }) => status);
  expect(code).toBe(1);
  expect(outcomes.slice(0, 5).map(({ title }) => title.split(':')[0])).toEqual([
    ...['rfc7285/8.3.5/tls', 'rfc7285/10.4.4/prefix', 'rfc7285/10.4.4/prefix-spelling', COMPLETE, WHOLE],
  ]);
  expect(statuses('plain')).toEqual(['skipped', 'passed', 'skipped', 'failed', 'passed']);
  expect(statuses('strict')).toEqual(['skipped', 'passed', 'failed', 'skipped', 'passed']);
  expect(statuses('down')).toEqual(['skipped', 'skipped', 'skipped', 'skipped', 'skipped']);
  expect(outcomes[3]?.failureMessages[0]).toMatch(/240\.0\.0\.0\/4.*curl /s);
  expect(stderr).toMatch(/FAIL.*down.*\n.*aborted\n.*ECONNREFUSED/);
}, 300_000);
