import { holdsMatrix } from '../library/files/results.ts';
import { judgeEvent } from './event.ts';
import { judgeAlone, type RunExtras } from './judge-one.ts';
import { type ChosenTarget, type RunFlags, targetsOf } from './targets.ts';

export { replayCommand } from './replay.ts';

export async function judgeTargets(url: string | undefined, flags: RunFlags, extras: RunExtras = {}): Promise<number> {
  const targets = targetsOf(url, flags);
  const first = targets[0] as ChosenTarget;
  const again = (flags.target !== undefined || first.onlyFailed === true) && first.source?.key !== undefined;
  const updatesMatrix = again && holdsMatrix(first.out);
  if (targets.length > 1 || updatesMatrix) return judgeEvent(targets, first.out, updatesMatrix, extras);
  return judgeAlone(first, extras);
}
