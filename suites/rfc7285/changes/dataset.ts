import type { Evidence, Flaw, Session } from '../../../harness/index.ts';
import {
  flawOf,
  isFamily,
  mayBeCached,
  member,
  parsePrefix,
  pointer,
  Refused,
  show,
  Untested,
  whole,
} from '../../../harness/index.ts';
import type { DatasetResult, Finding } from '../../../schemas/result.ts';
import type { Costs, MapState, State } from '../../../schemas/state.ts';
import { inversionIn } from '../messages/ranks.ts';
import { defaultMapOf, type MapResource, networkMap } from '../resources/network-map.ts';
import { changerOf } from './changer.ts';
import { costSourcesOn } from './reading.ts';
import { costsAgainst, mapAgainst } from './shown.ts';

const TOLERANCE = 0.001;
const CONTEXT = 'against the data set';

const near = (agreed: number, held: number): boolean => Math.abs(agreed - held) <= TOLERANCE * (1 + 1e-9);

function finding(resource: string, flaw: Flaw, evidence?: Evidence): Finding {
  return { resource, ...flaw, count: 1, ...evidence };
}

/** Each server has its own IDs: the first map is the default one, and each other goes to the map that is most like it. */
async function matchMaps(
  { maps }: State,
  { site, answers }: Session,
): Promise<[string, MapState, MapResource | undefined][]> {
  const free = new Map<MapResource, string[]>();
  for (const map of site.all(networkMap).filter((each) => each !== defaultMapOf(site)))
    free.set(map, (await answers.need(map)).map.pids);
  return Object.entries(maps).map(([name, state], index) => {
    if (index === 0) return [name, state, defaultMapOf(site)];
    const likeness = ([map, pids]: [MapResource, string[]]): number =>
      pids.filter((pid) => Object.hasOwn(state['network-map'], pid)).length / (pids.length || 1) +
      (map.id === name ? 0.01 : 0);
    const [best] = [...free].sort((a, b) => likeness(b) - likeness(a))[0] ?? [];
    if (best) free.delete(best);
    return [name, state, best];
  });
}

async function compare(map: MapResource, state: MapState, { answers }: Session): Promise<Finding[]> {
  const full = whole(await answers.need(map));
  const difference = mapAgainst(state['network-map'], full.map, true);
  const findings = difference ? [finding(map.id, flawOf(difference, CONTEXT), full.evidence)] : [];
  for (const [metric, costs] of Object.entries(state.costs ?? {})) {
    const sources = costSourcesOn(map).filter(({ type }) => type.metric === metric);
    if (sources.length === 0)
      findings.push(
        finding(map.id, { message: `the data set has the metric ${show(metric)}, and no cost map offers it` }),
      );
    for (const { resource, type, input } of sources) {
      const answer = whole(await answers.ask(resource, input));
      const unequal = costsAgainst(costs, answer.costs, type.mode === 'ordinal' ? () => true : near);
      const numbers = { get: (src: string, dst: string) => member(costs, src, dst) as number | undefined };
      const [first, second] = (type.mode === 'ordinal' && inversionIn(answer.costs, numbers, TOLERANCE).pair) || [];
      if (unequal) findings.push(finding(resource.id, flawOf(unequal, CONTEXT), answer.evidence));
      else if (first && second) {
        const message = `${CONTEXT}: ${show(first.src)} to ${show(first.dst)} ranks before ${show(second.src)} to ${show(second.dst)}, and costs more`;
        findings.push(
          finding(resource.id, { message, path: pointer(['cost-map', first.src, first.dst]) }, answer.evidence),
        );
      }
    }
  }
  return findings;
}

/** In canonical spelling, and with just the metrics that the server offers on the map. */
function fitted({ 'network-map': pids, costs }: MapState, first: MapState): MapState {
  const respelt = (group: Record<string, string[]>): Record<string, string[]> =>
    Object.fromEntries(
      Object.entries(group).map(([type, list]) => [
        type,
        list.map((text) => (isFamily(type) && parsePrefix(type, text)?.text) || text),
      ]),
    );
  return {
    'network-map': Object.fromEntries(Object.entries(pids).map(([pid, group]) => [pid, respelt(group)])),
    costs: Object.fromEntries(
      Object.keys(first.costs ?? {}).map((metric) => [metric, (member(costs, metric) ?? {}) as Costs]),
    ),
  };
}

/** After a driver has loaded the data, a cache can go on giving what was there before. */
function assertUncached(findings: Finding[], { site, answers, clock }: Session): void {
  for (const { resource: id } of findings.filter(({ exchange }) => exchange)) {
    const resource = site.find(id);
    const cache = resource && answers.cacheOn(resource);
    if (cache && cache.remainingMs > clock.timeoutMs) throw new Untested(mayBeCached(id, cache));
  }
}

async function judge(dataset: State, session: Session): Promise<DatasetResult> {
  const { options, clock, site } = session;
  const changer = changerOf(session);
  const matches = await matchMaps(dataset, session);
  const unmatched = matches.filter(([, , map]) => !map);
  if (unmatched.length > 0) site.assertWhole();
  const missing = unmatched.map(([name]) =>
    finding(site.root.name, { message: `no network map stands for ${show(name)} of the data set` }),
  );
  const pairs = matches.flatMap(([, state, map]): [MapResource, MapState][] => (map ? [[map, state]] : []));
  let loaded = false;
  if (options.driver && pairs.length > 0) {
    const states: [MapResource, MapState][] = [];
    for (const [map, state] of pairs) states.push([map, fitted(state, await changer.first(map))]);
    loaded = await changer.set(states);
    if (loaded) for (const [map, state] of states) changer.loaded.set(map, state);
    else missing.push(finding(site.root.name, { message: 'the driver says that the server cannot hold the data set' }));
  }
  const until = performance.now() + (loaded ? clock.timeoutMs : 0);
  for (let pause = 5; ; pause *= 2) {
    const findings = (await Promise.all(pairs.map(([map, state]) => compare(map, state, session)))).flat();
    // Waiting cannot bring a metric that the server lacks.
    if (findings.every(({ exchange }) => !exchange) || performance.now() >= until) {
      if (loaded) assertUncached(findings, session);
      return { status: missing.length + findings.length > 0 ? 'fail' : 'pass', findings: [...missing, ...findings] };
    }
    await clock.pause(Math.min(pause, 500));
  }
}

/** Whether the server holds the agreed data. A driver loads it first. */
export async function judgeDataset(dataset: State, session: Session): Promise<DatasetResult> {
  try {
    return await judge(dataset, session);
  } catch (error) {
    if (!(error instanceof Untested || error instanceof Refused)) throw error;
    return { status: 'untested', reason: error.message, findings: [] };
  }
}
