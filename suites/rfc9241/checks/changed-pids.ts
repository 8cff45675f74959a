// "altopid" footprints against their network map, after that map has changed.
import type { Answer, Content, Context, Follower, Query } from '../../../harness/index.ts';
import { readableTags, show } from '../../../harness/index.ts';
import { mapsBehind, type NetworkMap } from '../../rfc7285/index.ts';
import { type Advertisement, MAP_TAG, pidsIn } from '../messages/advertisement.ts';
import { ADVERTISEMENTS } from '../resources/filtered-advertisement.ts';
import { KNOWN_PIDS, unknownPid } from './dependencies.ts';

const SLOWEST_POLL_MS = 200;

/** A whole advertisement, and the one network map that it uses. */
export interface Pair {
  advertisement: Query;
  map: Query;
}

/** The latest answers of a pair. */
interface Versions {
  answer: Answer<Advertisement>;
  /** The tag of the map that the advertisement names. */
  named: string;
  /** The tag that the map has. */
  present: string;
  /** The PIDs of the advertisement that the map lacks. */
  strangers: ReturnType<typeof pidsIn>;
}

/** Makes the follower ask for those maps too. */
export function pairsIn(follower: Follower): Pair[] {
  return follower.queries
    .filter(({ resource }) => resource.is(...ADVERTISEMENTS))
    .flatMap((advertisement) => {
      const [map, ...others] = mapsBehind(advertisement.resource);
      return map && others.length === 0 ? [{ advertisement, map: follower.query(map) }] : [];
    });
}

/** Undefined if there are no PIDs, or something that the comparison needs is broken. */
function versionsOf({ advertisement, map }: Pair): Versions | undefined {
  const answer = advertisement.fresh as Answer<Advertisement> | undefined;
  const version = map.fresh as Answer<Content & { map: NetworkMap }> | undefined;
  if (!answer || answer.damage || !version || version.damage || version.loss) return undefined;
  const pids = pidsIn(answer.objects);
  const named = readableTags(answer).find(({ resourceId }) => resourceId === map.resource.id)?.tag;
  const present = readableTags(version)[0]?.tag;
  if (pids.length === 0 || named === undefined || present === undefined) return undefined;
  return { answer, named, present, strangers: pids.filter(({ value }) => !version.map.groups.has(value)) };
}

/**
 * Judges the PIDs of an answer that names the present version of its map. `counts` leaves out those that a driver may
 * have taken from under an advertisement which it cannot set.
 */
export function judgePids(pair: Pair, { expect, observations }: Context, counts = (_pid: string) => true): void {
  const { id } = pair.advertisement.resource;
  const versions = versionsOf(pair);
  if (!versions || versions.named !== versions.present) return;
  // A tag that outlives its content names no one version.
  if (observations.failureAmong(['rfc7285/6.3/tag-follows-content'], [pair.map.resource.id])) return;
  if (observations.failureAmong([KNOWN_PIDS], [id])) return;
  for (const place of versions.strangers.filter(({ value }) => counts(value)))
    expect
      .about(id)
      .of(versions.answer, KNOWN_PIDS)
      .fail(unknownPid(place, show(pair.map.resource.id)));
}

/** For a map that stands still. An advertisement whose PIDs are gone from it has reason to name the old version. */
export async function awaitPresentTag(pair: Pair, follower: Follower, context: Context): Promise<void> {
  const { answers, clock, expect, observations } = context;
  const { advertisement, map } = pair;
  const lagging = (): Versions | undefined => {
    const versions = versionsOf(pair);
    if (!versions || versions.strangers.length > 0) return undefined;
    return answers.history.alike(map.resource, versions.named, versions.present) ? undefined : versions;
  };
  if (observations.failed().includes(MAP_TAG)) return;
  const present = lagging()?.present;
  const until = performance.now() + clock.timeoutMs;
  for (let pause = 5; lagging() && performance.now() < until; pause = Math.min(2 * pause, SLOWEST_POLL_MS)) {
    await follower.waitForEvent(pause);
    await follower.refresh([advertisement, map]);
  }
  const late = lagging();
  if (!late || late.present !== present || advertisement.cachedFor(clock.timeoutMs, context)) return;
  expect
    .about(advertisement.resource.id)
    .of(late.answer, MAP_TAG)
    .fail({
      message: `${clock.timeoutText} after ${show(map.resource.id)} changed, the answer still names an earlier version of it`,
      expected: show(late.present),
      actual: show(late.named),
      path: '/meta/dependent-vtags',
    });
}
