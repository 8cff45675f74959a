import type { Context, Resource } from '../../../../harness/index.ts';
import { Follower, NotExercised } from '../../../../harness/index.ts';
import { costSourcesOn, DrivenMap, playEdits, workingState } from '../../../rfc7285/index.ts';
import { mapsDeciding, scriptFor } from '../../../rfc8895/index.ts';

/**
 * Drives the first `count` of the fixed changes to the network map behind a resource, so that its view gains versions.
 * They are the same each time. `afterEach` is also called for the state that they start from.
 */
export async function driveSomeChanges(
  resource: Resource,
  count: number,
  context: Context,
  afterEach: () => Promise<unknown>,
): Promise<void> {
  const [map] = mapsDeciding(resource);
  if (!map) throw new NotExercised('There is no network map to change.');
  const state = await workingState(map, context);
  const script = scriptFor(state, 'tips');
  const driven = new DrivenMap(map, costSourcesOn(map).slice(0, 1), new Follower(context), context);
  const start = await driven.startFrom([script.start, state]);
  await afterEach();
  await playEdits(driven, [start], script.edits.slice(0, count), context, async () => {
    driven.follower.startNextRound();
    await afterEach();
    return true;
  });
}
