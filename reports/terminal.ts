import pc from 'picocolors';
import type { Finding, RequirementResult, Result, TimelineEntry } from '../schemas/result.ts';
import { exercisedFacts, nameOf, replayCommand } from './model/facts.ts';
import { factsOfFinding, headlineOf, newFirst, wholeCommand } from './model/finding.ts';
import { noticesOf } from './model/notices.ts';
import { countsOf, type Outcome, outcomeOf, problemsOf, SIGNS, type Tone } from './model/outcome.ts';
import { rfcsOf, sectionsOf } from './model/sections.ts';
import { clip, plural, visible } from './model/text.ts';
import { rfcVerdict, runVerdict } from './model/verdict.ts';

export interface TerminalStyle {
  colour: boolean;
  /** Where the case files are, for the commands that replay them. */
  folder?: string;
}

const MOST_FINDINGS = 3;
const AROUND_CULPRIT = 5;
const OPTION = /--(?:driver|trigger|watch|user|allow-origin|map-origin|config|fuzz-runs|timeout|max-body|max-irds)\b/g;

/** Nothing that a server sends can move the cursor, or start a line of its own. */
export function oneLine(text: string): string {
  return visible(text).replaceAll('\n', '\\n').replaceAll('\t', '\\t');
}

function timelineLines(timeline: TimelineEntry[]): string[] {
  const at = timeline.findIndex(({ culprit }) => culprit);
  const own = timeline[at]?.substream;
  const later = timeline
    .slice(at + 1)
    .filter(({ kind, substream }) => kind !== 'data' || own === undefined || substream === own);
  const shown =
    at < 0
      ? timeline.slice(-AROUND_CULPRIT)
      : [...timeline.slice(Math.max(0, at - AROUND_CULPRIT), at + 1), ...later.slice(0, 3)];
  return shown.map(({ at: ms, kind, substream, text, culprit }) => {
    const what = [kind, substream, clip(text.replace(/\s*\n\s*/g, ' '), culprit ? 400 : 140)]
      .filter((part) => part !== undefined)
      .join(' ');
    return `    ${culprit ? '>' : ' '} ${`${Math.round(ms)} ms`.padStart(8)}  ${what}`;
  });
}

function findingLines(finding: Finding, result: Result, folder?: string): string[] {
  const { exchange, timeline = [], case: fuzz } = finding;
  const file = fuzz && (folder ? `${folder}/${fuzz.file}` : fuzz.file);
  return [
    `  ${headlineOf(finding, 600)}`,
    ...factsOfFinding(finding).map(([name, value]) => `    ${`${name}:`.padEnd(10)} ${clip(value, 400)}`),
    ...timelineLines(timeline),
    ...(exchange ? [`    ${wholeCommand(exchange.curl, 8000)}`] : []),
    ...(fuzz && file ? [`    ${replayCommand({ ...fuzz, file }, result)}`] : []),
  ];
}

/** All that it takes to fix one broken rule. The first line is its heading. */
export function describeFailure(requirement: RequirementResult, result: Result, folder?: string): string[] {
  const { id, level, summary, findings, reason, link } = requirement;
  const outcome = outcomeOf(requirement);
  const shown = newFirst(findings).slice(0, MOST_FINDINGS);
  const rest = newFirst(findings).slice(MOST_FINDINGS);
  const others = [...new Set(rest.map(({ resource }) => resource))];
  return [
    `${SIGNS[outcome]} ${outcome === 'fail' ? level : `${level} (${outcome})`}  ${id}   ${summary}`,
    ...(findings.length === 0 && reason ? [`  ${reason}`] : []),
    ...shown.flatMap((finding) => findingLines(finding, result, folder)),
    ...(rest.length > 0
      ? [`  and ${plural(rest.length, 'more finding')} in the reports, on ${clip(others.join(', '), 300)}`]
      : []),
    `  ${link}`,
  ].map(oneLine);
}

/** What bears on the verdict, apart from the requirements. */
export function gateLines(result: Result): string[] {
  return noticesOf(result).flatMap(({ tone, title, lines }) =>
    [
      `${SIGNS[tone]} ${title}`,
      ...lines.slice(0, 10).map((line) => `  ${clip(line, 600)}`),
      ...(lines.length > 10 ? [`  and ${lines.length - 10} more`] : []),
    ].map(oneLine),
  );
}

function untestedLine({ requirements }: Result): string[] {
  const open = requirements.filter(({ testable, status, gaps }) => testable && (status === 'untested' || gaps));
  if (!open.some(({ status }) => status === 'untested')) return [];
  const reasons = open.flatMap(({ reason = '', gaps = [] }) => [reason, ...gaps.map((gap) => gap.reason)]).join(' ');
  const options = [...new Set(reasons.match(OPTION))];
  const ways = [
    reasons.includes('Blocked by') && 'fix the failures that block other checks',
    options.length > 0 && `use ${options.join(', ')}`,
    reasons.includes('give an https URL') && 'give an https URL',
  ].filter(Boolean);
  return [
    ways.length > 0 ? `To test more: ${ways.join('; ')}.` : 'No option would test the rest: each ? above says why.',
  ];
}

function countsLine({ requirements }: Result): string {
  const counts = countsOf(requirements);
  const parts = [
    `${counts.pass} passed`,
    `${counts.fail} failed`,
    plural(counts.warning, 'warning'),
    ...(counts.error > 0 ? [`${plural(counts.error, 'error')} of ours`] : []),
    `${counts.untested} untested`,
    `${counts['not-applicable']} not applicable`,
    `${counts.untestable} not testable`,
  ];
  return parts.join(', ');
}

export function renderTerminal(result: Result, { colour, folder }: TerminalStyle): string {
  const { bold, dim, red, yellow, green, magenta, cyan } = pc.createColors(colour);
  const paints: Partial<Record<Tone, typeof dim>> = {
    fail: red,
    warning: yellow,
    error: magenta,
    pass: green,
    partial: green,
    untested: cyan,
  };
  const paint = (tone: Tone, text: string): string => (paints[tone] ?? dim)(oneLine(text));
  const { requirements, exercised, seed, requests, durationMs, access } = result;

  const row = (requirement: RequirementResult): string[] => {
    const { id, level, summary, reason, gaps } = requirement;
    const outcome: Outcome = outcomeOf(requirement);
    const why =
      outcome === 'untested'
        ? reason
        : outcome === 'pass' && gaps?.[0] && `Not fully on ${gaps[0].resource}: ${gaps[0].reason}`;
    const line = `  ${paint(outcome, SIGNS[outcome])} ${dim(level.padEnd(6))} ${oneLine(id)}  ${dim(oneLine(summary))}`;
    return why ? [line, `           ${paint('untested', clip(why, 400))}`] : [line];
  };
  const listing = rfcsOf(requirements).flatMap((rfc) => {
    const tested = rfc.requirements.filter(({ testable }) => testable);
    if (tested.every(({ status }) => status === 'not-applicable')) return [];
    return sectionsOf(tested).flatMap((section) => [
      '',
      bold(oneLine(`${rfc.name}, ${section.name} ${section.topic}`)),
      ...section.requirements.flatMap(row),
    ]);
  });
  const failures = problemsOf(requirements)
    .reverse()
    .sort(
      (a, b) =>
        Number(a.level === 'MUST') - Number(b.level === 'MUST') || requirements.indexOf(a) - requirements.indexOf(b),
    )
    .flatMap((requirement) => {
      const [heading = '', ...details] = describeFailure(requirement, result, folder);
      return ['', bold(paint(outcomeOf(requirement), heading)), ...details];
    });
  const verdicts = rfcsOf(requirements).map((rfc) => {
    const { tone, label, detail } = rfcVerdict(rfc.requirements, result);
    return `${oneLine(rfc.name)}  ${paint(tone, label)}. ${dim(oneLine(detail))}`;
  });
  const { tone, label } = runVerdict(result);
  const lines = [
    bold(oneLine(`${result.tool.name} ${result.tool.version}: ${nameOf(result)}`)),
    ...listing,
    ...failures,
    '',
    ...(exercised ? [...exercisedFacts(exercised).map(([name, value]) => dim(oneLine(`${name}: ${value}`))), ''] : []),
    ...gateLines(result),
    ...verdicts,
    `${bold(paint(tone, `${label}:`))} ${countsLine(result)}.`,
    ...untestedLine(result),
    dim(`${plural(requests, 'request')} in ${(durationMs / 1000).toFixed(1)} s, access ${access}, seed ${seed}.`),
  ];
  return `${lines.join('\n')}\n`;
}
