import { blocks, code, folded, signed, table, text } from '../markdown/syntax.ts';
import { plural } from '../model/text.ts';
import type { Cell, Matrix, Row } from './rows.ts';

function cell({ tone, word, href }: Cell): string {
  return href ? `[${signed(tone, word)}](${href})` : word;
}

export function renderMatrixMarkdown({ columns, verdicts, facts, differing, agreeing }: Matrix): string {
  const names = columns.map(({ name }) => text(name));
  const grid = (rows: Row[]): string =>
    table(
      ['Requirement', 'Level', ...names],
      rows.map(({ id, level, summary, cells }) => [`${code(id)} ${text(summary)}`, text(level), ...cells.map(cell)]),
    );
  const overview = table(
    ['', ...columns.map(({ name, report }) => `[${text(name)}](${report})`)],
    [
      ...verdicts.map(({ name, cells }) => [text(name), ...cells.map(({ tone, label }) => signed(tone, label))]),
      ...facts.map(({ name, cells }) => [name, ...cells.map(text)]),
    ],
  );
  return `${blocks(
    '# ALTO interop matrix',
    overview,
    `## Where they differ (${differing.length})`,
    differing.length > 0 ? grid(differing) : 'Nowhere.',
    `## Where they agree (${agreeing.length})`,
    agreeing.length > 0 ? folded(plural(agreeing.length, 'requirement'), grid(agreeing)) : 'Nowhere.',
  )}\n`;
}
