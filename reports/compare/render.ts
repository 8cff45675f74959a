import type { Result } from '../../schemas/result.ts';
import { blocks, bullets, COMMENT_BYTES, code, signed, table, text } from '../markdown/syntax.ts';
import { dateOf, nameOf } from '../model/facts.ts';
import { SIGNS, type Tone } from '../model/outcome.ts';
import { fitting, oneLine } from '../model/text.ts';
import { runVerdict } from '../model/verdict.ts';
import { paintFor } from '../terminal/paint.ts';
import { type Change, type Comparison, isWorse } from './changes.ts';

const TERMINAL_ITEMS = 30;

function sectionsOf({ broke, lost, mended, gained }: Comparison): { title: string; changes: Change[] }[] {
  const sections = [
    { title: `Broke (${broke.length})`, changes: broke },
    { title: `No longer tested (${lost.length})`, changes: lost },
    { title: `Mended (${mended.length})`, changes: mended },
    { title: `Newly tested (${gained.length})`, changes: gained },
  ];
  return sections.filter(({ changes }) => changes.length > 0);
}

function headline(comparison: Comparison): { tone: Tone; label: string; counts: string } {
  const { broke, lost, mended, gained } = comparison;
  const counts = `${broke.length} broke, ${lost.length} no longer tested, ${mended.length} mended, ${gained.length} newly tested.`;
  if (isWorse(comparison)) return { tone: 'fail', label: 'Worse', counts };
  return { tone: 'pass', label: mended.length + gained.length > 0 ? 'Better' : 'No change', counts };
}

export function comparisonForTerminal(comparison: Comparison, colour: boolean): string {
  const paint = paintFor(colour);
  const line = ({ id, level, tone, detail }: Change): string =>
    `  ${paint.tone(tone, SIGNS[tone])} ${paint.dim(level.padEnd(6))} ${oneLine(`${id}  ${detail}`.trimEnd())}`;
  const sections = sectionsOf(comparison).flatMap(({ title, changes }) => [
    paint.strong(undefined, title),
    ...changes.slice(0, TERMINAL_ITEMS).map(line),
    ...(changes.length > TERMINAL_ITEMS ? [`  and ${changes.length - TERMINAL_ITEMS} more`] : []),
    '',
  ]);
  const { tone, label, counts } = headline(comparison);
  return `${[...sections, `${paint.strong(tone, `${label}:`)} ${counts}`].join('\n')}\n`;
}

export function comparisonAsMarkdown(comparison: Comparison, older: Result, newer: Result): string {
  const { tone, label, counts } = headline(comparison);
  const runs = Object.entries({ Old: older, New: newer }).map(([which, result]) => {
    const verdict = runVerdict(result);
    return [which, text(nameOf(result)), text(dateOf(result)), result.access, signed(verdict.tone, verdict.label)];
  });
  const line = (change: Change): string =>
    `${signed(change.tone, text(change.level))} ${code(change.id)} ${text(change.detail)}`.trimEnd();
  const draw = (items: number): string =>
    `${blocks(
      `# ${signed(tone, label)}: ALTO conformance, compared`,
      counts,
      table(['Run', 'Target', 'Date', 'Access', 'Verdict'], runs),
      ...sectionsOf(comparison).map(({ title, changes }) => blocks(`## ${title}`, bullets(changes.map(line), items))),
    )}\n`;
  return fitting([1000, 200, 50, 5], draw, COMMENT_BYTES);
}
