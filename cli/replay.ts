import { join } from 'node:path';
import { cameFrom, needsDriver, readCases } from '../library/files/cases.ts';
import type { Settings } from '../library/settings/settings.ts';
import { UsageError } from '../library/settings/usage.ts';
import { judgeEvent } from './event.ts';
import { judgeAlone, type RunExtras } from './judge-one.ts';
import { type ChosenTarget, type RunFlags, targetsOf } from './targets.ts';

/** A config file has these for whole runs. In a replay they would change the verdict on a case, or overwrite a file. */
const FOR_WHOLE_RUNS = [
  'only',
  'skip',
  'require',
  'requireAll',
  'resource',
  'onlyFailed',
  'quick',
  'baseline',
  'updateBaseline',
  'har',
] as const;

function forReplay(target: ChosenTarget, flags: Settings): ChosenTarget {
  const own = { ...target };
  for (const name of FOR_WHOLE_RUNS) if (flags[name] === undefined) delete own[name];
  return own;
}

export async function replayCommand(
  path: string,
  url: string | undefined,
  flags: RunFlags,
  extras: RunExtras = {},
): Promise<number> {
  const cases = readCases(path);
  if (flags.onlyFailed) throw new UsageError('A replay takes no --only-failed: its cases say what runs.');
  const given = targetsOf(url, flags).map((target) => forReplay(target, flags));
  const changing = cases.find(needsDriver);
  if (changing && !given.every(({ driver, driverCmd }) => driver || driverCmd)) {
    throw new UsageError(
      `${cases.length > 1 ? `The case ${changing.file}` : 'This case'} changes the server's data, so it needs a driver.`,
      'Add --driver URL or --driver-cmd COMMAND.',
    );
  }
  let { out } = given[0] as ChosenTarget;
  while (cameFrom(out, path, cases)) out = join(out, 'replay');
  const targets = given.map((target) => ({ ...target, out }));
  if (targets.length > 1) return judgeEvent(targets, out, false, { ...extras, cases });
  return judgeAlone(targets[0] as ChosenTarget, { ...extras, cases });
}
