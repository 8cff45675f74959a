import type { Edit } from '../../harness/changes/edits.ts';
import { Model } from '../../harness/changes/model.ts';
import { playEdits, pullTrigger, watch } from '../../harness/changes/playing.ts';
import type { MapState } from '../../harness/changes/state.ts';
import { workingState } from '../../harness/changes/working-state.ts';
import { check } from '../../harness/checks/check.ts';
import type { Context } from '../../harness/checks/context.ts';
import { each } from '../../harness/checks/scopes.ts';
import { Driven } from '../../harness/following/driven.ts';
import { Follower } from '../../harness/following/follower.ts';
import { Tally } from '../../harness/fuzz/tally.ts';
import { pointer, show } from '../../harness/json/values.ts';
import { accessOf } from '../../harness/options.ts';
import { rediscover } from '../../harness/site/discovery.ts';
import type { Resource } from '../../harness/site/resource.ts';
import { NEEDS_CHANGE } from '../../requirements/requirement.ts';

const TAG = 'rfc7285/6.3/tag-follows-content';
const STABLE_IDS = 'rfc7285/9.1.1/stable-ids';
const expects = 'No tag with two different contents.';

/** What to tell a user about a rule that only a change of data could have shown. */
export function adviceFor({ options, changer }: Context): string {
  const access = accessOf(options);
  if (access === 'read-only') return NEEDS_CHANGE.reason;
  if (access === 'driver') return "None of our changes brought it into play: the server's updates took another form.";
  return `${changer.shown ? 'No change that we saw brought it into play' : 'We saw no change'}: use --driver or --driver-cmd.`;
}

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
  for (const map of [...context.site.all('network-map'), ...context.site.all('cost-map').slice(0, 1)])
    follower.question(map);
  const next = async (): Promise<boolean> => {
    context.changer.shown ||= follower.questions.some(({ changed }) => changed);
    follower.markQuiet();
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
    each.networkMap,
    {
      sends: 'With a driver: states in which prefixes are added and moved, and a PID is added, renamed and removed.',
      expects,
      also: [STABLE_IDS],
      phase: 'alone',
      enabled: ({ driver }) => driver !== undefined,
    },
    async (map, context) => {
      const follower = new Follower(context);
      const driven = new Driven(map, [], follower, context);
      const start = await driven.startFrom([await workingState(map, context)]);
      follower.markQuiet();
      const edits = mapEdits(start, context.random.word(6));
      const refused = await playEdits(driven, [start], edits, context, async () => {
        follower.markQuiet();
        return true;
      });
      if (refused > 0) context.expect.moot('The driver takes none of our changes to a network map.');
    },
  ),

  check(
    TAG,
    each.server,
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
    each.server,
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
    each.server,
    {
      sends: 'After the data has changed, a GET to each IRD again.',
      expects: 'The same ID for each resource as before.',
      also: [TAG],
      phase: 'last',
    },
    async (site, context) => {
      const { expect, changer, answers, ledger } = context;
      for (const rule of [TAG, STABLE_IDS] as const)
        if (ledger.account(rule).feeders.blocked.size === 0) expect.rule(rule).moot(adviceFor(context));
      if (!changer.shown && !answers.history.sawChange) return;
      const now = await rediscover(context.options, context.client);
      for (const resource of site.resources) {
        if (now.find(resource.id)) {
          expect.about(resource.id).pass();
          continue;
        }
        // A resource can also be retired, so a lost ID counts only if a new one has taken its place.
        const newcomers = now.resources.filter(({ id }) => !site.find(id));
        const heir =
          newcomers.find((other) => roleOf(other) === roleOf(resource)) ??
          newcomers.find((other) => other.kind === resource.kind && show(other.costTypes) === show(resource.costTypes));
        if (!heir) continue;
        const message = `after a change of data, this resource is listed as ${show(heir.id)}`;
        expect
          .about(resource.id)
          .of(heir)
          .fail({ message, expected: show(resource.id), actual: show(heir.id), path: pointer(heir.path) });
      }
    },
  ),
];
