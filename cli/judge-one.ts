import { basename, join, resolve } from 'node:path';
import { writeReports } from '../library/files/results.ts';
import type { Extras, Job } from '../library/job.ts';
import { replayArguments } from '../library/replay/command.ts';
import { oneLine, shellWord } from '../reports/model/text.ts';
import { renderTerminal } from '../reports/terminal/report.ts';
import type { ReplayCommand, Result } from '../schemas/result.ts';
import { printProblem } from './complain.ts';
import { programCommand } from './program.ts';
import { type ProgressDisplay, wantsColour, withProgress } from './progress.ts';
import { interruptibly } from './signals.ts';
import { type ChosenTarget, jobFor } from './targets.ts';

export interface Run {
  target: ChosenTarget;
  job: Job;
  /** What stands before its lines of progress. */
  label?: string;
}

export interface RunExtras extends Extras {
  /** For the reference server of a demo: the options of `replay` that start it again. */
  demo?: string;
}

const REPLAYED = { 0: '✓ passes ', 1: '✗ fails  ', 3: '? not run' };

function replayCommandOf({ target, job }: Run, { demo }: RunExtras, published: boolean): ReplayCommand {
  const { source, inputs = {} } = target;
  const words = [demo ?? replayArguments(job.settings, job.options, published)];
  // Inputs have no option of their own.
  if (source && Object.keys(inputs).length > 0) {
    words.push('--config', shellWord(resolve(source.config)));
    if (source.key !== undefined) words.push('--target', shellWord(source.key));
  }
  return { program: programCommand(published ? undefined : process.cwd()), arguments: words.join(' ') };
}

function print(result: Result, { target }: Run): void {
  const { aborted } = result;
  const style = { colour: wantsColour(process.stdout), verbose: target.verbose, folder: target.out };
  if (aborted) printProblem(`${target.name ? `${target.name}: ` : ''}${aborted.message}`, aborted.hint);
  else process.stdout.write(renderTerminal(result, style));
}

/** Judges one target, prints its report and writes its files. */
export async function judgeOne(run: Run, extras: RunExtras, progress: ProgressDisplay): Promise<Result> {
  const { demo: _, ...forJob } = extras;
  const { label = '' } = run;
  const result = await run.job.run({
    ...forJob,
    replayCommand: replayCommandOf(run, extras, true),
    onProgress: (latest) => progress.update(latest, label),
    onFailure: (failure) => progress.announce(failure, label),
    onReplayed({ replay, result: { gate } }) {
      progress.clear();
      process.stdout.write(`${oneLine(`${label}${REPLAYED[gate.exitCode]} ${basename(replay.file)}`)}\n`);
    },
  });
  progress.finish(label);
  print({ ...result, replayCommand: replayCommandOf(run, extras, false) }, run);
  writeReports(result, run.target.out);
  return result;
}

/** The whole of a command that has one target. */
export function judgeAlone(target: ChosenTarget, extras: RunExtras): Promise<number> {
  const run = { target, job: jobFor(target) };
  return interruptibly(async (signal) => {
    const result = await withProgress((progress) => judgeOne(run, { ...extras, signal }, progress));
    if (!result.aborted) process.stdout.write(`${oneLine(`Reports: ${join(target.out, 'report.html')}`)}\n`);
    return result.gate.exitCode;
  });
}
