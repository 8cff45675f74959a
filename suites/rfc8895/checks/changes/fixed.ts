// Fixed changes, a trigger and watching, on any carrier.
import type { Content, Context, Follower, Resource } from '../../../../harness/index.ts';
import { allThatCanBeHad, member, NotExercised, stringsIn, Untested } from '../../../../harness/index.ts';
import type { MapResource } from '../../../rfc7285/index.ts';
import { costSourcesOn, DrivenMap, isCosts, mapFor, playEdits, workingState } from '../../../rfc7285/index.ts';
import { type Substream, substreamFor } from '../shared/services.ts';
import { type Carrier, substreamsDecidedBy } from './carrier.ts';
import { scriptFor, substreamsFor } from './script.ts';

/** Each copy that falls behind costs a whole wait. */
const MOST_FAILED_ROUNDS = 4;
/** A constraint on a larger number would be a test of the server's parser. */
const LARGEST_BOUND = 2 ** 31;

/** A bound that cuts through the middle of the costs of an answer. */
function middleCostOf(answer: Content): number {
  const values = isCosts(answer) ? answer.costs.entries().map(({ value }) => value) : [];
  const usable = values.filter((value) => Math.abs(value) < LARGEST_BOUND).sort((a, b) => a - b);
  return Math.round(usable[usable.length >> 1] || 0);
}

/** Every resource of the service, with inputs from the server's own data. */
async function everythingOf<Role>(carrier: Carrier<Role>, service: Resource, context: Context): Promise<Substream[]> {
  const all = await allThatCanBeHad(carrier.usableBy(service), async (resource) => {
    const { input } = await substreamFor(resource, context);
    const bound = input && middleCostOf(await context.data.sample(resource, input));
    const small = ((await mapFor(resource, context.data))?.groups.size ?? 0) <= 100;
    const pids = small ? [] : stringsIn(member(input, 'pids', 'srcs') ?? member(input, 'pids'));
    return substreamsFor(resource, input, { pids, endpoints: [] }, bound);
  });
  if (all.length === 0) throw new Untested(`No resource of ${service.id} can be followed.`);
  return all.flat();
}

/** Drives the fixed series of changes to one network map, and judges the copies after each. */
export async function playScript<Role>(
  carrier: Carrier<Role>,
  service: Resource,
  map: MapResource,
  context: Context,
): Promise<void> {
  const samples = await substreamsDecidedBy(map, carrier.usableBy(service), context);
  if (samples.length === 0)
    throw new NotExercised(`No resource of ${service.id} that depends on ${map.id} can be followed.`);
  const state = await workingState(map, context);
  const script = scriptFor(state, context.random.word(6));
  const clients = carrier.clients(service, context);
  const { follower } = clients;
  const sources = costSourcesOn(map).filter(({ type }, _, all) => type.mode === all[0]?.type.mode);
  const driven = new DrivenMap(map, sources, follower, context);
  const start = await driven.startFrom([script.start, state]);
  await clients.subscribe(samples.flatMap(({ resource, input }) => substreamsFor(resource, input, script)));
  let failedRounds = 0;
  const refused = await playEdits(driven, [start], script.edits, context, async () => {
    const before = follower.followed.length;
    await clients.judge();
    if (follower.followed.length < before) failedRounds++;
    return failedRounds < MOST_FAILED_ROUNDS;
  });
  context.tally.counts.dropped += refused;
  await clients.finish();
}

/** Follows every resource of the service while `changes` runs, which calls `judge` after each change. */
export async function followWhile<Role>(
  carrier: Carrier<Role>,
  service: Resource,
  context: Context,
  changes: (follower: Follower<Role>, judge: () => Promise<boolean>) => Promise<void>,
): Promise<void> {
  const clients = carrier.clients(service, context);
  await clients.subscribe(await everythingOf(carrier, service, context));
  await changes(clients.follower, async () => {
    await clients.judge();
    return !clients.failed;
  });
  await clients.finish();
}
