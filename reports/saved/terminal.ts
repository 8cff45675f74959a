import type { Validation } from '../../schemas/validation.ts';
import { oneLine } from '../model/text.ts';
import { paintFor } from '../terminal/paint.ts';
import { NO_SERVER, placeOf, summaryOf, wordsOf } from './words.ts';

/** A line for each finding and note, in the form of a compiler's, which editors link. */
export function validationForTerminal(validation: Validation, colour: boolean): string {
  const { findings, notes, files, requirements, gate } = validation;
  const paint = paintFor(colour);
  const rank = new Map(files.map(({ name }, at) => [name, at]));
  const lines = [
    ...findings.map((finding) => {
      const label = paint.strong(finding.severity === 'error' ? 'fail' : 'warning', `${finding.severity}:`);
      return { ...finding, text: `${label} ${oneLine(wordsOf(finding))} ${paint.dim(`[${finding.requirement}]`)}` };
    }),
    ...notes.map((note) => ({ ...note, text: `${paint.dim('note:')} ${oneLine(note.text)}` })),
  ].sort((a, b) => Number(rank.get(a.file)) - Number(rank.get(b.file)) || a.line - b.line || a.column - b.column);
  const rules = requirements.map(({ level, id, summary, link }) => `${level} ${id}   ${summary}\n  ${paint.dim(link)}`);
  const tone = ({ 0: 'pass', 1: 'fail', 3: 'untested' } as const)[gate.exitCode];
  const paragraphs = [
    lines.map((line) => `${oneLine(placeOf(line))}: ${line.text}`),
    rules,
    [paint.strong(tone, summaryOf(validation)), NO_SERVER],
  ];
  return `${paragraphs.flatMap((paragraph) => paragraph.join('\n') || []).join('\n\n')}\n`;
}
