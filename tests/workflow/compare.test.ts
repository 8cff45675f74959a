import { expect, test } from 'vitest';
import { compareCommand } from '../../cli/compare.ts';
import { gated } from '../../harness/index.ts';
import { compareResults, isWorse } from '../../reports/compare/changes.ts';
import type { FuzzCase, RequirementResult, Result } from '../../schemas/result.ts';
import { Folder } from '../cli/command.ts';
import { captured } from '../cli/in-process.ts';
import { broken, MUST, needsChange, notOffered, only, resultWith, SHOULD } from '../reports/fixtures.ts';

type Edit = Partial<RequirementResult>;
const passed: Edit = { passedOn: ['my-map'] };
const inPart: Edit = { ...passed, gaps: [{ resource: 'my-map', reason: 'It denies us access.' }] };

test.each<[string, Edit, Edit, string[], boolean]>([
  ['the same pass', passed, passed, [], false],
  ['the same failure', broken(), broken(), [], false],
  ['the same gap', inPart, inPart, [], false],
  ['a new failure', passed, broken(), ['broke'], true],
  ['a failure on one more resource', broken(), broken({}, { resource: 'other' }), ['broke'], true],
  ['a failure that passes', broken(), passed, ['mended'], false],
  ['a failure that is hidden', broken(), needsChange, ['lost'], true],
  ['a failing resource that was not seen', broken(), { passedOn: ['other'] }, ['lost'], true],
  ['a failing resource that was withdrawn', broken({ resource: 'twin' }), passed, ['mended'], false],
  ['a sound resource that was withdrawn', { passedOn: ['my-map', 'twin'] }, passed, ['lost'], true],
  ['a part that is no longer offered', passed, notOffered, ['lost'], true],
  ['a new gap', passed, inPart, ['lost'], true],
  ['a first pass', needsChange, passed, ['gained'], false],
])('compare on %s', (_, before, now, expected, worse) => {
  const comparison = compareResults(resultWith({ [MUST]: before }), resultWith({ [MUST]: now }));
  expect(Object.entries(comparison).flatMap(([kind, changes]) => changes.map(() => kind))).toEqual(expected);
  expect(isWorse(comparison)).toBe(worse);
});

const exercised = { cases: { filters: 40 }, changes: {}, updates: {}, dropped: 0 };

test('compare calls what a generated case found mended only if the new run had such cases', () => {
  const older = resultWith({ [MUST]: broken({ case: { property: 'filters' } as FuzzCase }) });
  const newer = resultWith({ [MUST]: passed });
  expect(compareResults(older, newer)).toMatchObject({ mended: [], lost: [{ id: MUST }] });
  expect(compareResults(older, { ...newer, exercised })).toMatchObject({ mended: [{ id: MUST }], lost: [] });
});

test.each<[string, Partial<Result>, Partial<Result>]>([
  ['run/cases', { exercised }, { exercised: undefined }],
  ['run/incomplete', {}, { incomplete: ['Time ran out.'] }],
  ['run/aborted', { aborted: { message: 'Down.', hint: '' } }, { aborted: { message: 'Down.', hint: '' } }],
])('compare names %s, although no rule changed', (id, before, now) => {
  expect(compareResults({ ...resultWith(), ...before }, { ...resultWith(), ...now }).lost).toMatchObject([{ id }]);
});

test('compare exits with 1 on a filtered run, and writes Markdown in which a message stays text', async () => {
  const folder = new Folder();
  const full = folder.write('old.json', only('rfc7285/11.2', resultWith()));
  const part = folder.write('new.json', only(MUST, resultWith({ [MUST]: broken({ message: '<b>\x1b[2J @all' }) })));
  const { code, stdout } = await captured(() => compareCommand(full, part, { out: folder.path }));
  expect(code).toBe(1);
  expect(stdout).toMatch(/^Broke \(1\)\n.*\\u001b.*No longer tested \(\d+\).*left it out/s);
  expect(folder.read('compare.md')).toContain(`\`${MUST}\` my-map: &lt;b&gt;`);
  expect((await captured(() => compareCommand(full, full, { out: folder.path }))).code).toBe(0);
});

test.each<[string, string, Edit, number]>([
  ['a pass', MUST, passed, 0],
  ['an untested SHOULD', SHOULD, needsChange, 0],
  ['a MUST that does not apply', MUST, notOffered, 0],
  ['an untested MUST', MUST, needsChange, 1],
  ['a MUST that was tested in part', MUST, inPart, 1],
  ['a known failure', MUST, broken(), 1],
  ['a part that is not offered at all', 'rfc7285', notOffered, 1],
])('--require-all on %s', (_, id, edit, exitCode) => {
  const baseline = edit.findings ? [{ requirement: MUST, resource: 'my-map' }] : [];
  const result = gated(resultWith({ [id]: edit }), { failOn: 'must', require: [], requireAll: ['rfc7285'], baseline });
  expect([result.gate.exitCode, result.gate.unmet.length]).toEqual([exitCode, exitCode]);
});
