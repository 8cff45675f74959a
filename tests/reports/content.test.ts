import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { SCRIPT, SCRIPT_HASH } from '../../reports/html/script.ts';
import { renderReports } from '../../reports/index.ts';
import type { Finding, Result } from '../../schemas/result.ts';
import { catalogue } from '../../suites/index.ts';
import { broken, eventful, exchange, gate, MUST, resultWith, TARGET, timeline } from './fixtures.ts';

describe.each(['report.html', 'report.md', 'junit.xml'])('%s', (name) => {
  const text = renderReports(
    eventful({
      incomplete: ['It was interrupted.'],
      unrestored: { reason: 'The driver refused.', file: 'first-state.json' },
      dataset: { status: 'fail', findings: [{ resource: 'my-costs', message: 'a to b is 6', count: 1 }] },
      gate: gate(1, { unmet: [{ prefix: 'rfc9', reason: 'Absent.' }], stale: [{ id: MUST, resource: 'old-map' }] }),
    }),
  )[name];

  test.each([
    'It was interrupted.',
    'first-state.json',
    'a to b is 6',
    'rfc9: Absent.',
    `${MUST} on old-map`,
    '4711',
    '2026-03-14 09:26 UTC',
    '/cost-map/a/ghost',
    exchange.curl,
    'Fixed in the next release',
    'add PID c',
    'seed 99',
    `alto-conformance replay cases/order.json ${TARGET}`,
    'big-map: Too large.',
    'Sampled a tenth.',
    'add PID (12)',
  ])('shows %s', (words) => {
    expect(text).toContain(words);
  });
});

test('the replay command quotes what a shell would act on', () => {
  const files = renderReports(eventful({ target: { url: "http://localhost/?a=$(id)&b='" } }));
  expect(files['report.md']).toContain(`replay cases/order.json 'http://localhost/?a=$(id)&b='\\'''`);
});

test('a command that is too long is left out, not cut', () => {
  const curl = `curl -d ${'x'.repeat(20_000)}`;
  for (const text of Object.values(
    renderReports(resultWith({ [MUST]: broken({ exchange: { ...exchange, curl } }) })),
  )) {
    expect(text).not.toContain('curl -d');
    expect(text).toContain('The command is too long');
  }
});

test('a long timeline keeps its culprit', () => {
  const long = Array.from({ length: 900 }, (_, at) => ({
    at,
    kind: 'data' as const,
    text: `n${at}`,
    culprit: at === 400,
  }));
  const page = renderReports(resultWith({ [MUST]: broken({ timeline: long }) }))['report.html'];
  expect(page).toContain('<code>n400</code>');
  expect(page).toMatch(/\d+ earlier entries are in result.json[\s\S]*\d+ later entries are in result.json/);
});

describe('a server that breaks everything', () => {
  const body = JSON.stringify(Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`pid${n}`, { a: '<>' }])));
  const finding: Partial<Finding> = {
    message: 'long '.repeat(100),
    exchange: { ...exchange, response: { status: 200, headers: [], body, truncated: false } },
    timeline: Array.from({ length: 10 }, () => timeline).flat(),
  };
  const ruined = (findings: number): Result => {
    const all = broken(...Array.from({ length: findings }, () => finding));
    return resultWith(Object.fromEntries(catalogue.map(({ id }) => [id.split('/')[0], all])), { gate: gate(1) });
  };

  test.each([2, 20])('with %i findings for each rule gets reports that can be sent', (findings) => {
    const { 'report.html': page = '', 'report.md': summary = '' } = renderReports(ruined(findings));
    expect(Buffer.byteLength(page)).toBeLessThan(2_000_000);
    expect(summary.length).toBeLessThan(65_536);
    const testable = catalogue.filter((requirement) => requirement.testable);
    expect(page.split('Repeat the request').length).toBeGreaterThan(testable.length);
    expect(testable.filter(({ id }) => !summary.includes(`\`${id}\``))).toEqual([]);
  });
});

test('SCRIPT_HASH is the hash of the script', () => {
  expect(SCRIPT_HASH).toBe(createHash('sha256').update(SCRIPT).digest('base64'));
});
