// The files beside this one are as an earlier release wrote or took them. Add to them, and never edit one.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { replayCommand } from '../../cli/run.ts';
import { catalogue } from '../../requirements/catalogue.ts';
import { Folder, ROOT } from '../cli/command.ts';
import { captured } from '../cli/in-process.ts';
import { reference, statusOf } from '../network/servers.ts';

const at = (name) => join(ROOT, 'tests/released/format-1', name);
const read = (name) => JSON.parse(readFileSync(at(name), 'utf8'));

test('every requirement ID is still there', () => {
  expect(catalogue.map(({ id }) => id)).toEqual(expect.arrayContaining(read('names.json').requirements));
});

test.for(Object.entries(read('names.json').flags))('%s still has its flags', async ([command, flags]) => {
  const { stdout } = await new Folder().run([command, '--help']);
  expect(stdout.match(/--[a-z-]+/g)).toEqual(expect.arrayContaining(flags));
});

test('a result is drawn with all its findings', async () => {
  const folder = new Folder();
  expect((await folder.run(['report', at('result.json')])).stderr).toBe('');
  const stored = read('result.json').requirements.filter(({ findings }) => findings.length > 0);
  expect(folder.result().requirements).toMatchObject(read('result.json').requirements);
  expect(stored).toHaveLength(2);
  for (const { id } of stored) expect(folder.read('alto-report/report.html')).toContain(id);
});

test('a config and its baseline still excuse a known failure', async () => {
  const [folder, { url }] = [new Folder(), await reference({ faults: ['map-with-gap'] })];
  const { code } = await folder.run(['--config', at('config.json')], { LAB_URL: url });
  const { target, gate, requirements } = folder.result();
  expect([code, target.name, gate.failOn]).toEqual([0, 'lab', 'should']);
  expect(requirements.flatMap(({ findings }) => findings)).toMatchObject([{ known: {} }]);
});

test('a state is served, and holds as a data set', async () => {
  const folder = new Folder();
  await folder.run(['demo', '--state', at('state.json'), '--dataset', at('state.json'), '--only', 'rfc7285/11.2.2']);
  expect(folder.result()).toMatchObject({ dataset: { status: 'pass' }, gate: { exitCode: 0 } });
});

test.for(readdirSync(at('cases')))('the case %s fails on that fault, and passes without it', async (file) => {
  const replay = async (faults) => {
    const { url, driverUrl: driver } = await reference({ faults });
    const folder = new Folder();
    const out = folder.at('alto-report');
    const { code } = await captured(() => replayCommand(at(`cases/${file}`), url, { driver, out }));
    return [code, statusOf(folder.result(), read(`cases/${file}`).requirement)];
  };
  expect([await replay([basename(file, '.json')]), await replay([])]).toEqual([
    [1, 'fail'],
    [0, 'pass'],
  ]);
});
