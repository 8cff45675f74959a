import { join } from 'node:path';
import { readResult, writeMatrix, writeReports } from '../library/files/results.ts';
import { nameOf } from '../reports/model/facts.ts';
import { oneLine } from '../reports/model/text.ts';
import { runVerdict } from '../reports/model/verdict.ts';
import type { Result } from '../schemas/result.ts';

export function summaryOf(results: Result[], out: string): string {
  const lines = results.map((result) => `${nameOf(result)}: ${runVerdict(result).label}. ${runVerdict(result).detail}`);
  const where = results.length > 1 ? `Matrix: ${join(out, 'matrix.html')}` : `Reports: ${join(out, 'report.html')}`;
  return `${['', ...lines, where].map(oneLine).join('\n')}\n`;
}

/** It judges nothing, so it succeeds whatever the results say. */
export function reportCommand(paths: string[], { out }: { out: string }): number {
  const results = paths.map(readResult);
  if (results.length > 1) writeMatrix(results, out);
  else writeReports(results[0] as Result, out);
  process.stdout.write(summaryOf(results, out).trimStart());
  return 0;
}
