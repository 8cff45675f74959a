import { join } from 'node:path';
import { layered, readConfig, type Target } from '../library/files/config.ts';
import { readCase, writeMatrix, writeReports } from '../library/files/results.ts';
import { type Extras, type Job, prepare } from '../library/job.ts';
import { FLAGS, type Settings } from '../library/settings/settings.ts';
import { didYouMean, UsageError } from '../library/settings/usage.ts';
import { foldersOf } from '../reports/index.ts';
import { oneLine, renderTerminal } from '../reports/terminal.ts';
import type { Result } from '../schemas/result.ts';
import { allChecks } from '../suites/index.ts';
import { printProblem } from './complain.ts';
import { showProgress, wantsColour } from './progress.ts';
import { summaryOf } from './report.ts';

export type RunFlags = Settings & { config?: string; target?: string[] };

/** The command line wins over a target's own settings, and those over the config file's. */
function targetsOf(url: string | undefined, { config: path, target: names, ...given }: RunFlags): Target[] {
  const config = path === undefined ? undefined : readConfig(path);
  const known = [...(config?.targets.keys() ?? [])];
  const unknown = names?.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`No config file names the target "${unknown}".`, didYouMean(unknown, known));
  const chosen = names ?? (url === undefined ? known : []);
  if (url !== undefined && chosen.length > 1) throw new UsageError('A URL cannot stand for several targets.');
  const own = chosen.length > 0 ? chosen.map((name) => config?.targets.get(name)?.() ?? {}) : [{}];
  const defaults = { out: FLAGS.out.fallback };
  return own.map((target) => layered(defaults, config?.common ?? {}, target, given, url === undefined ? {} : { url }));
}

function jobFor({ url, ...settings }: Target): Job {
  if (url === undefined)
    throw new UsageError('No URL was given.', 'For example: alto-conformance http://127.0.0.1:8080/directory');
  return prepare(url, settings);
}

/** The first signal ends the run in order, with the data put back and the reports written. */
async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  let firstAt = 0;
  const interrupt = (): void => {
    // npm passes on the Ctrl-C that we also get from the terminal, so one press can arrive twice.
    if (controller.signal.aborted && performance.now() - firstAt > 500) process.exit(3);
    if (controller.signal.aborted) return;
    firstAt = performance.now();
    process.stderr.write('\nStopping. Press Ctrl-C again to quit without the reports.\n');
    controller.abort();
  };
  for (const name of signals) process.on(name, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of signals) process.off(name, interrupt);
  }
}

async function perform(job: Job, extras: Extras, label: string): Promise<Result> {
  const progress = showProgress(label);
  try {
    return await job.run({ ...extras, onProgress: progress.update });
  } finally {
    progress.stop();
  }
}

function print(result: Result, folder: string): void {
  const { aborted, target } = result;
  if (aborted) printProblem(`${target.name ? `${target.name}: ` : ''}${aborted.message}`, aborted.hint);
  else process.stdout.write(renderTerminal(result, { colour: wantsColour(process.stdout), folder }));
}

/** With several targets, a failure outranks a target that could not be judged, as it does within one run. */
function exitCodeOf(results: Result[]): number {
  const codes = results.map(({ gate }) => gate.exitCode);
  return codes.includes(1) ? 1 : Math.max(...codes);
}

export async function judgeTargets(url: string | undefined, flags: RunFlags, extras: Extras = {}): Promise<number> {
  const targets = targetsOf(url, flags);
  const updated = targets.filter(({ updateBaseline }) => updateBaseline).map(({ baseline }) => baseline);
  if (new Set(updated).size < updated.length)
    throw new UsageError('--update-baseline needs a baseline of its own for each target.');
  const jobs = targets.map(jobFor);
  const out = targets[0]?.out as string;
  return interruptibly(async (signal) => {
    const results: Result[] = [];
    for (const job of jobs) {
      const result = await perform(job, { ...extras, signal }, jobs.length > 1 ? `${job.options.name}: ` : '');
      results.push(result);
      print(result, jobs.length > 1 ? join(out, foldersOf(results).at(-1) as string) : out);
      if (jobs.length > 1) writeMatrix(results, out);
      else writeReports(result, out);
    }
    if (jobs.length > 1) process.stdout.write(summaryOf(results, out));
    else if (!results[0]?.aborted) process.stdout.write(`${oneLine(`Reports: ${join(out, 'report.html')}`)}\n`);
    return exitCodeOf(results);
  });
}

export function replayCommand(path: string, url: string | undefined, flags: RunFlags): Promise<number> {
  const properties = allChecks.flatMap(({ property }) => property ?? []);
  const replay = readCase(path, properties);
  const needsDriver = properties.some((property) => property.name === replay.property && property.needsDriver);
  if (needsDriver && !targetsOf(url, flags).every(({ driver, driverCmd }) => driver || driverCmd)) {
    throw new UsageError(
      "This case changes the server's data, so it needs a driver.",
      'Add --driver URL or --driver-cmd COMMAND.',
    );
  }
  return judgeTargets(url, flags, { replay });
}
