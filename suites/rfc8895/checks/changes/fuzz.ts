import type { Arbitrary } from 'fast-check';
import type { Context, FastCheck, JsonObject, RequirementId, Resource } from '../../../../harness/index.ts';
import {
  campaign,
  check,
  Dropped,
  eachOf,
  Follower,
  fuzzing,
  NotExercised,
  shrinkingBy,
  Untested,
} from '../../../../harness/index.ts';
import stateSchema from '../../../../schemas/state.schema.json' with { type: 'json' };
import type { MapState } from '../../../../schemas/state.ts';
import type { Edit, MapResource } from '../../../rfc7285/index.ts';
import {
  BOUNDS,
  costMap,
  costSourcesOn,
  costTypesOf,
  DrivenMap,
  defaultMapOf,
  editSeries,
  isSmall,
  Model,
  OPERATORS,
  playEdits,
  simplerSeries,
  spell,
  statesAlong,
  withPlainerNames,
  wordsFor,
  workingState,
} from '../../../rfc7285/index.ts';
import { updateStream } from '../../resources/update-stream.ts';
import { openerOf } from '../../streams/opener.ts';
import { FULL_REPLACEMENT, type Substream } from '../shared/services.ts';
import { mapsOf, prerequisites, substreamsDecidedBy } from './checks.ts';
import { CopyJudge, CURRENT, type Role, TIMELY } from './copy-judge.ts';
import { endpointIn, substreamsFor } from './script.ts';
import { ALL_CHANGE_RULES, mapsFirst, numbered } from './subscribers.ts';

/** All that it takes to run a series of changes again. */
interface Series {
  map: string;
  start: MapState;
  /** Changes that are made to `start` before the streams open. */
  before?: Edit[];
  edits: Edit[];
  /** After how many changes one more stream joins. */
  joinAfter: number;
  substreams: { resource: string; input?: JsonObject }[];
}

const NAME = 'patch consistency';
const FEW = 3;
/** Where the fixed script has shown one of these, a generated case still adds the smallest way to get there. */
const WORTH_A_CASE: RequirementId[] = [CURRENT, TIMELY, 'rfc8895/5.2/patch-applies', 'rfc7285/6.3/tag-follows-content'];

const edits = {
  type: 'array',
  items: { type: 'object', required: ['kind'], properties: { kind: { type: 'string' } } },
};
const schema = {
  type: 'object',
  required: ['map', 'start', 'edits', 'joinAfter', 'substreams'],
  definitions: stateSchema.definitions,
  properties: {
    map: { type: 'string' },
    start: { $ref: '#/definitions/map' },
    edits,
    before: edits,
    joinAfter: { type: 'integer' },
    substreams: {
      type: 'array',
      minItems: 1,
      items: { type: 'object', required: ['resource'], properties: { resource: { type: 'string' } } },
    },
  },
};

/** A substream whose input is about what the changes touch. */
function extraSubstream(fc: FastCheck, samples: Substream[], start: MapState, edits: Edit[]): Arbitrary<Substream[]> {
  const named = edits.flatMap((edit) =>
    Object.entries(edit).flatMap(([key, value]) => (['pid', 'to', 'src', 'dst'].includes(key) ? String(value) : [])),
  );
  const [own] = new Model(start).pids.keys();
  const endpoints = [
    ...new Set(
      edits.flatMap((edit) =>
        'prefixes' in edit ? edit.prefixes.map((prefix) => endpointIn(edit.family, prefix)) : [],
      ),
    ),
  ];
  const constraint = fc
    .record({ operator: fc.constantFrom(...OPERATORS), bound: fc.constantFrom(...BOUNDS) })
    .map(spell);
  const choices = fc.record({
    sample: fc.constantFrom(...samples),
    form: fc.nat(),
    all: fc.boolean(),
    constraints: fc.array(constraint, { minLength: 1, maxLength: 2 }),
  });
  return choices.map(({ sample, form, all, constraints }) => {
    const substreams = substreamsFor(sample.resource, sample.input, {
      pids: all ? [] : [...new Set([own ?? '', ...named])],
      endpoints: endpoints.slice(0, 8),
    });
    const { resource, input } = substreams[form % substreams.length] as Substream;
    return [
      {
        resource,
        input:
          input && Array.isArray(input.constraints) && input.constraints.length > 0 ? { ...input, constraints } : input,
      },
    ];
  });
}

function* simpler(series: Series): Generator<Series> {
  const { edits, substreams, joinAfter, before = [] } = series;
  for (const fewer of simplerSeries(edits))
    yield { ...series, edits: fewer, joinAfter: Math.min(joinAfter, fewer.length - 1) };
  // Where every change is needed, the early ones can still become part of the state that the case starts from.
  for (let cut = edits.length - 1; edits.length > FEW && cut > 0; cut--) {
    yield { ...series, before: [...before, ...edits.slice(0, cut)], edits: edits.slice(cut), joinAfter: 0 };
  }
  // A change in the middle can be needed only for what it leaves behind, such as a name.
  for (const at of edits.length > FEW ? edits.keys() : []) {
    yield { ...series, before: [...before, edits[at] as Edit], edits: edits.toSpliced(at, 1), joinAfter: 0 };
  }
  for (const at of before.keys()) yield { ...series, before: before.toSpliced(at, 1) };
  for (const at of substreams.length > 1 ? substreams.keys() : [])
    yield { ...series, substreams: substreams.toSpliced(substreams.length - 1 - at, 1) };
  for (const changed of withPlainerNames({ before, edits, substreams }, series.start, [...before, ...edits]))
    yield { ...series, ...changed };
  for (const plainer of simplerSeries(before))
    if (plainer.length === before.length) yield { ...series, before: plainer };
}

async function play(service: Resource, series: Series, context: Context, waitMs: number): Promise<void> {
  const { site } = context;
  const opener = openerOf(context);
  const find = (id: string): Resource => {
    const resource = site.find(id);
    if (!resource) throw new Untested(`The case is about ${JSON.stringify(id)}, which this server does not list.`);
    return resource;
  };
  const map = find(series.map) as MapResource;
  const all = numbered(series.substreams.map(({ resource, input }) => ({ resource: find(resource), input })));
  const stray = all.find(({ resource }) => !service.uses.includes(resource.id));
  if (stray)
    throw new Untested(`The case is about ${JSON.stringify(stray.resource.id)}, which ${service.id} does not carry.`);
  const follower = new Follower<Role>(context, waitMs);
  const copyJudge = new CopyJudge(follower, context, WORTH_A_CASE);
  const driven = new DrivenMap(
    map,
    costSourcesOn(map)
      .filter(({ type }) => type.metric === metricOf(Object.keys(series.start.costs ?? {})))
      .slice(0, 1),
    follower,
    context,
  );
  const past = statesAlong([series.start], series.before ?? []);
  await driven.startFrom(past.slice(-1));
  const add = await follower.answerable(all);
  const join = async (): Promise<void> =>
    follower.follow(await opener.openIfRoom(service, mapsFirst(await follower.answerable(add))), () => 'plain');
  follower.follow(await opener.open(service, add), () => 'plain');
  follower.follow(
    await opener.openIfRoom(
      service,
      add.map((each) => ({ ...each, incremental: false })),
    ),
    () => 'full only',
  );
  let joined = series.joinAfter <= 0;
  if (joined) await join();
  await copyJudge.judge();
  const judge = async (index: number): Promise<boolean> => {
    await copyJudge.judge();
    if (copyJudge.failed) return false;
    if (joined || index + 1 < series.joinAfter) return true;
    joined = true;
    await join();
    await copyJudge.judge();
    return !copyJudge.failed;
  };
  const refused = copyJudge.failed ? 0 : await playEdits(driven, past, series.edits, context, judge);
  // Every case would meet it again.
  if (copyJudge.repeated && context.expect.recorder.observations.failed().length === 0)
    throw new NotExercised(copyJudge.repeated.message);
  if (refused > 0) throw new Dropped('The server cannot hold a state of this case.');
}

function metricOf(metrics: string[]): string | undefined {
  return metrics.includes('routingcost') ? 'routingcost' : metrics[0];
}

async function generator(service: Resource, context: Context): Promise<(fc: FastCheck) => Arbitrary<Series>> {
  const { site } = context;
  const maps = mapsOf(service);
  const map = maps.find((each) => each === defaultMapOf(site)) ?? maps[0];
  if (!map) throw new NotExercised('There is no network map to change.');
  const samples = await substreamsDecidedBy(map, service, context);
  if (samples.length === 0) throw new NotExercised(`No resource of ${service.id} can be followed.`);
  const start = await workingState(map, context);
  if (!isSmall(start))
    throw new Untested(`The driver takes no small state for ${map.id}, and generated changes need one.`);
  const metric = metricOf(Object.keys(start.costs ?? {}));
  const costMaps = samples.filter(
    ({ resource }) => resource.is(costMap) && costTypesOf(resource)[0]?.metric === metric,
  );
  const fullCosts = costMaps.find(({ resource }) => costTypesOf(resource)[0]?.mode === 'numerical') ?? costMaps[0];
  const always = samples.filter((substream) => substream.resource === map || substream === fullCosts);
  const others = samples.filter(
    (substream) => !always.includes(substream) && (!substream.resource.is(costMap) || costMaps.includes(substream)),
  );
  return (fc) => {
    const cases = editSeries(fc, start, metric === undefined ? [] : [metric], site).chain((edits) =>
      fc.record({
        edits: fc.constant(edits),
        joinAfter: fc.integer({ min: 1, max: edits.length - 1 }),
        extra: others.length > 0 ? extraSubstream(fc, others, start, edits) : fc.constant([]),
      }),
    );
    const whole = cases.map(({ edits, joinAfter, extra }): Series => {
      const substreams = [...always, ...extra];
      return {
        map: map.id,
        start,
        edits,
        joinAfter,
        substreams: (substreams.length > 0 ? substreams : samples).map(({ resource, input }) => ({
          resource: resource.id,
          input,
        })),
      };
    });
    return shrinkingBy(fc, whole, simpler);
  };
}

/** The fixed script has failed on this service, or has met there what failed on another. */
function isShownWrong({ id }: Resource, { observations }: Context): boolean {
  return ([CURRENT, TIMELY] as const).some((rule) => {
    const { flaws, gaps } = observations.of(rule);
    return observations.failureAmong([rule], [id]) !== undefined || (flaws.size > 0 && gaps.has(id));
  });
}

export const fuzzChecks = [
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
      property: { name: NAME, schema, needsDriver: true },
      needs: prerequisites,
    },
    async (service, context) => {
      const { options, site, observations } = context;
      const generate = options.replay ? undefined : await generator(service, context);
      await campaign<Series>(
        {
          name: NAME,
          generate: (fc) => generate?.(fc) as Arbitrary<Series>,
          run: (series, inner, waitMs) => play(service, series, inner, waitMs),
          describe: ({ before, edits }) => ({
            words:
              (before?.length ? `before the streams open, ${before.map(wordsFor).join('; ')}; then ` : '') +
              edits.map(wordsFor).join('; '),
            steps: edits.length,
          }),
          streams: 3,
          share: 0.75 / site.all(updateStream).length,
          slowestMs: () => context.clock.slowestChangeMs,
          proven: !options.replay && isShownWrong(service, context),
        },
        context,
        options.replay ? [] : observations.failed().filter((id) => !WORTH_A_CASE.includes(id)),
      );
    },
  ),
];
