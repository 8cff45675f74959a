import {
  type Context,
  check,
  type Description,
  eachOf,
  expanded,
  member,
  NotExercised,
  type Resource,
  type Site,
  stringsIn,
  Untested,
  unlessUntested,
} from '../../../../harness/index.ts';
import {
  costSourcesOn,
  DrivenMap,
  defaultMapOf,
  isCosts,
  type MapResource,
  mapFor,
  mapsBehind,
  networkMap,
  playEdits,
  pullTrigger,
  watch,
  workingState,
} from '../../../rfc7285/index.ts';
import { isFullMap, updateStream } from '../../resources/update-stream.ts';
import { controlled } from '../control/steps.ts';
import { withData } from '../shared/baseline.ts';
import { listedBy, type Substream, substreamFor } from '../shared/services.ts';
import { CURRENT } from './copy-judge.ts';
import { SCRIPT_LENGTH, scriptFor, substreamsFor } from './script.ts';
import { ALL_CHANGE_RULES, Subscribers, usableBy } from './subscribers.ts';

const expects =
  'After each change, copies equal to fresh answers: in two streams, in another update stream, with patches declined, and from a tag.';
const common = { expects, also: ALL_CHANGE_RULES, streams: 3 } satisfies Partial<Description>;
/** Each copy that falls behind costs a whole wait. */
const MOST_FAILED_ROUNDS = 4;
/** A constraint on a larger number would be a test of the server's parser. */
const LARGEST_BOUND = 2 ** 31;

/** The network maps whose state decides what a resource answers. Endpoint costs are taken to follow the default one. */
export function mapsDeciding(resource: Resource, site: Site): MapResource[] {
  const maps = [resource.as(networkMap) ?? mapsBehind(resource)].flat();
  return maps.length > 0 ? maps : [defaultMapOf(site) ?? []].flat();
}

export function mapsOf(service: Resource, site: Site): MapResource[] {
  return [...new Set(listedBy(service, site).flatMap((resource) => mapsDeciding(resource, site)))];
}

/** Every resource of the stream, with inputs from the server's own data. A constraint cuts through the middle of its costs. */
async function everythingOf(service: Resource, context: Context): Promise<Substream[]> {
  const substreams = usableBy(service, context).map(async (resource) => {
    const { input } = await substreamFor(resource, context);
    const answer = await context.data.sample(resource, input);
    const values =
      input && isCosts(answer)
        ? answer.costs
            .entries()
            .map(({ value }) => value)
            .filter((value) => Math.abs(value) < LARGEST_BOUND)
            .sort((a, b) => a - b)
        : [];
    const small = ((await mapFor(resource, context.data))?.groups.size ?? 0) <= 100;
    const pids = small ? [] : stringsIn(member(input, 'pids', 'srcs') ?? member(input, 'pids'));
    return substreamsFor(resource, input, { pids, endpoints: [] }, Math.round(values[values.length >> 1] || 0));
  });
  const all = (await Promise.all(substreams.map((substream) => unlessUntested(() => substream)))).flatMap(
    (list) => list ?? [],
  );
  if (all.length === 0) throw new Untested(`No resource of ${service.id} can be followed.`);
  return all;
}

/** Whatever needs a stream of its own is done before this check takes the room for its streams. */
export async function prerequisites(service: Resource, context: Context): Promise<void> {
  await withData(service, context);
  await unlessUntested(() => controlled(service, context));
  await Promise.all(context.site.all(updateStream).map((other) => unlessUntested(() => withData(other, context))));
}

/** Unlike `substreamFor`, this fetches no full map, which may be large and about to be replaced. */
export async function inputFor(resource: Resource, context: Context): Promise<Substream> {
  return isFullMap(resource) ? { resource } : substreamFor(resource, context);
}

export const changeChecks = [
  check(
    CURRENT,
    expanded(eachOf(updateStream), (service, site): (MapResource | undefined)[] =>
      mapsOf(service, site).length > 0 ? mapsOf(service, site) : [undefined],
    ),
    {
      ...common,
      sends: `With a driver: a fixed series of ${SCRIPT_LENGTH} changes, of every kind, to the costs, prefixes and PIDs of each network map.`,
      phase: 'alone',
      enabled: ({ driver }) => driver !== undefined,
      needs: ([service], context) => prerequisites(service, context),
    },
    async ([service, map], context) => {
      if (!map) throw new NotExercised('There is no network map to change.');
      const { site, random, observations } = context;
      // A second network map would show the same fault again, at the cost of another wait.
      if (observations.failureAmong([CURRENT], [service.id])) return;
      const resources = usableBy(service, context).filter((resource) => mapsDeciding(resource, site).includes(map));
      const samples = (
        await Promise.all(resources.map((resource) => unlessUntested(() => inputFor(resource, context))))
      ).flatMap((substream) => substream ?? []);
      if (samples.length === 0)
        throw new NotExercised(`No resource of ${service.id} that depends on ${map.id} can be followed.`);
      const state = await workingState(map, context);
      const script = scriptFor(state, random.word(6));
      const subscribers = new Subscribers(service, context);
      const driven = new DrivenMap(
        map,
        costSourcesOn(map, site).filter(({ type }, _, all) => type.mode === all[0]?.type.mode),
        subscribers.follower,
        context,
      );
      const start = await driven.startFrom([script.start, state]);
      await subscribers.subscribe(samples.flatMap(({ resource, input }) => substreamsFor(resource, input, script)));
      let failedRounds = 0;
      context.tally.counts.dropped += await playEdits(driven, [start], script.edits, context, async () => {
        const before = subscribers.follower.followed.length;
        await subscribers.judge();
        if (subscribers.follower.followed.length < before) failedRounds++;
        return failedRounds < MOST_FAILED_ROUNDS;
      });
      await subscribers.returnWithOlderTag();
    },
  ),

  check(
    CURRENT,
    eachOf(updateStream),
    {
      ...common,
      sends: 'With a trigger: calls to it, while streams follow every resource.',
      phase: 'alone',
      enabled: ({ trigger }) => trigger !== undefined,
      needs: prerequisites,
    },
    async (service, context) => {
      const subscribers = new Subscribers(service, context);
      await subscribers.subscribe(await everythingOf(service, context));
      await pullTrigger(subscribers.follower, context, 1 / context.site.all(updateStream).length, async () => {
        await subscribers.judge();
        return !subscribers.copyJudge.failed;
      });
      await subscribers.returnWithOlderTag();
    },
  ),

  check(
    CURRENT,
    eachOf(updateStream),
    {
      ...common,
      sends: 'With --watch: nothing, while streams follow every resource.',
      enabled: ({ watchMs }) => watchMs > 0,
      needs: prerequisites,
    },
    async (service, context) => {
      const subscribers = new Subscribers(service, context);
      await subscribers.subscribe(await everythingOf(service, context));
      await watch(subscribers.follower, context, async () => {
        await subscribers.judge();
        return !subscribers.copyJudge.failed;
      });
      await subscribers.returnWithOlderTag();
    },
  ),
];
