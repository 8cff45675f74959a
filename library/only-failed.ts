import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hasPrefix, isChosen, isObject, list } from '../harness/index.ts';
import type { RequirementResult, Result } from '../schemas/result.ts';
import { catalogue } from '../suites/index.ts';
import { readResult } from './files/results.ts';
import { selectionOf } from './options.ts';
import type { Settings } from './settings/settings.ts';
import { UsageError } from './settings/usage.ts';

export class NothingFailed extends UsageError {}

/** To check the whole of a result takes longer than to judge one rule, so we check only what we use. */
function readQuickly(path: string): Result | undefined {
  try {
    const result: Result = JSON.parse(readFileSync(path, 'utf8'));
    const isSound = ({ id, findings }: RequirementResult): boolean =>
      typeof id === 'string' && findings.every(({ resource }) => typeof resource === 'string');
    const fits = result.format === 1 && Number.isSafeInteger(result.seed) && isObject(result.selection);
    return fits && result.requirements.every(isSound) ? result : undefined;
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

/** A rule that the last such run could not test, because the server was down for instance, is not mended yet. */
function isOpen({ status }: RequirementResult, { selection }: Result): boolean {
  return status === 'fail' || (selection.onlyFailed === true && (status === 'untested' || status === 'error'));
}

/** The settings that judge again what failed or warned in `earlier`. */
export function narrowedToFailures(settings: Settings, earlier: Result): Settings {
  const selection = selectionOf(settings);
  const open = earlier.requirements
    .filter((requirement) => isOpen(requirement, earlier))
    .filter(({ id }) => isChosen(id, selection) && catalogue.some((known) => known.id === id));
  if (open.length === 0) {
    if (earlier.aborted)
      throw new NothingFailed(
        `The last run could not judge the server: ${earlier.aborted.message}`,
        'Run without --only-failed.',
      );
    const among = selection.only.length + selection.skip.length > 0 ? ' among the chosen rules' : '';
    const message = `Nothing${among} failed or warned in ${join(settings.out ?? '', 'result.json')}.`;
    throw new NothingFailed(message, 'Run without --only-failed.');
  }
  const only = open.map(({ id }) => id);
  const foundByFixedChecks = open.every(({ findings }) => findings.length > 0 && !findings.some((each) => each.case));
  const generates = settings.fuzzTime !== undefined || !foundByFixedChecks;
  return {
    ...settings,
    only,
    seed: settings.seed ?? earlier.seed,
    fuzzRuns: settings.fuzzRuns ?? (generates ? undefined : 0),
    require: selection.require.filter((prefix) => only.some((id) => hasPrefix(id, prefix))),
  };
}

/** A rule that passes elsewhere is not mended until it has been seen where it failed. */
export function withUnseenFailures(result: Result, earlier: Result): Result {
  const requirements = result.requirements.map((requirement): RequirementResult => {
    const { id, status, passedOn = [] } = requirement;
    const findings = earlier.requirements.find((each) => each.id === id)?.findings ?? [];
    const judged = result.selection.resources ?? result.resources.map((resource) => resource.id);
    const unseen = findings.find(({ resource }) => judged.includes(resource) && !passedOn.includes(resource));
    if (status !== 'pass' || !unseen) return requirement;
    const { timesSeen: _times, example: _example, ...rest } = requirement;
    const reason = `It failed on ${unseen.resource}, and this run did not see it there: run without --only-failed.`;
    return { ...rest, status: 'untested', reason };
  });
  const unseen = requirements.filter(({ status }) => status === 'untested').map(({ id }) => id);
  if (unseen.length === 0 || result.aborted) return { ...result, requirements };
  // Exit code 0 would say that they are mended.
  const incomplete = [...result.incomplete, `What failed before could not be tested again: ${list(unseen)}.`];
  return { ...result, requirements, incomplete };
}
