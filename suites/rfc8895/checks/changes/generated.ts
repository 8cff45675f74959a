// Generated changes, with shrinking and replay, on any carrier.
import type { Arbitrary } from 'fast-check';
import type { Context, FastCheck, RequirementId, Resource } from '../../../../harness/index.ts';
import { campaign, Dropped, NotExercised, shrinkingBy, Untested } from '../../../../harness/index.ts';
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
  spell,
  statesAlong,
  workingState,
} from '../../../rfc7285/index.ts';
import type { Substream } from '../shared/services.ts';
import { type Carrier, mapsOf, substreamsDecidedBy } from './carrier.ts';
import { endpointIn, substreamsFor } from './script.ts';
import { describeSeries, type Series, simpler } from './series.ts';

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

async function play<Role>(
  carrier: Carrier<Role>,
  service: Resource,
  series: Series,
  context: Context,
  waitMs: number,
): Promise<void> {
  const { site } = context;
  const find = (id: string): Resource => {
    const resource = site.find(id);
    if (!resource) throw new Untested(`The case is about ${JSON.stringify(id)}, which this server does not list.`);
    return resource;
  };
  const map = find(series.map) as MapResource;
  const all = series.substreams.map(({ resource, input }) => ({ resource: find(resource), input }));
  const stray = all.find(({ resource }) => !service.uses.includes(resource.id));
  if (stray)
    throw new Untested(`The case is about ${JSON.stringify(stray.resource.id)}, which ${service.id} does not carry.`);
  const clients = carrier.caseClients(service, context, waitMs);
  const metric = metricOf(Object.keys(series.start.costs ?? {}));
  const sources = costSourcesOn(map).filter(({ type }) => type.metric === metric);
  const driven = new DrivenMap(map, sources.slice(0, 1), clients.follower, context);
  const past = statesAlong([series.start], series.before ?? []);
  await driven.startFrom(past.slice(-1));
  await clients.subscribe(all);
  let joined = false;
  const joinIfDue = async (changes: number): Promise<boolean> => {
    if (!clients.failed && !joined && changes >= series.joinAfter) {
      joined = true;
      await clients.join();
    }
    return !clients.failed;
  };
  const judge = async (index: number): Promise<boolean> => {
    await clients.judge();
    return joinIfDue(index + 1);
  };
  const refused = (await joinIfDue(0)) ? await playEdits(driven, past, series.edits, context, judge) : 0;
  await clients.finish();
  if (refused > 0) throw new Dropped('The server cannot hold a state of this case.');
}

function metricOf(metrics: string[]): string | undefined {
  return metrics.includes('routingcost') ? 'routingcost' : metrics[0];
}

async function generator<Role>(
  carrier: Carrier<Role>,
  service: Resource,
  context: Context,
): Promise<(fc: FastCheck) => Arbitrary<Series>> {
  const { site } = context;
  const maps = mapsOf(service);
  const map = maps.find((each) => each === defaultMapOf(site)) ?? maps[0];
  if (!map) throw new NotExercised('There is no network map to change.');
  const samples = await substreamsDecidedBy(map, carrier.usableBy(service), context);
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
  const few = carrier.fewOf?.(
    others.flatMap(({ resource, input }) => substreamsFor(resource, input, { pids: [], endpoints: [] })),
  );
  const extraFor = (fc: FastCheck, edits: Edit[]): Arbitrary<Substream[]> => {
    if (others.length === 0) return fc.constant([]);
    return few ? fc.constantFrom(...few.map((each) => [each])) : extraSubstream(fc, others, start, edits);
  };
  return (fc) => {
    const cases = editSeries(fc, start, metric === undefined ? [] : [metric], site).chain((edits) =>
      fc.record({
        edits: fc.constant(edits),
        joinAfter: fc.integer({ min: 1, max: edits.length - 1 }),
        extra: extraFor(fc, edits),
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
function isShownWrong(rules: RequirementId[], { id }: Resource, { observations }: Context): boolean {
  return rules.some((rule) => {
    const { flaws, gaps } = observations.of(rule);
    return observations.failureAmong([rule], [id]) !== undefined || (flaws.size > 0 && gaps.has(id));
  });
}

/** Runs generated series of changes on a service, or the one that is being replayed. A case opens at most `streams`. */
export async function patchConsistency<Role>(
  name: string,
  carrier: Carrier<Role>,
  service: Resource,
  context: Context,
  streams: number,
): Promise<void> {
  const { options, site, observations } = context;
  const generate = options.replay ? undefined : await generator(carrier, service, context);
  const services = site.resources.filter(({ kind }) => kind.streamRule || kind.carrier);
  await campaign<Series>(
    {
      name,
      generate: (fc) => generate?.(fc) as Arbitrary<Series>,
      run: (series, inner, waitMs) => play(carrier, service, series, inner, waitMs),
      describe: describeSeries,
      streams,
      share: 0.75 / services.length,
      shareOfRuns: carrier.shareOfRuns?.(service),
      slowestMs: () => context.clock.slowestChangeMs,
      proven: !options.replay && isShownWrong(carrier.behindRules, service, context),
    },
    context,
    options.replay ? [] : observations.failed().filter((id) => !carrier.worthACase.includes(id)),
  );
}
