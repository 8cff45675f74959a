import type { RequirementResult, Result } from '../schemas/result.ts';
import { exercisedFacts, factsOf, nameOf, secondsOf } from './model/facts.ts';
import { describeFinding, headlineOf, newFirst } from './model/finding.ts';
import { type Notice, noticesOf } from './model/notices.ts';
import { isBaselined, outcomeOf, WORDS } from './model/outcome.ts';
import { rfcKeyOf } from './model/sections.ts';
import { clip, some, visible } from './model/text.ts';
import { failsGate, runVerdict } from './model/verdict.ts';

interface TestCase {
  classname: string;
  name: string;
  /** Absent for a pass. */
  mark?: { tag: 'failure' | 'error' | 'skipped'; message: string };
  text: string;
}

const FINDINGS = 10;

function xml(text: string): string {
  return visible(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

function attributes(values: Record<string, string | number>): string {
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
    mark: markOf(requirement, result),
    text: lines.filter(Boolean).join('\n'),
  };
}

/** Test cases for what fails the run besides the requirements. */
function runCases(result: Result, explained: boolean): TestCase[] {
  const { exitCode } = result.gate;
  if (exitCode === 0) return [];
  const notices = noticesOf(result);
  const failures = notices.filter(({ tone }) => tone === 'fail');
  // A run that failed its gate did not fail for being cut short.
  const cutShort = exitCode === 3 || (!explained && failures.length === 0);
  const errors = notices.filter(({ tone }) => cutShort && (tone === 'error' || tone === 'untested'));
  const toCase = ({ kind, tone, title, lines }: Notice): TestCase => ({
    classname: 'run',
    name: `run/${kind}`,
    mark: { tag: tone === 'fail' ? 'failure' : 'error', message: title },
    text: some(lines, 100, '\n'),
  });
  const cases = [...failures, ...errors].map(toCase);
  if (explained || cases.length > 0) return cases;
  const message = `The run ended with exit code ${exitCode}`;
  return [
    { classname: 'run', name: 'run/gate', mark: { tag: exitCode === 1 ? 'failure' : 'error', message }, text: '' },
  ];
}

function drawCase({ classname, name, mark, text }: TestCase): string {
  const output = text && `<system-out>${xml(text)}</system-out>`;
  const message = mark && attributes({ message: mark.message });
  let inner = output;
  if (mark?.tag === 'skipped') inner = `<skipped${message}/>${output}`;
  else if (mark) inner = `<${mark.tag}${message}>${xml(text)}</${mark.tag}>`;
  return `    <testcase${attributes({ classname, name })}${inner ? `>${inner}</testcase>` : '/>'}`;
}

export function renderJunit(result: Result): string {
  const own = result.requirements.map((requirement) => caseOf(requirement, result));
  const explained = own.some(({ mark }) => mark && mark.tag !== 'skipped');
  const cases = [...own, ...runCases(result, explained)];
  const count = (tag: string): number => cases.filter(({ mark }) => mark?.tag === tag).length;
  const verdict = runVerdict(result);
  const time = secondsOf(result.durationMs);
  const totals = { tests: cases.length, failures: count('failure'), errors: count('error'), time };
  const suite = { name: `${nameOf(result)}: ${verdict.label}`, ...totals, skipped: count('skipped') };
  const facts = [...factsOf(result), ...(result.exercised ? exercisedFacts(result.exercised) : [])];
  const notices = noticesOf(result).map(({ title, lines }) => some([title, ...lines], 20, '\n  '));
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: result.tool.name, ...totals })}>`,
    `  <testsuite${attributes({ ...suite, timestamp: result.startedAt.slice(0, 19) })}>`,
    '    <properties>',
    ...facts.map(([name, value]) => `      <property${attributes({ name, value })}/>`),
    '    </properties>',
    ...cases.map(drawCase),
    `    <system-out>${xml([`${verdict.label}. ${verdict.detail}`, ...notices].join('\n'))}</system-out>`,
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n');
}
