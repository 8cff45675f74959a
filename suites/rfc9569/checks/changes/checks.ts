import type { Description, RequirementId } from '../../../../harness/index.ts';
import { check, eachOf, expanded, fuzzing, NotExercised, orOnce } from '../../../../harness/index.ts';
import { adviceFor, pullTrigger, watch } from '../../../rfc7285/index.ts';
import {
  followWhile,
  mapsOf,
  patchConsistency,
  playScript,
  SCRIPT_LENGTH,
  SERIES_SCHEMA,
} from '../../../rfc8895/index.ts';
import { tips } from '../../resources/tips.ts';
import { PATHS } from '../../views/versions.ts';
import { REOPENED } from '../../views/view.ts';
import { FEASIBILITY } from '../../views/view-client.ts';
import { GONE } from '../shared/absent-edges.ts';
import { CURRENT, NULLS } from '../shared/copy-judge.ts';
import { NEXT_RULES, OPEN_RULES } from '../shared/recommendations.ts';
import { CHANGE_RULES, STEP_RULES } from '../shared/rules.ts';
import { firstSubject } from '../shared/subjects.ts';
import { polledViews } from './polled-views.ts';
import { WALK_SCHEMA, WALKS, walkGraph } from './walks.ts';

const CONSISTENCY = 'view consistency';
const ON_CHANGE = [...CHANGE_RULES, ...STEP_RULES].filter((id) => id !== CURRENT);
const common = {
  expects:
    'That each long poll is answered, and leaves a copy equal to a fresh answer. Afterwards, a window that has moved only right, old edges as they were, and right recommendations for old tags.',
  also: [...new Set<RequirementId>([...ON_CHANGE, FEASIBILITY, GONE, REOPENED, ...OPEN_RULES, ...NEXT_RULES])],
} satisfies Partial<Description>;

export const changeChecks = [
  check(
    CURRENT,
    expanded(eachOf(tips), (service) => orOnce(mapsOf(service))),
    {
      ...common,
      sends: `With a driver: a fixed series of up to ${SCRIPT_LENGTH} changes to each network map, while polls wait on the views.`,
      phase: 'alone',
      enabled: ({ driver }) => driver !== undefined,
      needs: ([service], context) => firstSubject(service, context),
    },
    async ([service, map], context) => {
      if (!map) throw new NotExercised('There is no network map to change.');
      // A second network map would show the same fault again, at the cost of another wait.
      if (!context.observations.failureAmong([CURRENT], [service.id]))
        await playScript(polledViews, service, map, context);
    },
  ),
  check(
    CURRENT,
    eachOf(tips),
    {
      ...common,
      sends: 'With a trigger: calls to it, while polls wait on a view of every resource.',
      phase: 'alone',
      enabled: ({ trigger }) => trigger !== undefined,
      needs: firstSubject,
    },
    (service, context) => {
      const share = 1 / context.site.resources.filter(({ kind }) => kind.streamRule || kind.carrier).length;
      return followWhile(polledViews, service, context, (follower, judge) =>
        pullTrigger(follower, context, share, judge),
      );
    },
  ),
  check(
    CURRENT,
    eachOf(tips),
    {
      ...common,
      sends: 'With --watch: nothing but polls, on a view of every resource.',
      enabled: ({ watchMs }) => watchMs > 0,
      needs: firstSubject,
    },
    (service, context) =>
      followWhile(polledViews, service, context, (follower, judge) => watch(follower, context, judge)),
  ),
  check(
    CURRENT,
    eachOf(tips),
    {
      sends: 'With a driver: the generated series of changes that update streams get.',
      expects:
        'After each change, that the state, a fresh answer, the patched copy and a snapshot taken midway all agree.',
      also: ON_CHANGE,
      phase: 'alone',
      enabled: (options) => fuzzing(options) && options.driver !== undefined,
      property: { name: CONSISTENCY, schema: SERIES_SCHEMA, needsDriver: true },
      needs: firstSubject,
    },
    (service, context) => patchConsistency(CONSISTENCY, polledViews, service, context, 1),
  ),
  check(
    PATHS,
    eachOf(tips),
    {
      sends:
        'Generated walks through the last versions of a view: a snapshot, and then steps and shortcuts of any length.',
      expects: 'At each version, what the plain steps give.',
      phase: 'alone',
      enabled: fuzzing,
      property: { name: WALKS, schema: WALK_SCHEMA },
      needs: firstSubject,
    },
    walkGraph,
  ),
  check(
    CURRENT,
    eachOf(tips),
    {
      sends: 'With no driver, trigger or --watch: nothing.',
      expects: 'Nothing. A rule about change that was not seen is untested.',
      also: ON_CHANGE,
      phase: 'last',
      needs: firstSubject,
    },
    (_, context) => {
      for (const rule of [...CHANGE_RULES, ...STEP_RULES].filter((id) => id !== NULLS)) {
        if (context.observations.of(rule).indirect.blocked.size === 0)
          context.expect.rule(rule).notExercised(adviceFor(context));
      }
    },
  ),
];
