import { join, parse } from 'node:path';
import { readMatrix, writeOverview, writeReports } from '../library/files/results.ts';
import { NothingFailed, NothingJudged } from '../library/only-failed.ts';
import { UsageError } from '../library/settings/usage.ts';
import { sideBySide } from '../library/side-by-side.ts';
import { foldersOf } from '../reports/index.ts';
import type { Result } from '../schemas/result.ts';
import { judgeOne, type Run, type RunExtras } from './judge-one.ts';
import { withProgress } from './progress.ts';
import { summaryOf } from './report.ts';
import { interruptibly } from './signals.ts';
import { type ChosenTarget, jobFor } from './targets.ts';

/** A column of the matrix: an earlier result, a target that is to be judged, or both. */
interface Column {
  target: Result['target'];
  result?: Result;
  chosen?: ChosenTarget;
}

/** A target takes the place of the earlier result with its name, and so keeps its folder. */
function columnsOf(targets: ChosenTarget[], earlier: Result[]): Column[] {
  const columns: Column[] = earlier.map((result) => ({ target: result.target, result }));
  for (const chosen of targets) {
    const column = columns.find((each) => !each.chosen && each.target.name === chosen.name);
    if (column) column.chosen = chosen;
    else columns.push({ target: { name: chosen.name, url: chosen.url ?? '' }, chosen });
  }
  return columns;
}

/** traffic.har becomes traffic.team-a.har. */
function harFor(path: string, folder: string): string {
  const { dir, name, ext } = parse(path);
  return join(dir, `${name}.${folder}${ext}`);
}

/** Undefined for a target on which --only-failed has nothing to do. */
function runFor(chosen: ChosenTarget, folder: string, several: boolean): Run | undefined {
  const har = chosen.har && several ? harFor(chosen.har, folder) : chosen.har;
  const target = { ...chosen, out: join(chosen.out, folder), har };
  const label = `${target.name}: `;
  try {
    return { target, job: jobFor(target), label };
  } catch (error) {
    // To pass over a target that was down would end the event with exit code 0.
    if (error instanceof NothingJudged) return { target, job: jobFor({ ...target, onlyFailed: false }), label };
    if (several && error instanceof NothingFailed) return undefined;
    throw error;
  }
}

/** With several targets, a failure outranks a target that could not be judged, as it does within one run. */
function exitCodeOf(results: Result[]): number {
  const codes = results.map(({ gate }) => gate.exitCode);
  return codes.includes(1) ? 1 : Math.max(...codes);
}

/** Judges the targets into folders of their own. With `keep`, the other columns of the matrix in `out` stay. */
export async function judgeEvent(
  targets: ChosenTarget[],
  out: string,
  keep: boolean,
  extras: RunExtras,
): Promise<number> {
  const updated = targets.filter(({ updateBaseline }) => updateBaseline).map(({ baseline }) => baseline);
  if (new Set(updated).size < updated.length)
    throw new UsageError('--update-baseline needs a baseline of its own for each target.');
  const columns = columnsOf(targets, keep ? readMatrix(out) : []);
  const folders = foldersOf(columns);
  const planned = columns.flatMap((column, index) => {
    const run = column.chosen && runFor(column.chosen, folders[index] as string, targets.length > 1);
    return run ? [{ column, run }] : [];
  });
  if (planned.length === 0)
    throw new NothingFailed('Nothing failed or warned on any target.', 'Run without --only-failed.');
  const judged = await interruptibly((signal) =>
    withProgress((progress) =>
      sideBySide(
        planned,
        ({ run }) => run.job.options,
        async ({ column, run }) => {
          column.result = await judgeOne(run, { ...extras, signal }, progress);
          return column.result;
        },
      ),
    ),
  );
  const results = columns.flatMap(({ result }) => result ?? []);
  // A name that gives no folder leaves that to the URL, which can have changed.
  for (const [index, folder] of foldersOf(results).entries())
    if (folder !== folders[index]) writeReports(results[index] as Result, join(out, folder));
  writeOverview(results, out);
  process.stdout.write(summaryOf(results, out));
  return exitCodeOf(judged);
}
