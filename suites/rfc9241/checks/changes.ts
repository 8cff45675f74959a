// The harness remembers each tag of a whole advertisement. These checks let it see more than one.
import type { Context } from '../../../harness/index.ts';
import { allThatCanBeHad, check, Follower, NotExercised, narrowed, Tally, theServer } from '../../../harness/index.ts';
import type { MapState } from '../../../schemas/state.ts';
import {
  adviceFor,
  changerOf,
  DrivenMap,
  defaultMapOf,
  type Edit,
  Model,
  mapsBehind,
  networkMap,
  playEdits,
  pullTrigger,
  watch,
  workingState,
} from '../../rfc7285/index.ts';
import { MAP_TAG } from '../messages/advertisement.ts';
import { TAG_FOLLOWS } from '../resources/advertisement.ts';
import { ADVERTISEMENTS, eachAdvertisement } from '../resources/filtered-advertisement.ts';
import { awaitPresentTag, judgePids, type Pair, pairsIn } from './changed-pids.ts';
import { KNOWN_PIDS } from './dependencies.ts';
import { sourceOf } from './whole.ts';

const expects = 'No tag with two different contents.';
const expectsWithPids = `${expects} Only PIDs of the version of the network map that an answer names.`;

const withAdvertisements = narrowed(
  theServer,
  eachAdvertisement.none,
  (site) => site.all(...ADVERTISEMENTS).length > 0,
);

/** Gives a follower, and what to do after each change. `judge` gets each advertisement with its network map. */
async function followingAdvertisements(
  context: Context,
  judge: (pair: Pair, follower: Follower) => Promise<void> | void = (pair) => judgePids(pair, context),
): Promise<[Follower, () => Promise<boolean>]> {
  const follower = new Follower(context);
  const sources = await allThatCanBeHad(context.site.all(...ADVERTISEMENTS), (each) => sourceOf(each, context));
  if (sources.length === 0) throw new NotExercised('No advertisement can be read whole.');
  for (const { resource, input } of sources) follower.query(resource, input);
  const pairs = pairsIn(follower);
  const next = async (): Promise<boolean> => {
    for (const pair of pairs) await judge(pair, follower);
    changerOf(context).shown ||= follower.queries.some(({ changed }) => changed);
    follower.startNextRound();
    return true;
  };
  await follower.refresh();
  follower.startNextRound();
  return [follower, next];
}

function editsOf(state: MapState, pid: string): Edit[] {
  const model = new Model(state);
  const [family = 'ipv4'] = model.families;
  const [first = ''] = model.pids.keys();
  const spare = model.sparePrefixes(family, 2, 20);
  return [
    { kind: 'add prefixes', pid: first, family, prefixes: spare.slice(0, 1), at: 0 },
    { kind: 'add a PID', pid, family, prefixes: spare.slice(1) },
    { kind: 'remove a PID', pid },
  ];
}

export const changeChecks = [
  check(
    TAG_FOLLOWS,
    eachAdvertisement,
    { sends: 'A second request for each whole advertisement. Every version that comes is remembered.', expects },
    async (each, context) => {
      const { data, expect, options } = context;
      const { resource, input } = await sourceOf(each, context);
      const { untagged } = await data.current(resource, input);
      if (untagged) throw untagged;
      await data.isUnchanged();
      expect.notExercised(
        options.driver ? 'No advertisement changed with the maps: use --trigger or --watch.' : adviceFor(context),
      );
    },
  ),

  check(
    TAG_FOLLOWS,
    withAdvertisements,
    {
      sends:
        'With a driver: a new prefix in the network map that an advertisement uses, and a PID that comes and goes.',
      expects: `${expects} An answer with PIDs names the new version of the map, and has only PIDs of it.`,
      also: [MAP_TAG, KNOWN_PIDS],
      phase: 'alone',
      enabled: ({ driver }) => driver !== undefined,
    },
    async (site, context) => {
      const [map = defaultMapOf(site)] = site.all(...ADVERTISEMENTS).flatMap(mapsBehind);
      if (!map) throw new NotExercised('There is no network map to change.');
      const ownPid = `c-${context.random.word(6)}`;
      const [follower, next] = await followingAdvertisements(context, async (pair, follower) => {
        if (pair.map.resource !== map) return;
        await awaitPresentTag(pair, follower, context);
        judgePids(pair, context, (pid) => pid === ownPid);
      });
      const driven = new DrivenMap(map, [], follower, context);
      const start = await driven.startFrom([await workingState(map, context)]);
      await next();
      await playEdits(driven, [start], editsOf(start, ownPid), context, next);
    },
  ),

  check(
    TAG_FOLLOWS,
    withAdvertisements,
    {
      sends: 'With a trigger: calls to it, and a request for each whole advertisement after each.',
      expects: expectsWithPids,
      also: [KNOWN_PIDS],
      phase: 'alone',
      enabled: ({ trigger }) => trigger !== undefined,
    },
    async (_, context) => {
      const [follower, next] = await followingAdvertisements(context);
      // The trigger may change only the maps, which must not cost a whole wait.
      for (const map of context.site.all(networkMap)) follower.query(map);
      await follower.refresh();
      await next();
      await pullTrigger(follower, { ...context, options: { ...context.options, fuzzRuns: 0 } }, 0, next);
    },
  ),

  check(
    TAG_FOLLOWS,
    withAdvertisements,
    {
      sends: 'With --watch: a request for each whole advertisement now and then.',
      expects: expectsWithPids,
      also: [KNOWN_PIDS],
      // It watches at the same time as the checks on streams do.
      streams: 0,
      enabled: ({ watchMs }) => watchMs > 0,
    },
    async (_, context) => {
      const [follower, next] = await followingAdvertisements(context);
      await watch(follower, { ...context, tally: new Tally() }, next);
    },
  ),
];
