// What the valid requests of the base protocol are made from.

import type { Answer, Answers, Family, JsonObject, Random, Resource, Sources } from '../../../harness/index.ts';
import { ExtensionPoint, FAMILIES, intact, unlessUntested } from '../../../harness/index.ts';
import { spell } from '../messages/constraints.ts';
import { isCosts } from '../messages/costs.ts';
import { type CostType, costTypeJson } from '../messages/meta.ts';
import { isIdentifier } from '../messages/names.ts';
import { isMap, type NetworkMap } from '../messages/network-map.ts';
import { askableCostTypes, baseCostTypesOf, costTypesOf, takesConstraints } from './capabilities.ts';
import { plainRequest } from './guesses.ts';
import { type MapResource, mapFor, mapOf } from './network-map.ts';
import { givenEndpoints, someEndpoints } from './sample-endpoints.ts';

/** What they leave open. */
export type BaseChoices = {
  costType?: CostType;
  properties?: string[];
  family?: Family;
  /** Optional members. A server that cannot do without one is still tested, with it. */
  extras?: JsonObject;
};

export interface Pairs {
  srcs: string[];
  dsts: string[];
}

const MOST_PIDS = 12;

/** The list, and then shorter ones for a server that refuses it. */
export function shorterLists(list: string[]): string[][] {
  return [list, list.slice(0, 2), list.slice(0, 1), list.slice(-1)];
}

export function fewerPairs({ srcs, dsts }: Pairs): Pairs[] {
  const fewerDsts = [dsts, dsts.slice(0, 1), dsts.slice(0, 1), dsts.slice(-1)];
  return shorterLists(srcs).map((fewer, at) => ({ srcs: fewer, dsts: fewerDsts[at] as string[] }));
}

export function costChoices(resource: Resource, families: (Family | undefined)[]): BaseChoices[] {
  const costTypes = resource.kind.unknown ? costTypesOf(resource) : askableCostTypes(resource);
  const spellings = takesConstraints(resource) ? [{}, { extras: { constraints: [] } }] : [{}];
  return costTypes.flatMap((costType) =>
    families.flatMap((family) => spellings.map((spelling) => ({ costType, family, ...spelling }))),
  );
}

interface Varying {
  /** A cost that the changes cross. */
  bound: number;
  /** A request for a few pairs, which the resource has served. */
  sample: JsonObject;
}

/** More requests like `input`, whose answers are followed while the costs change. */
export const followedCostRequests = new ExtensionPoint<
  (resource: Resource, input: JsonObject, varying: Varying) => JsonObject[]
>();

/** The request as it is, with a constraint, and for ranks, as far as the resource takes those. */
export function costVarieties(resource: Resource, input: JsonObject, varying: Varying): JsonObject[] {
  const { bound } = varying;
  const types = baseCostTypesOf(resource);
  // The other forms are made of numerical and ordinal costs.
  if (types.length === 0) return [input];
  const ordinal = types.some(({ mode }) => mode === 'numerical') && types.find(({ mode }) => mode === 'ordinal');
  return [
    input,
    ...(takesConstraints(resource) ? [{ ...input, constraints: [spell({ operator: 'le', bound })] }] : []),
    ...(ordinal ? [{ ...input, 'cost-type': costTypeJson(ordinal) }] : []),
    ...followedCostRequests.in(resource.site).flatMap((more) => more(resource, input, varying)),
  ];
}

/** Those of the user's endpoints first, and then those of the network map. */
export async function familiesFor(resource: Resource, { data, given }: Sources): Promise<Family[]> {
  const used = (await mapFor(resource, data))?.families ?? [];
  const named = [[], ['srcs'], ['dsts']].flatMap((path) => givenEndpoints(given, ...path));
  const theirs = FAMILIES.filter((family) => named.some((endpoint) => endpoint.startsWith(family)));
  return [...new Set([...theirs, ...used, ...FAMILIES])];
}

/** Gives the endpoints for a list under "endpoints": the user's, or else some from the network map. */
export async function endpointsFor(
  resource: Resource,
  { data, given, random }: Sources,
  { family = 'ipv4', properties }: BaseChoices,
): Promise<(...path: string[]) => string[]> {
  const ours = someEndpoints(await mapFor(resource, data, properties), family, random);
  return (...path) => {
    const theirs = givenEndpoints(given, ...path).filter((text) => text.startsWith(`${family}:`));
    return theirs.length > 0 ? theirs : ours;
  };
}

const wholeAnswers = new WeakMap<Resource, Promise<Answer | undefined>>();

/** What a filter answers when asked for everything. It stands in for a full map that we cannot have. */
export function everythingFrom(filter: Resource, answers: Answers): Promise<Answer | undefined> {
  const answer = wholeAnswers.get(filter) ?? answers.ask(filter, plainRequest(filter)).catch(() => undefined);
  wholeAnswers.set(filter, answer);
  return answer;
}

interface KnownPids {
  pids: string[];
  groups?: NetworkMap['groups'];
  /** The filter's network map, and its own whole answer if that map cannot be read. */
  source?: MapResource;
  own?: Answer;
}

export async function knownPids(filter: Resource, { data, answers }: Sources): Promise<KnownPids> {
  const source = await unlessUntested(() => mapOf(filter));
  const full = source && (await unlessUntested(async () => intact(await data.current(source))));
  const own = full || filter.kind.unknown ? undefined : await everythingFrom(filter, answers);
  const groups = full?.map.groups ?? (isMap(own) ? own.map.groups : undefined);
  const pids = [...(groups?.keys() ?? (isCosts(own) ? own.costs.sources : []))].filter(isIdentifier);
  return { pids, groups, source, own };
}

/** Some of the liked PIDs, or else of all. It leaves one out where it can, so that a server which ignores the filter shows. */
export function preferring(liked: string[], all: string[], random: Random): string[] {
  const known = new Set(all);
  const chosen = liked.filter((pid) => known.has(pid));
  const pool = chosen.length > 0 ? chosen : all;
  return random.some(pool, Math.min(MOST_PIDS, Math.max(1, pool.length - 1)));
}
