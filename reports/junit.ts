import type { RequirementResult, Result } from '../schemas/result.ts';
import type { Column } from './matrix/rows.ts';
import { exercisedFacts, factsOf, nameOf, secondsOf } from './model/facts.ts';
import { describeFinding, headlineOf, newFirst } from './model/finding.ts';
import { type Notice, noticesOf } from './model/notices.ts';
import { isBaselined, outcomeOf, WORDS } from './model/outcome.ts';
import { rfcKeyOf } from './model/sections.ts';
import { clip, some, visible } from './model/text.ts';
import { failsGate, runVerdict } from './model/verdict.ts';

type Tag = 'failure' | 'error' | 'skipped';

interface TestCase {
  classname: string;
  name: string;
  durationMs: number;
  /** Absent for a pass. */
  mark?: { tag: Tag; message: string };
  text: string;
}

const FINDINGS = 10;

function xml(text: string): string {
  return visible(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

export function attributes(values: Record<string, string | number>): string {
  const quote = (value: string): string => xml(value).replace(/["\n\t]/g, (c) => `&#${c.charCodeAt(0)};`);
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${quote(String(value))}"`)
    .join('');
}

function markOf(requirement: RequirementResult, result: Result): TestCase['mark'] {
  const { status, findings, reason, summary } = requirement;
  if (status === 'pass') return undefined;
  const first = newFirst(findings)[0];
  const message = first ? headlineOf(first, 500) : clip(reason ?? summary, 500);
  if (failsGate(requirement, result)) return { tag: 'failure', message };
  if (status === 'error' && result.gate.exitCode !== 0) return { tag: 'error', message };
  // JUnit has no warning, and a broken rule must not count as a pass.
  const word = isBaselined(requirement) ? 'known failure' : WORDS[outcomeOf(requirement)];
  return { tag: 'skipped', message: `${word}: ${message}` };
}

function caseOf(requirement: RequirementResult, result: Result): TestCase {
  const { id, level, summary, link, status, findings, gaps = [], notes = [] } = requirement;
  const described = newFirst(findings).slice(0, FINDINGS);
  const remarks = [...gaps.map(({ resource, reason }) => `Untested on ${resource}: ${reason}`), ...notes];
  const lines = [
    status === 'fail' && `${level}: ${summary}\n${link}`,
    ...described.map((finding) => describeFinding(finding, result, 1000)),
    findings.length > FINDINGS && `${findings.length - FINDINGS} more findings are in result.json.`,
    some(remarks, 5, '\n'),
  ];
  return {
    classname: rfcKeyOf(id),
    name: id,
    durationMs: requirement.durationMs ?? 0,
    mark: markOf(requirement, result),
    text: lines.filter(Boolean).join('\n'),
  };
}

/** Every report has each of these, so that a CI server can follow it from run to run. */
const RUN_CASES: Notice['kind'][] = ['aborted', 'incomplete', 'unrestored', 'filtered', 'unmet', 'stale', 'dataset'];

function runCase(kind: string, mark?: TestCase['mark'], text = ''): TestCase {
  return { classname: 'run', name: `run/${kind}`, durationMs: 0, mark, text };
}

/** Test cases for what can fail the run besides the requirements. */
function runCases(result: Result, explained: boolean): TestCase[] {
  const { exitCode } = result.gate;
  const notices = noticesOf(result);
  // A run that failed its gate did not fail for being cut short.
  const cutShort = exitCode === 3 || (exitCode === 1 && !explained && !notices.some(({ tone }) => tone === 'fail'));
  const tagOf = ({ tone }: Notice): Tag => {
    if (tone === 'fail' && exitCode !== 0) return 'failure';
    return cutShort && (tone === 'error' || tone === 'untested') ? 'error' : 'skipped';
  };
  const cases = RUN_CASES.map((kind) => {
    const notice = notices.find((each) => each.kind === kind);
    if (notice?.tone === 'pass') return runCase(kind);
    if (notice) return runCase(kind, { tag: tagOf(notice), message: notice.title }, some(notice.lines, 100, '\n'));
    const unchecked = kind === 'dataset' || result.aborted;
    return runCase(kind, unchecked ? { tag: 'skipped', message: 'Not checked in this run' } : undefined);
  });
  if (exitCode === 0) return [...cases, runCase('gate')];
  const unexplained: Tag = exitCode === 1 ? 'failure' : 'error';
  const tag = explained || cases.some(failsRun) ? 'skipped' : unexplained;
  return [...cases, runCase('gate', { tag, message: `The run ended with exit code ${exitCode}` })];
}

function failsRun({ mark }: TestCase): boolean {
  return mark !== undefined && mark.tag !== 'skipped';
}

function drawCase({ classname, name, durationMs, mark, text }: TestCase): string {
  const output = text && `<system-out>${xml(text)}</system-out>`;
  const message = mark && attributes({ message: mark.message });
  let inner = output;
  if (mark?.tag === 'skipped') inner = `<skipped${message}/>${output}`;
  else if (mark) inner = `<${mark.tag}${message}>${xml(text)}</${mark.tag}>`;
  return `    <testcase${attributes({ time: secondsOf(durationMs), classname, name })}${inner ? `>${inner}</testcase>` : '/>'}`;
}

function totalsOf(cases: TestCase[], durationMs: number): Record<string, string | number> {
  const count = (tag: Tag): number => cases.filter(({ mark }) => mark?.tag === tag).length;
  return { tests: cases.length, failures: count('failure'), errors: count('error'), time: secondsOf(durationMs) };
}

function casesOf(result: Result): TestCase[] {
  const own = result.requirements.map((requirement) => caseOf(requirement, result));
  return [...own, ...runCases(result, own.some(failsRun))];
}

function drawSuite(name: string, result: Result, cases: TestCase[]): string[] {
  const verdict = runVerdict(result);
  const skipped = cases.filter(({ mark }) => mark?.tag === 'skipped').length;
  const suite = { name, ...totalsOf(cases, result.durationMs), skipped, timestamp: result.startedAt.slice(0, 19) };
  const facts = [
    ['Verdict', verdict.label],
    ...factsOf(result),
    ...(result.exercised ? exercisedFacts(result.exercised) : []),
  ];
  const notices = noticesOf(result).map(({ title, lines }) => some([title, ...lines], 20, '\n  '));
  return [
    `  <testsuite${attributes(suite)}>`,
    '    <properties>',
    ...facts.map(([fact = '', value = '']) => `      <property${attributes({ name: fact, value })}/>`),
    '    </properties>',
    ...cases.map(drawCase),
    `    <system-out>${xml([`${verdict.label}. ${verdict.detail}`, ...notices].join('\n'))}</system-out>`,
    '  </testsuite>',
  ];
}

function drawDocument(suites: { name: string; result: Result; cases: TestCase[] }[]): string {
  const durationMs = suites.reduce((sum, { result }) => sum + result.durationMs, 0);
  const totals = totalsOf(
    suites.flatMap(({ cases }) => cases),
    durationMs,
  );
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: suites[0]?.result.tool.name ?? '', ...totals })}>`,
    ...suites.flatMap(({ name, result, cases }) => drawSuite(name, result, cases)),
    '</testsuites>',
    '',
  ].join('\n');
}

export function renderJunit(result: Result): string {
  return drawDocument([{ name: nameOf(result), result, cases: casesOf(result) }]);
}

/** A suite for each target. Some readers ignore suites, so the class of a case names its target too. */
export function renderEventJunit(columns: Column[]): string {
  const suites = columns.map(({ name, folder, result }) => {
    const cases = casesOf(result).map((each) => ({ ...each, classname: `${folder}.${each.classname}` }));
    return { name, result, cases };
  });
  return drawDocument(suites);
}
