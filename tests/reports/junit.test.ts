import { expect, test } from 'vitest';
import { renderJunit } from '../../reports/junit.ts';
import type { Result } from '../../schemas/result.ts';
import { catalogue } from '../../suites/index.ts';
import { broken, type Edits, gate, MAY, MUST, resultWith, SHOULD } from './fixtures.ts';

const incomplete = ['Interrupted.'];
const unrestored = { reason: 'The driver refused.', file: 'first-state.json' };
const warnings = { [SHOULD]: broken(), [MAY]: broken() };

test.each<[string, Edits, Partial<Result>, string[]]>([
  ['a clean run', {}, {}, []],
  ['warnings', warnings, {}, []],
  ['warnings that gate', warnings, { gate: gate(1, { failOn: 'should' }) }, [`failure ${SHOULD}`]],
  ['a failure', { [MUST]: broken(), ...warnings }, { gate: gate(1) }, [`failure ${MUST}`]],
  ['a known failure', { [MUST]: broken({ known: {} }) }, {}, []],
  ['a new finding beside a known one', { [MUST]: broken({ known: {} }, {}) }, { gate: gate(1) }, [`failure ${MUST}`]],
  ['a fault of ours', { [MUST]: { status: 'error' } }, { gate: gate(3) }, [`error ${MUST}`]],
  [
    'an unmet demand',
    {},
    { gate: gate(1, { unmet: [{ prefix: 'rfc8895', reason: 'None.' }] }) },
    ['failure run/unmet'],
  ],
  ['a stale entry', {}, { gate: gate(1, { stale: [{ id: MUST, resource: 'a' }] }) }, ['failure run/stale']],
  ['other data', {}, { dataset: { status: 'fail', findings: [] }, gate: gate(1) }, ['failure run/dataset']],
  ['unchecked data', {}, { dataset: { status: 'untested', findings: [] }, gate: gate(3) }, ['error run/dataset']],
  ['the agreed data', {}, { dataset: { status: 'pass', findings: [] } }, []],
  [
    'an abort',
    {},
    { aborted: { message: 'Interrupted.', hint: '' }, incomplete, gate: gate(3) },
    ['error run/aborted'],
  ],
  ['a run cut short', {}, { incomplete, gate: gate(3) }, ['error run/incomplete']],
  ['a failure in a run cut short', { [MUST]: broken() }, { incomplete, gate: gate(1) }, [`failure ${MUST}`]],
  ['a lost state that fails the run', {}, { unrestored, gate: gate(3) }, ['error run/unrestored']],
  ['a lost state that does not', {}, { unrestored }, []],
  ['an exit code that nothing explains', {}, { gate: gate(1) }, ['failure run/gate']],
  ['an exit code of 0 despite everything', { [MUST]: broken(), [MAY]: { status: 'error' } }, { incomplete }, []],
])('junit.xml agrees with the gate on %s', (_, edits, rest, expected) => {
  const xml = renderJunit(resultWith(edits, rest));
  const marked = [...xml.matchAll(/ name="([^"]*)"><(failure|error) /g)].map(([, name, tag]) => `${tag} ${name}`);
  expect(marked).toEqual(expected);
  const count = (tag: string): number => xml.split(`<${tag} `).length - 1;
  expect(count('testcase')).toBe(catalogue.length + 8);
  expect(xml).toContain(`tests="${count('testcase')}" failures="${count('failure')}" errors="${count('error')}"`);
  expect(xml).toContain(`skipped="${count('skipped')}"`);
});

test('a broken rule that does not gate is skipped, not passed', () => {
  const xml = renderJunit(resultWith({ [SHOULD]: broken(), [MUST]: broken({ known: {} }) }));
  expect(xml).toContain(`name="${SHOULD}"><skipped message="warning: my-map: it is wrong"/>`);
  expect(xml).toContain(`name="${MUST}"><skipped message="known failure: my-map: it is wrong"/>`);
});
