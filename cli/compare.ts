import { join } from 'node:path';
import { readResult } from '../library/files/results.ts';
import { writeWhole } from '../library/files/write.ts';
import { compareResults, isWorse } from '../reports/compare/changes.ts';
import { comparisonAsMarkdown, comparisonForTerminal } from '../reports/compare/render.ts';
import { oneLine } from '../reports/model/text.ts';
import { wantsColour } from './progress.ts';

export function compareCommand(oldPath: string, newPath: string, { out }: { out: string }): number {
  const older = readResult(oldPath);
  const newer = readResult(newPath);
  const comparison = compareResults(older, newer);
  const path = join(out, 'compare.md');
  process.stdout.write(comparisonForTerminal(comparison, wantsColour(process.stdout)));
  writeWhole(path, comparisonAsMarkdown(comparison, older, newer));
  process.stdout.write(`${oneLine(`Markdown: ${path}`)}\n`);
  return isWorse(comparison) ? 1 : 0;
}
