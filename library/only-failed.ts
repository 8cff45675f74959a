import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hasPrefix, isChosen, isObject } from '../harness/index.ts';
import type { RequirementResult, Result } from '../schemas/result.ts';
import { catalogue } from '../suites/index.ts';
import { readResult } from './files/results.ts';
import { isOpen, openFailuresOf } from './open-failures.ts';
import { selectionOf } from './options.ts';
import type { Settings } from './settings/settings.ts';
import { UsageError } from './settings/usage.ts';

export class NothingFailed extends UsageError {}

/** The earlier run was aborted, so it has no failures to go by. */
export class NothingJudged extends NothingFailed {}

/** To check the whole of a result takes longer than to judge one rule, so we check only what we use. */
function readQuickly(path: string): Result | undefined {
  try {
    const result: Result = JSON.parse(readFileSync(path, 'utf8'));
    const isSound = ({ id, findings, gaps = [] }: RequirementResult): boolean =>
      typeof id === 'string' && [...findings, ...gaps].every(({ resource }) => typeof resource === 'string');
    const fits = result.format === 1 && Number.isSafeInteger(result.seed) && isObject(result.selection);
    return fits && typeof result.target.url === 'string' && result.requirements.every(isSound) ? result : undefined;
  } catch {
    return undefined;
  }
}

export function readEarlierResult(out: string | undefined): Result {
  if (out === undefined) throw new UsageError('--only-failed needs --out, the folder that holds the last result.');
  const path = join(out, 'result.json');
  if (existsSync(path)) return readQuickly(path) ?? readResult(path);
  throw new UsageError(
    `--only-failed needs the result of an earlier run, and there is no ${path}.`,
    'Run once without it.',
  );
}

/** The settings that judge again what failed or warned in `earlier`. */
export function narrowedToFailures(settings: Settings, earlier: Result): Settings {
  const selection = selectionOf(settings);
  const open = earlier.requirements
    .filter((requirement) => isOpen(requirement, earlier))
    .filter(({ id }) => isChosen(id, selection) && catalogue.some((known) => known.id === id));
  if (open.length === 0) {
    if (earlier.aborted)
      throw new NothingJudged(
        `The last run could not judge the server: ${earlier.aborted.message}`,
        'Run without --only-failed.',
      );
    const among = selection.only.length + selection.skip.length > 0 ? ' among the chosen rules' : '';
    const message = `Nothing${among} failed or warned in ${join(settings.out ?? '', 'result.json')}.`;
    throw new NothingFailed(message, 'Run without --only-failed.');
  }
  const only = open.map(({ id }) => id);
  const foundByFixedChecks = open
    .map(openFailuresOf)
    .every((failures) => failures.length > 0 && !failures.some(({ property }) => property));
  const generates = settings.fuzzTime !== undefined || !foundByFixedChecks;
  return {
    ...settings,
    only,
    seed: settings.seed ?? earlier.seed,
    fuzzRuns: settings.fuzzRuns ?? (generates ? undefined : 0),
    require: selection.require.filter((prefix) => only.some((id) => hasPrefix(id, prefix))),
  };
}

/** Two servers can share one folder, and what failed on one says nothing of the other. */
export function withTargetWarning(result: Result, { target }: Result): Result {
  if (target.url === result.target.url) return result;
  const warning = `--only-failed took its rules from a run against another URL, ${target.url}.`;
  return { ...result, warnings: [warning, ...(result.warnings ?? [])] };
}
