import { gated, nowPasses, type Options, run } from '../harness/index.ts';
import type { FuzzCase, ReplayCommand, Result } from '../schemas/result.ts';
import { tool } from '../schemas/tool.ts';
import { suites } from '../suites/index.ts';
import { readBaseline, updateBaseline } from './files/baseline.ts';
import { prepareFile, prepareFolder } from './files/write.ts';
import { HarFile } from './har/file.ts';
import { narrowedToFailures, readEarlierResult, withTargetWarning } from './only-failed.ts';
import { withOpenFailures } from './open-failures.ts';
import { checkShortcuts, checkValues, optionsFor } from './options.ts';
import { replayArguments } from './replay/command.ts';
import type { Replayed } from './replay/merge.ts';
import { replayAll } from './replay/run.ts';
import type { Settings } from './settings/settings.ts';

/** What a caller can set besides the user's settings. */
export interface Extras extends Pick<Options, 'signal' | 'onProgress' | 'onFailure' | 'direct'> {
  /** Run these, and nothing else. */
  cases?: FuzzCase[];
  onReplayed?: (replayed: Replayed) => void;
  /** For a caller that knows how the user started us. */
  replayCommand?: ReplayCommand;
}

export interface Job {
  settings: Settings;
  options: Options;
  run: (extras?: Extras) => Promise<Result>;
}

async function withHar(path: string, options: Options, work: (options: Options) => Promise<Result>): Promise<Result> {
  const traffic = new HarFile(path, options);
  const result = await work({ ...options, traffic }).catch((error) => {
    traffic.close();
    throw error;
  });
  const warning = traffic.close();
  return warning ? { ...result, warnings: [...(result.warnings ?? []), warning] } : result;
}

function hasCases({ requirements }: Result): boolean {
  return requirements.some(({ findings }) => findings.some((finding) => finding.case));
}

/** Throws any usage error now, so that nothing is sent unless the whole job can be done. */
export function prepare(url: string, given: Settings): Job {
  checkValues(given);
  checkShortcuts(given);
  const earlier = given.onlyFailed ? readEarlierResult(given.out) : undefined;
  const settings = earlier ? narrowedToFailures(given, earlier) : given;
  const { baseline: path, har, out } = settings;
  const checked = optionsFor(url, settings);
  const baseline = path === undefined ? { known: [] } : readBaseline(path, settings.updateBaseline === true);
  const options = { ...checked, baseline: baseline.known };
  if (out !== undefined) prepareFolder(out);
  if (har !== undefined) prepareFile(har, [path, settings.dataset]);
  return {
    settings,
    options,
    async run({ cases, onReplayed, replayCommand, ...extras } = {}) {
      const judge = (all: Options): Promise<Result> => (cases ? replayAll(cases, all, onReplayed) : run(suites, all));
      const all = { ...options, ...extras };
      let result = await (har === undefined ? judge(all) : withHar(har, all, judge));
      if (earlier) result = gated(withOpenFailures(result, earlier), options);
      // A server that we start ourselves has a new port each time.
      if (earlier && !extras.direct) result = withTargetWarning(result, earlier);
      if (hasCases(result))
        result.replayCommand = replayCommand ?? {
          program: tool.name,
          arguments: replayArguments(settings, options, true),
        };
      // One case that passes does not show that a known failure is gone.
      if (cases)
        return gated(result, { ...options, baseline: options.baseline.filter((entry) => !nowPasses(entry, result)) });
      if (path === undefined || !settings.updateBaseline || result.aborted) return result;
      return gated(result, { ...options, baseline: updateBaseline(path, baseline, result) });
    },
  };
}
