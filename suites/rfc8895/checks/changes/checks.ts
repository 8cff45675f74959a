import type { Content, Context, Description, Follower, Resource } from '../../../../harness/index.ts';
import {
  allThatCanBeHad,
  check,
  eachOf,
  expanded,
  member,
  NotExercised,
  orOnce,
  stringsIn,
  Untested,
  unlessUntested,
} from '../../../../harness/index.ts';
import type { MapResource } from '../../../rfc7285/index.ts';
import {
  costSourcesOn,
  DrivenMap,
  defaultMapOf,
  isCosts,
  mapFor,
  mapsBehind,
  networkMap,
  playEdits,
  pullTrigger,
  watch,
  workingState,
} from '../../../rfc7285/index.ts';
import { isFullMap, updateStream } from '../../resources/update-stream.ts';
import { ADD, controlled } from '../control/steps.ts';
import { withData } from '../shared/first-stream.ts';
import { listedBy, type Substream, substreamFor } from '../shared/services.ts';
import { CURRENT, type Role } from './copy-judge.ts';
import { SCRIPT_LENGTH, scriptFor, substreamsFor } from './script.ts';
import { ALL_CHANGE_RULES, Subscribers, usableBy } from './subscribers.ts';

const expects =
  'After each change, copies equal to fresh answers: in two streams, in another update stream, with patches declined, and from a tag.';
const common = { expects, also: [...ALL_CHANGE_RULES, ADD], streams: 3 } satisfies Partial<Description>;
/** Each copy that falls behind costs a whole wait. */
const MOST_FAILED_ROUNDS = 4;
/** A constraint on a larger number would be a test of the server's parser. */
const LARGEST_BOUND = 2 ** 31;

/** The network maps whose state decides what a resource answers. Endpoint costs are taken to follow the default one. */
function mapsDeciding(resource: Resource): MapResource[] {
  const maps = [resource.as(networkMap) ?? mapsBehind(resource)].flat();
  return maps.length > 0 ? maps : [defaultMapOf(resource.site) ?? []].flat();
}

export function mapsOf(service: Resource): MapResource[] {
  return [...new Set(listedBy(service).flatMap((resource) => mapsDeciding(resource)))];
}

/** A bound that cuts through the middle of the costs of an answer. */
function middleCostOf(answer: Content): number {
  const values = isCosts(answer) ? answer.costs.entries().map(({ value }) => value) : [];
  const usable = values.filter((value) => Math.abs(value) < LARGEST_BOUND).sort((a, b) => a - b);
  return Math.round(usable[usable.length >> 1] || 0);
}

/** Every resource of the stream, with inputs from the server's own data. */
async function everythingOf(service: Resource, context: Context): Promise<Substream[]> {
  const all = await allThatCanBeHad(usableBy(service), async (resource) => {
    const { input } = await substreamFor(resource, context);
    const bound = input && middleCostOf(await context.data.sample(resource, input));
    const small = ((await mapFor(resource, context.data))?.groups.size ?? 0) <= 100;
    const pids = small ? [] : stringsIn(member(input, 'pids', 'srcs') ?? member(input, 'pids'));
    return substreamsFor(resource, input, { pids, endpoints: [] }, bound);
  });
  if (all.length === 0) throw new Untested(`No resource of ${service.id} can be followed.`);
  return all.flat();
}

/** Whatever needs a stream of its own is done before this check takes the room for its streams. */
export async function prerequisites(service: Resource, context: Context): Promise<void> {
  await withData(service, context);
  await unlessUntested(() => controlled(service, context));
  await Promise.all(context.site.all(updateStream).map((other) => unlessUntested(() => withData(other, context))));
}

/** A substream for each resource whose answers the map decides. It fetches no full map, which is about to be replaced. */
export function substreamsDecidedBy(map: MapResource, service: Resource, context: Context): Promise<Substream[]> {
  const resources = usableBy(service).filter((resource) => mapsDeciding(resource).includes(map));
  return allThatCanBeHad(resources, async (resource) =>
    isFullMap(resource) ? { resource } : substreamFor(resource, context),
  );
}

async function playScript(service: Resource, map: MapResource, context: Context): Promise<void> {
  const samples = await substreamsDecidedBy(map, service, context);
  if (samples.length === 0)
    throw new NotExercised(`No resource of ${service.id} that depends on ${map.id} can be followed.`);
  const state = await workingState(map, context);
  const script = scriptFor(state, context.random.word(6));
  const subscribers = new Subscribers(service, context);
  const { follower } = subscribers;
  const sources = costSourcesOn(map).filter(({ type }, _, all) => type.mode === all[0]?.type.mode);
  const driven = new DrivenMap(map, sources, follower, context);
  const start = await driven.startFrom([script.start, state]);
  await subscribers.subscribe(samples.flatMap(({ resource, input }) => substreamsFor(resource, input, script)));
  let failedRounds = 0;
  const refused = await playEdits(driven, [start], script.edits, context, async () => {
    const before = follower.followed.length;
    await subscribers.judge();
    if (follower.followed.length < before) failedRounds++;
    return failedRounds < MOST_FAILED_ROUNDS;
  });
  context.tally.counts.dropped += refused;
  await subscribers.returnWithOlderTag();
}

/** Follows every resource of the stream while `changes` runs, which calls `judge` after each change. */
async function followWhile(
  service: Resource,
  context: Context,
  changes: (follower: Follower<Role>, judge: () => Promise<boolean>) => Promise<void>,
): Promise<void> {
  const subscribers = new Subscribers(service, context);
  await subscribers.subscribe(await everythingOf(service, context));
  await changes(subscribers.follower, async () => {
    await subscribers.judge();
    return !subscribers.copyJudge.failed;
  });
  await subscribers.returnWithOlderTag();
}

export const changeChecks = [
  check(
    CURRENT,
    expanded(eachOf(updateStream), (service) => orOnce(mapsOf(service))),
    {
      ...common,
      sends: `With a driver: a fixed series of ${SCRIPT_LENGTH} changes, of every kind, to the costs, prefixes and PIDs of each network map.`,
      phase: 'alone',
      enabled: ({ driver }) => driver !== undefined,
      needs: ([service], context) => prerequisites(service, context),
    },
    async ([service, map], context) => {
      if (!map) throw new NotExercised('There is no network map to change.');
      // A second network map would show the same fault again, at the cost of another wait.
      if (!context.observations.failureAmong([CURRENT], [service.id])) await playScript(service, map, context);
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
    (service, context) => {
      const share = 1 / context.site.all(updateStream).length;
      return followWhile(service, context, (follower, judge) => pullTrigger(follower, context, share, judge));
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
    (service, context) => followWhile(service, context, (follower, judge) => watch(follower, context, judge)),
  ),
];
