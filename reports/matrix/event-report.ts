import type { RequirementResult } from '../../schemas/result.ts';
import { blocks, bullets, COMMENT_BYTES, code, signed, table, text } from '../markdown/syntax.ts';
import { headlineOf, newFirst } from '../model/finding.ts';
import { noticesOf } from '../model/notices.ts';
import { isBaselined, outcomeOf, problemsOf } from '../model/outcome.ts';
import { clip, fitting } from '../model/text.ts';
import { runVerdict } from '../model/verdict.ts';
import type { Column } from './rows.ts';

function problemLine(requirement: RequirementResult): string {
  const { id, findings, reason = '' } = requirement;
  const [first] = newFirst(findings);
  const what = first ? headlineOf(first, 200) : clip(reason, 200);
  return `${signed(outcomeOf(requirement), code(id))}${isBaselined(requirement) ? ' (known)' : ''} ${text(what)}`;
}

function section({ name, result }: Column, items: number): string | false {
  const notices = noticesOf(result)
    .filter(({ tone }) => tone !== 'pass')
    .map(({ tone, title, lines: [first = ''] }) => `${signed(tone, title)}. ${text(clip(first, 200))}`);
  const lines = [...notices, ...problemsOf(result.requirements).map(problemLine)];
  return items > 0 && lines.length > 0 && blocks(`## ${text(name)}`, bullets(lines, items));
}

/** The verdict of each target, and what went wrong on it. */
export function renderEventMarkdown(columns: Column[]): string {
  const rows = columns.map(({ name, report, result }) => {
    const { tone, label, detail } = runVerdict(result);
    return [`[${text(name)}](${report})`, `**${signed(tone, label)}**`, detail];
  });
  const draw = (items: number): string =>
    `${blocks(
      '# ALTO conformance of several servers',
      table(['Target', 'Verdict', 'Detail'], rows),
      ...columns.map((column) => section(column, items)),
      'Every requirement is in [the matrix](matrix.md), and the evidence in the report of each target.',
    )}\n`;
  return fitting([200, 40, 10, 3, 0], draw, COMMENT_BYTES);
}
