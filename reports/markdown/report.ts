import type { Finding, RequirementResult, Result } from '../../schemas/result.ts';
import { exercisedFacts, type Fact, factsOf, nameOf } from '../model/facts.ts';
import { describeFinding, newFirst } from '../model/finding.ts';
import { type Notice, noticesOf } from '../model/notices.ts';
import { countedOutcomes, countsOf, isBaselined, LEVELS, outcomeOf, problemsOf, WORDS } from '../model/outcome.ts';
import { rfcsOf } from '../model/sections.ts';
import { clip, fitting, plural, safeLink, some } from '../model/text.ts';
import { rfcVerdict, runVerdict } from '../model/verdict.ts';
import { blocks, bullets, COMMENT_BYTES, code, fenced, folded, signed, table, text } from './syntax.ts';

interface Detail {
  /** How many problems show their findings. The others get one line. */
  problems: number;
  findings: number;
  /** The longest list, and the longest text. */
  items: number;
  length: number;
}

const DETAILS: Detail[] = [
  { problems: 100, findings: 5, items: 100, length: 600 },
  { problems: 40, findings: 2, items: 50, length: 400 },
  { problems: 15, findings: 1, items: 25, length: 300 },
  { problems: 5, findings: 1, items: 5, length: 120 },
];

function factList(facts: Fact[], length: number): string {
  return facts.map(([name, value]) => `- **${name}:** ${text(clip(value, length))}`).join('\n');
}

function notice({ tone, title, lines }: Notice, { items, length }: Detail): string {
  const list = bullets(
    lines.map((line) => text(clip(line, length))),
    Math.min(items, 10),
  );
  return blocks(`**${signed(tone, title)}**`, list).replace(/^/gm, '> ');
}

function overview(result: Result): string {
  const { requirements } = result;
  const verdicts = rfcsOf(requirements).map((rfc) => {
    const { tone, label, detail } = rfcVerdict(rfc.requirements, result);
    return [text(`${rfc.name} ${rfc.topic}`), `**${signed(tone, label)}**`, detail];
  });
  const outcomes = countedOutcomes(requirements);
  const levels = LEVELS.map((level) => {
    const counts = countsOf(requirements.filter((requirement) => requirement.level === level));
    return [level, ...outcomes.map((outcome) => String(counts[outcome]))];
  });
  const { untestable } = countsOf(requirements);
  return blocks(
    table(['RFC', 'Verdict', 'Detail'], verdicts),
    table(['Level', ...outcomes.map((outcome) => signed(outcome, WORDS[outcome]))], levels),
    untestable > 0 && `Not counted: ${plural(untestable, 'rule')} that no test of a server can show.`,
  );
}

function findingsBlock(findings: Finding[], result: Result, detail: Detail): string {
  const shown = newFirst(findings).slice(0, detail.findings);
  const rest = findings.length - shown.length;
  return blocks(
    shown.length > 0 && fenced(shown.map((finding) => describeFinding(finding, result, detail.length)).join('\n\n')),
    rest > 0 && `And ${plural(rest, 'more finding')}.`,
  );
}

function statusOf(requirement: RequirementResult): string {
  const outcome = outcomeOf(requirement);
  return signed(outcome, WORDS[outcome] + (isBaselined(requirement) ? ' (known)' : ''));
}

function problems(result: Result, detail: Detail): string {
  const all = problemsOf(result.requirements);
  const full = all.slice(0, detail.problems).map((requirement) => {
    const { id, level, summary, reason, findings } = requirement;
    const link = safeLink(requirement.link);
    return blocks(
      `### ${statusOf(requirement)}: ${code(id)}`,
      `**${text(level)}** ${text(clip(summary, 200))}${link ? ` ([RFC](${link}))` : ''}`,
      reason && text(clip(reason, detail.length)),
      findingsBlock(findings, result, detail),
    );
  });
  const brief = all.slice(detail.problems).map((requirement) => `${statusOf(requirement)}: ${code(requirement.id)}`);
  return blocks(
    all.length > 0 && '## What went wrong',
    ...full,
    brief.length > 0 && blocks(`### ${brief.length} more, with their findings in report.html`, bullets(brief, 800)),
  );
}

function untested({ requirements }: Result, { items, length }: Detail): string | false {
  const byReason = new Map<string, string[]>();
  const unseen = requirements.filter((requirement) => outcomeOf(requirement) === 'untested');
  for (const { id, reason = 'No reason given.' } of unseen) byReason.set(reason, [...(byReason.get(reason) ?? []), id]);
  const lines = [...byReason].map(([reason, ids]) => `${text(clip(reason, length))} ${some(ids.map(code), items)}`);
  return unseen.length > 0 && folded(`Untested (${unseen.length})`, bullets(lines, items));
}

function remarks({ requirements }: Result, { items, length }: Detail): string | false {
  const lines = requirements.flatMap(({ id, status, gaps = [], notes = [] }) => {
    // The reason of an untested rule already sums up its gaps.
    const left = status === 'untested' ? [] : gaps.map(({ resource, reason }) => `Untested on ${resource}: ${reason}`);
    const all = [...left, ...notes];
    return all.length > 0 ? [`${code(id)} ${text(clip(some(all, 3, ' '), length))}`] : [];
  });
  return lines.length > 0 && folded(`Gaps and notes (${lines.length})`, bullets(lines, items));
}

function resourceList({ resources }: Result, { items, length }: Detail): string | false {
  const lines = resources.map(({ id, kind, skipped }) => {
    const remark = skipped ? `, not tested: ${skipped}` : '';
    return `${code(clip(id, 100))} ${text(clip(kind + remark, length))}`;
  });
  return lines.length > 0 && folded(`Resources (${lines.length})`, bullets(lines, items));
}

function draw(result: Result, detail: Detail): string {
  const { tone, label, detail: tally } = runVerdict(result);
  const { dataset, exercised } = result;
  return `${blocks(
    `# ${signed(tone, label)}: ALTO conformance of ${text(nameOf(result))}`,
    tally,
    ...noticesOf(result).map((entry) => notice(entry, detail)),
    overview(result),
    factList(factsOf(result), 500),
    problems(result, detail),
    dataset?.status === 'fail' && blocks('## Data set', findingsBlock(dataset.findings, result, detail)),
    untested(result, detail),
    remarks(result, detail),
    exercised && folded('Generated cases', factList(exercisedFacts(exercised), detail.length * 3)),
    resourceList(result, detail),
    'Every requirement, with the evidence, is in report.html.',
  )}\n`;
}

export function renderMarkdown(result: Result): string {
  return fitting(DETAILS, (detail) => draw(result, detail), COMMENT_BYTES);
}
