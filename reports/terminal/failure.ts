import type { Finding, FuzzCase, RequirementResult, Result, TimelineEntry } from '../../schemas/result.ts';
import { replayCommand } from '../model/facts.ts';
import { factsOfFinding, headlineOf, newFirst, wholeCommand } from '../model/finding.ts';
import { outcomeOf, SIGNS } from '../model/outcome.ts';
import { clip, oneLine, plural } from '../model/text.ts';

export interface FailureStyle {
  /** Where the case files are, for the commands that replay them. */
  folder?: string;
  /** One finding in full, and a line for the next. */
  brief?: boolean;
  /** How many other rules stayed untested for it. */
  blocked?: number;
}

/** How many findings are given in full and how many by name, and how much of a timeline around its culprit. */
const FULL = { inFull: 3, named: 3, before: 5, after: 3, examples: 5 };
const BRIEF = { inFull: 1, named: 2, before: 3, after: 1, examples: 1 };

function timelineLines(timeline: TimelineEntry[], { before, after }: typeof FULL): string[] {
  const at = timeline.findIndex(({ culprit }) => culprit);
  const own = timeline[at]?.substream;
  const later = timeline
    .slice(at + 1)
    .filter(({ kind, substream }) => kind !== 'data' || own === undefined || substream === own);
  const shown =
    at < 0 ? timeline.slice(-5) : [...timeline.slice(Math.max(0, at - before), at + 1), ...later.slice(0, after)];
  return shown.map(({ at: ms, kind, substream, text, culprit }) => {
    const what = [kind, substream, clip(text.replace(/\s*\n\s*/g, ' '), culprit ? 400 : 140)]
      .filter((part) => part !== undefined)
      .join(' ');
    return `    ${culprit ? '>' : ' '} ${`${Math.round(ms)} ms`.padStart(8)}  ${what}`;
  });
}

/** A command that names a file of this machine is of no use to a colleague, who gets the installed form beside it. */
function replayLines(found: FuzzCase, result: Result, folder?: string): string[] {
  const fuzz = { ...found, file: folder ? `${folder}/${found.file}` : found.file };
  const command = `    ${replayCommand(fuzz, result)}`;
  const parts = result.replayCommand;
  if (!parts || parts.program.endsWith(result.tool.name)) return [command];
  const installed = replayCommand(fuzz, { ...result, replayCommand: { ...parts, program: result.tool.name } });
  return [command, `    # or, where it is installed: ${installed}`];
}

function findingLines(finding: Finding, result: Result, { folder, brief }: FailureStyle): string[] {
  const { exchange, timeline = [], examples, case: fuzz } = finding;
  const size = brief ? BRIEF : FULL;
  const facts = factsOfFinding({ ...finding, examples: examples?.slice(0, size.examples) });
  return [
    `  ${headlineOf(finding, 600)}`,
    ...facts.map(([name, value]) => `    ${`${name}:`.padEnd(10)} ${clip(value, 400)}`),
    ...timelineLines(timeline, size),
    ...(exchange ? [`    ${wholeCommand(exchange.curl, 8000)}`] : []),
    ...(fuzz ? replayLines(fuzz, result, folder) : []),
  ];
}

/** A shrunk case is the easiest to debug. */
function mostUsefulFirst(findings: Finding[]): Finding[] {
  return newFirst(findings.toSorted((a, b) => Number(!a.case) - Number(!b.case)));
}

/** All that it takes to fix one broken rule. The first line is its heading. */
export function describeFailure(requirement: RequirementResult, result: Result, style: FailureStyle = {}): string[] {
  const { id, level, summary, reason, link } = requirement;
  const outcome = outcomeOf(requirement);
  const findings = mostUsefulFirst(requirement.findings);
  const { inFull, named } = style.brief ? BRIEF : FULL;
  const rest = findings.slice(named);
  const others = [...new Set(rest.map(({ resource }) => resource))];
  return [
    `${SIGNS[outcome]} ${outcome === 'fail' ? level : `${level} (${outcome})`}  ${id}   ${summary}`,
    ...(style.blocked ? [`  It keeps ${plural(style.blocked, 'other rule')} from being tested.`] : []),
    ...(findings.length === 0 && reason ? [`  ${reason}`] : []),
    ...findings.slice(0, inFull).flatMap((finding) => findingLines(finding, result, style)),
    ...findings.slice(inFull, named).map((finding) => `  ${headlineOf(finding, 300)}`),
    ...(rest.length > 0
      ? [`  and ${plural(rest.length, 'more finding')} in the reports, on ${clip(others.join(', '), 300)}`]
      : []),
    `  ${link}`,
  ].map(oneLine);
}
