// Asks a resource what its broken "capabilities" and "uses" should have said.

import type { Client, Guess, JsonObject, Resource } from '../../../harness/index.ts';
import { asObject, isObject, member, probe, versionTagIn } from '../../../harness/index.ts';
import { isBaseMode } from '../messages/costs.ts';
import { type CostType, costTypeIn, costTypeJson, sameCostType } from '../messages/meta.ts';
import {
  baseCostTypesOf,
  costTypeFailure,
  costTypesIn,
  costTypesOf,
  hasCostType,
  propertiesOf,
} from './capabilities.ts';
import { mapsUsedBy, networkMap } from './network-map.ts';

const MOST_TRIED = 12;

/** Every server has one of these. */
const ROUTING_COSTS: CostType[] = ['numerical', 'ordinal'].map((mode) => ({ metric: 'routingcost', mode }));

export function plainCostQueries(resource: Resource, selection: JsonObject): JsonObject[] {
  const own = costTypesOf(resource).slice(0, 1);
  return (own.length > 0 ? own : ROUTING_COSTS).map((type) => ({ 'cost-type': costTypeJson(type), ...selection }));
}

/** The plainest request for a resource, with a cost type that we can read if it takes one. None for a GET. */
export function plainRequest(
  resource: Resource,
  costType = baseCostTypesOf(resource)[0] ?? ROUTING_COSTS[0],
): JsonObject | undefined {
  const [request] = resource.kind.entry.plainRequests?.(resource) ?? [];
  return request?.['cost-type'] && costType ? { ...request, 'cost-type': costTypeJson(costType) } : request;
}

async function ask(client: Client, resource: Resource, input?: JsonObject): Promise<JsonObject | undefined> {
  return (await probe(client, resource, resource.kind, input))?.message;
}

const inMeta = (message: unknown, name: string): unknown => member(asObject(member(message, 'meta')), name);

function holdsCosts({ kind }: Resource, message: unknown): boolean {
  const rows = member(message, kind.dataMember);
  return isObject(rows) && Object.values(rows).some((row) => isObject(row) && Object.keys(row).length > 0);
}

function costTypesToTry(resource: Resource): CostType[] {
  const defined = [resource.directory, ...resource.site.directories].flatMap((each) => [...costTypesIn(each).values()]);
  const all = [...defined.flatMap((type) => type ?? []), ...ROUTING_COSTS].filter(({ mode }) => isBaseMode(mode));
  const untried = all.slice(0, 1000).filter((type) => !hasCostType(resource, type));
  return untried.filter((type, at) => untried.findIndex((other) => sameCostType(other, type)) === at);
}

/** A full map says which one it has. */
export const guessOwnCostType: Guess = async (resource, client) => {
  const stated = costTypeIn(inMeta(await ask(client, resource), 'cost-type'));
  if (stated && (costTypesOf(resource).length === 0 || hasCostType(resource, stated)))
    resource.guessed['cost-types'] = [stated];
};

const guessCostTypes: Guess = async (resource, client) => {
  for (const costType of costTypesToTry(resource).slice(0, MOST_TRIED)) {
    const answer = await ask(client, resource, plainRequest(resource, costType));
    const stated = costTypeIn(inMeta(answer, 'cost-type'));
    const known = costTypesOf(resource);
    // A server that takes any cost type has confirmed none, so without its word we keep just the first.
    if (answer && (stated ? sameCostType(stated, costType) : known.length === 0))
      resource.guessed['cost-types'] = [...known, costType];
  }
};

/** Constraints are confirmed by one that keeps every cost, and one that keeps none. */
const guessConstraints: Guess = async (resource, client) => {
  const input = plainRequest(resource);
  const all = await ask(client, resource, { ...input, constraints: ['le 1000000000.0'] });
  const none = all && (await ask(client, resource, { ...input, constraints: ['gt 1000000000.0'] }));
  resource.guessed['cost-constraints'] = none !== undefined && holdsCosts(resource, all) && !holdsCosts(resource, none);
};

export function costQueryGuesses(resource: Resource): Guess[] {
  const silent = Object.values(resource.listed.capabilities).every((value) => value === undefined);
  return [...(costTypeFailure(resource) ? [guessCostTypes] : []), ...(silent ? [guessConstraints] : [])];
}

export const guessProperties: Guess = async (resource, client) => {
  for (const { id } of resource.site.all(networkMap).slice(0, MOST_TRIED)) {
    const property = `${id}.pid`;
    const answer = await ask(client, resource, { ...plainRequest(resource), properties: [property] });
    const silent = answer && member(answer, resource.kind.dataMember) === undefined;
    if (silent || JSON.stringify(answer ?? '').includes(JSON.stringify(property)))
      resource.guessed['prop-types'] = [...propertiesOf(resource), property];
  }
};

/** The network map whose tag the answers carry, or else the only one. */
const guessMap: Guess = async (resource, client) => {
  const { site, kind } = resource;
  const tags = [inMeta(await ask(client, resource, plainRequest(resource)), kind.tagMember)].flat();
  const maps = site.all(networkMap);
  const named = maps.filter(({ id }) => tags.some((tag) => versionTagIn(tag)?.resourceId === id));
  const [map, ...others] = named.length > 0 || site.partial ? named : maps;
  if (map && others.length === 0) resource.uses = [map.id];
};

export function mapGuesses(resource: Resource): Guess[] {
  return mapsUsedBy(resource).length === 1 ? [] : [guessMap];
}
