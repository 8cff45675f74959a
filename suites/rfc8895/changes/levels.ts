import { playEdits, pullTrigger, watch } from '../../../harness/changes/playing.ts';
import { costSourcesOn } from '../../../harness/changes/reading.ts';
import { workingState } from '../../../harness/changes/working-state.ts';
import { check, type Description } from '../../../harness/checks/check.ts';
import type { Context } from '../../../harness/checks/context.ts';
import { each, expanded } from '../../../harness/checks/scopes.ts';
import { Driven } from '../../../harness/following/driven.ts';
import { member, stringsIn } from '../../../harness/json/values.ts';
import type { Resource } from '../../../harness/site/resource.ts';
import type { Site } from '../../../harness/site/site.ts';
import { Moot, Untested, unlessUntested } from '../../../harness/verdicts/outcomes.ts';
import { baseline } from '../baseline.ts';
import { controlled } from '../control/shared.ts';
import { listedBy, type Service, type Wish, wishFor } from '../services.ts';
import { ALL_CHANGE_RULES, Audience, usableBy } from './audience.ts';
import { CURRENT } from './blame.ts';
import { SCRIPT_LENGTH, scriptFor, wishesFor } from './script.ts';

const expects =
  'After each change, copies equal to fresh answers: in two streams, in another update stream, with patches declined, and from a tag.';
const common = { expects, also: ALL_CHANGE_RULES, streams: 3 } satisfies Partial<Description>;
/** Each copy that falls behind costs a whole wait. */
const MOST_FAILED_ROUNDS = 4;
/** A constraint on a larger number would be a test of the server's parser. */
const LARGEST_BOUND = 2 ** 31;

/** The network maps whose state decides what a resource answers. Endpoint costs are taken to follow the default one. */
export function mapsDeciding(resource: Resource, site: Site): Resource<'network-map'>[] {
  const named = [
    resource.id,
    ...resource.uses,
    ...resource.properties.map((property) => property.replace(/\.pid$/, '')),
  ];
  const maps = site.all('network-map').filter(({ id }) => named.includes(id));
  return maps.length === 0 && site.defaultMap ? [site.defaultMap] : maps;
}

export function mapsOf(service: Service, site: Site): Resource<'network-map'>[] {
  return [...new Set(listedBy(service, site).flatMap((resource) => mapsDeciding(resource, site)))];
}

/** Every resource of the stream, with inputs from the server's own data. A constraint cuts through the middle of its costs. */
async function everythingOf(service: Service, context: Context): Promise<Wish[]> {
  const wishes = usableBy(service, context).map(async (resource) => {
    const { input } = await wishFor(resource, context);
    const answer = await context.data.sample(resource, input);
    const values =
      input && answer.form === 'costs'
        ? answer.costs
            .entries()
            .map(({ value }) => value)
            .filter((value) => Math.abs(value) < LARGEST_BOUND)
            .sort((a, b) => a - b)
        : [];
    const small = ((await context.samples.mapFor(resource, context.data))?.groups.size ?? 0) <= 100;
    const pids = small ? [] : stringsIn(member(input, 'pids', 'srcs') ?? member(input, 'pids'));
    return wishesFor(resource, input, { pids, endpoints: [] }, Math.round(values[values.length >> 1] || 0));
  });
  const all = (await Promise.all(wishes.map((wish) => unlessUntested(() => wish)))).flatMap((list) => list ?? []);
  if (all.length === 0) throw new Untested(`No resource of ${service.id} can be followed.`);
  return all;
}

/** Whatever needs a stream of its own is done before this check takes the room for its streams. */
export async function prerequisites(service: Service, context: Context): Promise<void> {
  await baseline(service, context);
  await unlessUntested(() => controlled(service, context));
  await Promise.all(context.site.all('update-stream').map((other) => unlessUntested(() => baseline(other, context))));
}

/** Unlike `wishFor`, this fetches no full map, which may be large and about to be replaced. */
export async function inputFor(resource: Resource, context: Context): Promise<Wish> {
  return resource.is('network-map', 'cost-map') ? { resource } : wishFor(resource, context);
}

export const changeChecks = [
  check(
    CURRENT,
    expanded(each.updateStream, (service, site): (Resource<'network-map'> | undefined)[] =>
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
      if (!map) throw new Moot('There is no network map to change.');
      const { site, random, ledger } = context;
      // A second network map would show the same fault again, at the cost of another wait.
      if (ledger.failureAmong([CURRENT], [service.id])) return;
      const resources = usableBy(service, context).filter((resource) => mapsDeciding(resource, site).includes(map));
      const samples = (
        await Promise.all(resources.map((resource) => unlessUntested(() => inputFor(resource, context))))
      ).flatMap((wish) => wish ?? []);
      if (samples.length === 0)
        throw new Moot(`No resource of ${service.id} that depends on ${map.id} can be followed.`);
      const state = await workingState(map, context);
      const script = scriptFor(state, random.word(6));
      const audience = new Audience(service, context);
      const driven = new Driven(
        map,
        costSourcesOn(map, site).filter(({ type }, _, all) => type.mode === all[0]?.type.mode),
        audience.follower,
        context,
      );
      const start = await driven.startFrom([script.start, state]);
      await audience.gather(samples.flatMap(({ resource, input }) => wishesFor(resource, input, script)));
      let failedRounds = 0;
      await playEdits(driven, [start], script.edits, context, async () => {
        const before = audience.follower.followed.length;
        await audience.judge();
        if (audience.follower.followed.length < before) failedRounds++;
        return failedRounds < MOST_FAILED_ROUNDS;
      });
      await audience.returnWithOlderTag();
    },
  ),

  check(
    CURRENT,
    each.updateStream,
    {
      ...common,
      sends: 'With a trigger: calls to it, while streams follow every resource.',
      phase: 'alone',
      enabled: ({ trigger }) => trigger !== undefined,
      needs: prerequisites,
    },
    async (service, context) => {
      const audience = new Audience(service, context);
      await audience.gather(await everythingOf(service, context));
      await pullTrigger(audience.follower, context, 1 / context.site.all('update-stream').length, async () => {
        await audience.judge();
        return !audience.referee.failed;
      });
      await audience.returnWithOlderTag();
    },
  ),

  check(
    CURRENT,
    each.updateStream,
    {
      ...common,
      sends: 'With --watch: nothing, while streams follow every resource.',
      enabled: ({ watchMs }) => watchMs > 0,
      needs: prerequisites,
    },
    async (service, context) => {
      const audience = new Audience(service, context);
      await audience.gather(await everythingOf(service, context));
      await watch(audience.follower, context, async () => {
        await audience.judge();
        return !audience.referee.failed;
      });
      await audience.returnWithOlderTag();
    },
  ),
];
