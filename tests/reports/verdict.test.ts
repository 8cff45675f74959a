import { describe, expect, test } from 'vitest';
import { renderReports } from '../../reports/index.ts';
import { countsOf } from '../../reports/model/outcome.ts';
import { rfcVerdict, runVerdict, type Verdict } from '../../reports/model/verdict.ts';
import type { Result } from '../../schemas/result.ts';
import { catalogue } from '../../suites/index.ts';
import { broken, eventful, gate, MAY, MUST, needsChange, notOffered, only, resultWith, SHOULD } from './fixtures.ts';

const aborted = { message: 'No IRD at this URL.', hint: 'Check the path.' };

function streams(result: Result): Verdict {
  const requirements = result.requirements.filter(({ id }) => id.startsWith('rfc8895/'));
  return rfcVerdict(requirements, result);
}

describe('the verdict of a run', () => {
  test('is a plain pass for a whole and clean run', () => {
    expect(runVerdict(resultWith())).toMatchObject({ tone: 'pass', label: 'Passed' });
  });

  test.each<[string, Result]>([
    ['Failed', eventful()],
    ['Failed (incomplete run)', eventful({ incomplete: ['Interrupted.'] })],
    ['Filtered run passed', only('rfc7285/8', resultWith())],
    ['Could not judge', resultWith({}, { aborted, gate: gate(3) })],
    ['Could not judge (incomplete run)', resultWith({}, { incomplete: ['Interrupted.'], gate: gate(3) })],
    ['No verdict (incomplete run)', resultWith({}, { incomplete: ['Interrupted.'] })],
    ['Passed where tested', resultWith({ 'rfc8895/9': needsChange })],
    ['Passed where tested', resultWith({ [MUST]: { gaps: [{ resource: 'a', reason: 'Too large.' }] } })],
    ['Passed, with warnings', resultWith({ [SHOULD]: broken() })],
    ['Passed, with known failures', resultWith({ [MUST]: broken({ known: {} }) })],
  ])('reads "%s" in every report', (label, result) => {
    expect(runVerdict(result).tone).not.toBe('pass');
    const files = renderReports(result);
    expect(files['report.html']).toContain(`<h1>${label}</h1>`);
    expect(files['report.md']?.split('\n')[0]).toContain(` ${label}: `);
    expect(files['junit.xml']).toContain(`name="Verdict" value="${label}"`);
  });
});

describe('the verdict on an RFC', () => {
  test.each<[string, Result]>([
    ['Passes', resultWith({ [MUST]: broken() })],
    ['Not offered', resultWith({ rfc8895: notOffered })],
    ['Chosen part not offered', only('rfc8895/7', resultWith({ rfc8895: notOffered }))],
    ['Untested', resultWith({ rfc8895: needsChange })],
    ['Chosen rules pass', only('rfc8895/7', resultWith())],
    ['Incomplete', resultWith({}, { incomplete: ['Interrupted.'] })],
    ['Not judged', resultWith({}, { aborted })],
    ['Not fully judged', resultWith({ 'rfc8895/11': { status: 'error' } })],
    ['Fails', resultWith({ 'rfc8895/11': broken({ known: {} }) })],
    ['Not run', only('rfc7285', resultWith())],
  ])('can be "%s"', (label, result) => {
    expect(streams(result).label).toBe(label);
  });

  test('says how many MUST rules lacked access', () => {
    const result = resultWith({ 'rfc8895/9.4': needsChange, 'rfc8895/11': { status: 'untested', reason: 'Unseen.' } });
    expect(streams(result)).toMatchObject({ tone: 'partial', label: 'Passes where tested' });
    expect(streams(result).detail).toContain('2 MUST rules stayed untested, 1 of them for lack of access.');
  });
});

test('failures below MUST count as warnings, and rules that cannot be tested count apart', () => {
  const { requirements } = resultWith({ [MUST]: broken(), [SHOULD]: broken(), [MAY]: broken() });
  const untestable = catalogue.filter(({ testable }) => !testable).length;
  expect(countsOf(requirements)).toMatchObject({ fail: 1, warning: 2, untested: 0, 'not-applicable': 0, untestable });
});
