import type { Answers, JsonObject, Resource } from '../../../harness/index.ts';
import { Blocked, Refused, setMember, Untested, whole } from '../../../harness/index.ts';
import type { Costs, MapState } from '../../../schemas/state.ts';
import type { CostTable } from '../messages/cost-table.ts';
import type { CostContent } from '../messages/costs.ts';
import { type CostType, costTypeJson, sameCostType } from '../messages/meta.ts';
import {
  baseCostTypesOf,
  contextsOf,
  costTypeFailure,
  costTypesOf,
  specialContexts,
} from '../resources/capabilities.ts';
import { costMap, costMapsOn } from '../resources/cost-map.ts';
import { filteredCostMap } from '../resources/filtered-cost-map.ts';
import type { MapResource } from '../resources/network-map.ts';

export type CostResource = Resource<CostContent>;

/** A way to ask for all costs of one type on a network map. */
export interface CostSource {
  resource: CostResource;
  type: CostType;
  input?: JsonObject;
}

function contextRank({ resource, type }: CostSource): number {
  const contexts = contextsOf(resource, type);
  if (specialContexts.in(resource.site).some((isSpecial) => contexts.some(isSpecial))) return 2;
  return contexts.some(Boolean) ? 1 : 0;
}

/** Numerical ones come first, and among them those of the most usual context, and then full maps. */
export function costSourcesOn(map: Resource): CostSource[] {
  const resources = map.site.all(costMap, filteredCostMap).filter(({ uses }) => uses.includes(map.id));
  const sources = resources.flatMap((resource) =>
    (resource.accepts || costTypesOf(resource).length === 1 ? baseCostTypesOf(resource) : []).map((type) => ({
      resource,
      type,
      input: resource.accepts ? { 'cost-type': costTypeJson(type), pids: { srcs: [], dsts: [] } } : undefined,
    })),
  );
  const rank = (source: CostSource): number =>
    (source.type.mode === 'numerical' ? 0 : 6) + 2 * contextRank(source) + (source.input ? 1 : 0);
  return sources
    .sort((a, b) => rank(a) - rank(b))
    .filter((source, at) => sources.findIndex(({ type }) => sameCostType(type, source.type)) === at);
}

function plainCosts(table: CostTable): Costs {
  const costs: Costs = {};
  for (const src of table.sources.filter((each) => table.hasRow(each))) {
    setMember(costs, src, Object.fromEntries(table.row(src).map(({ dst, value }) => [dst, value])));
  }
  return costs;
}

async function readOnce(map: MapResource, answers: Answers): Promise<MapState> {
  const { groups } = whole(await answers.need(map)).map;
  const costs: Record<string, Costs> = {};
  const sources = costSourcesOn(map);
  const hidden = costMapsOn(map)
    .filter((resource) => costTypesOf(resource).length !== 1)
    .map(costTypeFailure);
  if (hidden.some(Boolean)) throw hidden.find(Boolean);
  // Where a metric has only ranks, they stand in for its numbers: they give the same answers.
  for (const { resource, type, input } of sources.filter(
    (source) => sources.find((other) => other.type.metric === source.type.metric) === source,
  )) {
    const { costs: table } = whole(await answers.ask(resource, input));
    if (table.find((_src, _dst, value) => !Number.isFinite(value)))
      throw new Blocked('rfc7285/6.1.2.1/numbers', resource.id);
    if (table.size > 0 || !input) setMember(costs, type.metric, plainCosts(table));
  }
  return {
    'network-map': Object.fromEntries([...groups].map(([pid, group]) => [pid, Object.fromEntries(group)])),
    costs,
  };
}

/** The state of one network map, read from the server's own answers. What we cannot read whole, we never change. */
export async function readMapState(map: MapResource, answers: Answers): Promise<MapState> {
  try {
    return await readOnce(map, answers);
  } catch (error) {
    if (!(error instanceof Untested || error instanceof Refused)) throw error;
    throw new Untested(
      `We cannot read all the data of ${map.id}, so we could not put it back, and leave it alone. ${error.message}`,
    );
  }
}
