import type { Context, Resource } from '../../../harness/index.ts';
import { check, eachOf, Follower, pointer, rediscover, show, Tally, theServer } from '../../../harness/index.ts';
import type { MapState } from '../../../schemas/state.ts';
import { changerOf } from '../changes/changer.ts';
import { DrivenMap } from '../changes/driven-map.ts';
import type { Edit } from '../changes/edits.ts';
import { Model } from '../changes/model.ts';
import { adviceFor, playEdits, pullTrigger, watch } from '../changes/playing.ts';
import { workingState } from '../changes/working-state.ts';
import { costTypesOf } from '../resources/capabilities.ts';
import { costMap } from '../resources/cost-map.ts';
import { networkMap } from '../resources/network-map.ts';

const TAG = 'rfc7285/6.3/tag-follows-content';
const STABLE_IDS = 'rfc7285/9.1.1/stable-ids';
const expects = 'No tag with two different contents.';

/** Changes that a careless tag would miss: the same prefixes in other PIDs, and the same PIDs under other names. */
function mapEdits(state: MapState, word: string): Edit[] {
  const model = new Model(state);
  const [a = '', pid] = [[...model.pids.keys()][0], `t-${word}`];
  return model.families.flatMap((family): Edit[] => {
    const [first = '', second = ''] = model.sparePrefixes(family, 2, 20);
    return [
      { kind: 'add prefixes', pid: a, family, prefixes: [first], at: 0 },
      { kind: 'add a PID', pid, family, prefixes: [second] },
      { kind: 'move prefixes', pid: a, to: pid, family, prefixes: [first] },
      { kind: 'rename a PID', pid, to: `u-${word}` },
      { kind: 'remove a PID', pid: `u-${word}` },
    ];
  });
}

/** Follows the maps by GET alone. The harness remembers each tag that it sees. */
async function followingMaps(context: Context): Promise<[Follower, () => Promise<boolean>]> {
  const follower = new Follower(context);
  for (const map of [...context.site.all(networkMap), ...context.site.all(costMap).slice(0, 1)]) follower.query(map);
  const next = async (): Promise<boolean> => {
    changerOf(context).shown ||= follower.queries.some(({ changed }) => changed);
    follower.startNextRound();
    return true;
  };
  await follower.refresh();
  await next();
  return [follower, next];
}

/** What a resource is, apart from its ID. */
function roleOf({ mediaType, accepts, location }: Resource): string {
  return JSON.stringify([mediaType, accepts, String(location)]);
}

export const changeChecks = [
  check(
    TAG,
    eachOf(networkMap),
    {
      sends: 'With a driver: states in which prefixes are added and moved, and a PID is added, renamed and removed.',
      expects,
      also: [STABLE_IDS],
      phase: 'alone',
      enabled: ({ driver }) => driver !== undefined,
    },
    async (map, context) => {
      const follower = new Follower(context);
      const driven = new DrivenMap(map, [], follower, context);
      const start = await driven.startFrom([await workingState(map, context)]);
      follower.startNextRound();
      const edits = mapEdits(start, context.random.word(6));
      const refused = await playEdits(driven, [start], edits, context, async () => {
        follower.startNextRound();
        return true;
      });
      if (refused > 0) context.expect.notExercised('The driver takes none of our changes to a network map.');
    },
  ),

  check(
    TAG,
    theServer,
    {
      sends: 'With a trigger: calls to it, and a GET to each network map after each.',
      expects,
      also: [STABLE_IDS],
      phase: 'alone',
      enabled: ({ trigger }) => trigger !== undefined,
    },
    async (_, context) => {
      if (context.answers.history.sawChange) return;
      const [follower, next] = await followingMaps(context);
      await pullTrigger(follower, { ...context, options: { ...context.options, fuzzRuns: 0 } }, 0, next);
    },
  ),

  check(
    TAG,
    theServer,
    {
      sends: 'With --watch: a GET to each network map now and then.',
      expects,
      also: [STABLE_IDS],
      // It watches at the same time as the checks on streams do.
      streams: 0,
      enabled: ({ watchMs }) => watchMs > 0,
    },
    async (_, context) => {
      const [follower, next] = await followingMaps(context);
      await watch(follower, { ...context, tally: new Tally() }, next);
    },
  ),

  check(
    STABLE_IDS,
    theServer,
    {
      sends: 'After the data has changed, a GET to each IRD again.',
      expects: 'The same ID for each resource as before.',
      also: [TAG],
      phase: 'last',
    },
    async (site, context) => {
      const { expect, answers, observations } = context;
      const changer = changerOf(context);
      for (const rule of [TAG, STABLE_IDS] as const)
        if (observations.of(rule).indirect.blocked.size === 0) expect.rule(rule).notExercised(adviceFor(context));
      if (!changer.shown && !answers.history.sawChange) return;
      const now = await rediscover(site, context.options, context.client);
      for (const resource of site.resources) {
        const same = now.find(resource.id);
        if (same) {
          expect.about(resource.id).of(same).pass();
          continue;
        }
        // A resource can also be retired, so a lost ID counts only if a new one has taken its place.
        const newcomers = now.resources.filter(({ id }) => !site.find(id));
        const successor =
          newcomers.find((other) => roleOf(other) === roleOf(resource)) ??
          newcomers.find(
            (other) => other.kind === resource.kind && show(costTypesOf(other)) === show(costTypesOf(resource)),
          );
        if (!successor) continue;
        const message = `after a change of data, this resource is listed as ${show(successor.id)}`;
        expect
          .about(resource.id)
          .of(successor)
          .fail({ message, expected: show(resource.id), actual: show(successor.id), path: pointer(successor.path) });
      }
    },
  ),
];
