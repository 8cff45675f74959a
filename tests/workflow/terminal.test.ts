import { expect, test } from 'vitest';
import { programCommand } from '../../cli/program.ts';
import { renderHtml } from '../../reports/html/report.ts';
import { renderJunit } from '../../reports/junit.ts';
import { renderTerminal } from '../../reports/terminal/report.ts';
import type { RequirementResult, Result } from '../../schemas/result.ts';
import { broken, exchange, gate, MUST, notOffered, resultWith, SHOULD, STREAM, timeline } from '../reports/fixtures.ts';

const linesOf = (result: Result, verbose = false): string[] =>
  renderTerminal(result, { colour: false, verbose }).trimEnd().split('\n');
const untested = (reason: string): Partial<RequirementResult> => ({ status: 'untested', reason });

/** Ten RFCs, each with causes of its own for what stayed untested. */
function withTenRfcs(result: Result): Result {
  const [model] = result.requirements.filter(({ status }) => status === 'pass') as [RequirementResult];
  const own = result.requirements.filter(({ id }) => /^rfc(7285|8895)/.test(id));
  const more = [1, 2, 3, 4, 5, 6, 7, 8].flatMap((n) => [
    { ...model, id: `rfc${n}/1/seen` },
    ...['a', 'b'].map((name) => ({ ...model, id: `rfc${n}/1/${name}`, ...untested(`Cause ${name}${n}.`) })),
  ]);
  return { ...result, requirements: [...own, ...more], warnings: ['One.', 'Two.', 'Three.'] };
}

// The command line adds the line that names the reports, and one for each failure as it comes.
test('a pass of ten RFCs fits 25 lines, and accounts for every untested rule', () => {
  const lines = linesOf(withTenRfcs(resultWith()));
  expect(lines.length).toBeLessThanOrEqual(24);
  expect(lines.filter((line) => line.startsWith('RFC '))).toHaveLength(10);
  const counts = lines.map((line) => Number(/^\? (\d+) untested/.exec(line)?.[1] ?? 0));
  expect(counts.reduce((sum, count) => sum + count)).toBe(16);
});

test('the largest single failure fits 40 lines', () => {
  const found = { format: 1, property: 'p', requirement: STREAM, resource: 'r', seed: 1 } as const;
  const finding = {
    ...{ expected: 'a', actual: 'b', path: '/c', examples: ['d', 'e', 'f'], exchange, timeline },
    case: { ...found, words: 'w', steps: 1, shrunk: true, file: 'cases/x.json', input: [] },
  };
  const edits = {
    [STREAM]: broken(...Array(9).fill(finding)),
    [SHOULD]: untested(`Blocked by the failure of ${STREAM} on r.`),
  };
  const replayCommand = { program: 'node main.js', arguments: 'URL' };
  const lines = linesOf(withTenRfcs(resultWith(edits, { gate: gate(1), replayCommand })));
  expect(lines.length).toBeLessThanOrEqual(38);
  expect(lines).toContain('    node main.js replay cases/x.json URL');
});

test('the failure that blocks most comes first, says how many, and is the next step', () => {
  const blocked = untested(`Blocked by the failure of ${STREAM} on a and b.`);
  const edits = { [SHOULD]: broken(), [MUST]: broken(), [STREAM]: broken(), 'rfc8895/9.3': blocked };
  const text = linesOf(resultWith(edits, { gate: gate(1) })).join('\n');
  expect(text.match(/(?<=^[✗!] .*)rfc\S+/gm)).toEqual([STREAM, MUST, SHOULD]);
  expect(text).toContain('It keeps 3 other rules from being tested.');
  expect(text).toContain(`? 3 untested: Blocked by the failure of ${STREAM}.`);
  expect(text).toContain(`Next: fix ${STREAM}, and run again with --only-failed.`);
});

test('RFCs that are not offered share a line, and only --verbose lists what passed', () => {
  const result = resultWith({ rfc8895: notOffered, rfc9274: notOffered });
  expect(linesOf(result)).toContain('RFC 8895, RFC 9274  Not offered.');
  expect(linesOf(result).join()).not.toContain(MUST);
  expect(linesOf(result, true).join()).toContain(MUST);
});

test('no name in junit.xml depends on the verdict, and each case has a time', () => {
  const names = (result: Result): string[] => renderJunit(result).match(/(?<=<test[^>]*) (class)?name="[^"]*"/g) ?? [];
  const failed = resultWith(
    { [MUST]: { ...broken(), durationMs: 1250 } },
    { incomplete: ['Cut.'], gate: gate(1, { unmet: [{ prefix: 'rfc8895', reason: 'None.' }] }) },
  );
  expect(names(failed)).toEqual(names(resultWith()));
  expect(renderJunit(failed)).toContain(`<testcase time="1.250" classname="rfc7285" name="${MUST}">`);
  expect(renderJunit(failed)).not.toMatch(/<testcase (?!time=)/);
});

test('every pass shows its exchange as text, within 2 MB', () => {
  const body = JSON.stringify({ '<script>': Array(200).fill('<&>') });
  const response = { status: 200, headers: [], body, truncated: false };
  const pass = { timesSeen: 7, example: { resource: 'my-map', exchange: { ...exchange, response }, timeline } };
  const result = resultWith({ rfc7285: pass, rfc8895: pass });
  const page = renderHtml(result);
  expect(page.split('class="example"').length - 1).toBe(result.requirements.filter(({ example }) => example).length);
  expect(page).toContain('<dt>Seen to hold</dt><dd>7 times</dd>');
  expect(page).not.toContain('&quot;<script>');
  expect(Buffer.byteLength(page)).toBeLessThan(2_000_000);
});

test.each([
  ['/app/dist/cli/main.js', {}, 'node dist/cli/main.js'],
  ['/my clone/dist/cli/main.js', {}, "node '/my clone/dist/cli/main.js'"],
  ['/usr/bin/alto-conformance', { PATH: '/usr/bin' }, 'alto-conformance'],
  ['/app/node_modules/.bin/alto-conformance', { PATH: '/usr/bin' }, './node_modules/.bin/alto-conformance'],
  ['/app/node_modules/.bin/alto-conformance', { npm_command: 'exec' }, 'npx --no -- alto-conformance'],
])('started as %s with %j, we are started again by: %s', (script, env, command) => {
  expect(programCommand('/app', { script, env })).toBe(command);
});
