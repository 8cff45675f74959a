import type { Description } from '../../../../harness/index.ts';
import { check, eachOf, expanded, fuzzing, NotExercised, orOnce } from '../../../../harness/index.ts';
import { pullTrigger, watch } from '../../../rfc7285/index.ts';
import { updateStream } from '../../resources/update-stream.ts';
import { ADD } from '../control/steps.ts';
import { FULL_REPLACEMENT } from '../shared/services.ts';
import { mapsOf } from './carrier.ts';
import { CURRENT } from './copy-judge.ts';
import { followWhile, playScript } from './fixed.ts';
import { patchConsistency } from './generated.ts';
import { SCRIPT_LENGTH } from './script.ts';
import { SERIES_SCHEMA } from './series.ts';
import { prerequisites, streams } from './streams.ts';
import { ALL_CHANGE_RULES } from './subscribers.ts';

const PROPERTY = 'patch consistency';
const expects =
  'After each change, copies equal to fresh answers: in two streams, in another update stream, with patches declined, and from a tag.';
const common = { expects, also: [...ALL_CHANGE_RULES, ADD], streams: 3 } satisfies Partial<Description>;

export const changeChecks = [
  check(
    CURRENT,
    expanded(eachOf(updateStream), (service) => orOnce(mapsOf(service))),
    {
      ...common,
      sends: `With a driver: a fixed series of up to ${SCRIPT_LENGTH} changes, of every kind, to the costs, prefixes and PIDs of each network map.`,
      phase: 'alone',
      enabled: ({ driver }) => driver !== undefined,
      needs: ([service], context) => prerequisites(service, context),
    },
    async ([service, map], context) => {
      if (!map) throw new NotExercised('There is no network map to change.');
      // A second network map would show the same fault again, at the cost of another wait.
      if (!context.observations.failureAmong([CURRENT], [service.id])) await playScript(streams, service, map, context);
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
      return followWhile(streams, service, context, (follower, judge) => pullTrigger(follower, context, share, judge));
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
    (service, context) => followWhile(streams, service, context, (follower, judge) => watch(follower, context, judge)),
  ),
  check(
    CURRENT,
    eachOf(updateStream),
    {
      sends:
        'With a driver: generated series of changes, with awkward names and values, and some with no wait between them.',
      expects:
        'After each, that the state, a fresh answer, the patched copy, a copy of full replacements and a stream that joined midway all agree.',
      also: [...ALL_CHANGE_RULES, FULL_REPLACEMENT, 'rfc7285/6.3/tag-follows-content'],
      phase: 'alone',
      enabled: (options) => fuzzing(options) && options.driver !== undefined,
      property: { name: PROPERTY, schema: SERIES_SCHEMA, needsDriver: true },
      needs: prerequisites,
    },
    (service, context) => patchConsistency(PROPERTY, streams, service, context, 3),
  ),
];
