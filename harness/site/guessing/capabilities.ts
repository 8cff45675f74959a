// Asks a resource what its broken "capabilities" and "uses" should have said.
import type { Client } from '../../http/client.ts';
import { asObject } from '../../json/salvage.ts';
import { isObject, type JsonObject, member } from '../../json/values.ts';
import { isBaseMode } from '../../messages/costs.ts';
import { DATA_MEMBERS } from '../../messages/media-types.ts';
import { type CostType, costTypeIn, sameCostType, versionTagIn } from '../../messages/meta.ts';
import type { Resource } from '../resource.ts';
import type { Site } from '../site.ts';
import { type KnownKind, plainInput, probe, ROUTING_COSTS } from './probe.ts';

/** Bounds the requests that a server with very many broken entries gets. */
export const MOST_GUESSED = 50;
const MOST_TRIED = 12;

type Known = Resource<KnownKind>;

async function ask(client: Client, resource: Known, input?: JsonObject): Promise<JsonObject | undefined> {
  return (await probe(client, resource, resource.kind, resource.accepts ? input : undefined))?.message;
}

const inMeta = (message: unknown, name: string): unknown => member(asObject(member(message, 'meta')), name);

function holdsCosts(resource: Resource, message: unknown): boolean {
  const rows = member(message, DATA_MEMBERS[resource.mediaType] ?? '');
  return isObject(rows) && Object.values(rows).some((row) => isObject(row) && Object.keys(row).length > 0);
}

function costTypesToTry(resource: Resource, site: Site): CostType[] {
  const defined = [resource.directory, ...site.directories].flatMap(({ costTypes }) => [...costTypes.values()]);
  const all = [...defined.flatMap((type) => type ?? []), ...ROUTING_COSTS].filter(({ mode }) => isBaseMode(mode));
  const untried = all.slice(0, 1000).filter((type) => !resource.costTypes.some((own) => sameCostType(own, type)));
  return untried.filter((type, at) => untried.findIndex((other) => sameCostType(other, type)) === at);
}

async function guessCostTypes(resource: Known, site: Site, client: Client): Promise<void> {
  if (!resource.accepts) {
    const stated = costTypeIn(inMeta(await ask(client, resource), 'cost-type'));
    const listed =
      resource.costTypes.length === 0 || resource.costTypes.some((own) => stated && sameCostType(own, stated));
    if (stated && listed) resource.costTypes = [stated];
    return;
  }
  for (const costType of costTypesToTry(resource, site).slice(0, MOST_TRIED)) {
    const answer = await ask(client, resource, plainInput(resource.kind, { costType }));
    const stated = costTypeIn(inMeta(answer, 'cost-type'));
    // A server that takes any cost type has confirmed none, so without its word we keep just the first.
    if (answer && (stated ? sameCostType(stated, costType) : resource.costTypes.length === 0))
      resource.costTypes.push(costType);
  }
}

/** Constraints are confirmed by one that keeps every cost, and one that keeps none. */
async function guessConstraints(resource: Known, client: Client): Promise<void> {
  const input = plainInput(resource.kind, { costType: resource.baseCostTypes[0] });
  const all = await ask(client, resource, { ...input, constraints: ['le 1000000000.0'] });
  const none = all && (await ask(client, resource, { ...input, constraints: ['gt 1000000000.0'] }));
  resource.takesConstraints = none !== undefined && holdsCosts(resource, all) && !holdsCosts(resource, none);
}

async function guessProperties(resource: Known, site: Site, client: Client): Promise<void> {
  for (const { id } of site.all('network-map').slice(0, MOST_TRIED)) {
    const property = `${id}.pid`;
    const answer = await ask(client, resource, plainInput(resource.kind, { property }));
    const silent = answer && member(answer, 'endpoint-properties') === undefined;
    if (silent || JSON.stringify(answer ?? '').includes(JSON.stringify(property))) resource.properties.push(property);
  }
}

/** The network map whose tag the answers carry, or else the only one. */
async function guessMap(resource: Known, site: Site, client: Client): Promise<void> {
  const answer = await ask(client, resource, plainInput(resource.kind, { costType: resource.baseCostTypes[0] }));
  const tags = [inMeta(answer, resource.is('filtered-network-map') ? 'vtag' : 'dependent-vtags')].flat();
  const maps = site.all('network-map');
  const named = maps.filter(({ id }) => tags.some((tag) => versionTagIn(tag)?.resourceId === id));
  const [map, ...others] = named.length > 0 || site.partial ? named : maps;
  if (map && others.length === 0) resource.uses = [map.id];
}

/** What it announces patches for, and the full maps for which it opens a stream. */
async function guessCarried(service: Known, site: Site, client: Client): Promise<void> {
  const patched = Object.keys(asObject(service.capability('incremental-change-media-types')) ?? {});
  service.uses = patched.filter((id) => site.find(id));
  if (service.uses.length > 0) return;
  for (const { id } of site.all('network-map', 'cost-map').slice(0, 4)) {
    if (await probe(client, service, service.kind, { add: { guess: { 'resource-id': id } } })) service.uses.push(id);
  }
}

type Guess = (resource: Known, site: Site, client: Client) => Promise<void>;

function guessesFor(resource: Resource, site: Site): Guess[] {
  const { costTypeNames, listed } = resource;
  const guesses: Guess[] = [];
  if (site.costTypeFailure(resource) || (resource.is('cost-map') && costTypeNames.length > 1))
    guesses.push(guessCostTypes);
  if (
    resource.is('filtered-cost-map', 'endpoint-cost') &&
    Object.values(listed.capabilities).every((value) => value === undefined)
  )
    guesses.push((known, _, client) => guessConstraints(known, client));
  if (resource.is('endpoint-property') && resource.properties.length === 0) guesses.push(guessProperties);
  if (resource.is('cost-map', 'filtered-cost-map', 'filtered-network-map') && site.mapsUsedBy(resource).length !== 1)
    guesses.push(guessMap);
  const emptyOnPurpose = JSON.stringify(member(resource.entry, 'uses')) === '[]';
  if (resource.is('update-stream') && !emptyOnPurpose && !resource.uses.some((id) => site.find(id)))
    guesses.push(guessCarried);
  return resource.kind === 'unknown' ? [] : guesses;
}

export async function guessCapabilities(site: Site, client: Client): Promise<void> {
  const broken = site.resources.filter((resource) => guessesFor(resource, site).length > 0).slice(0, MOST_GUESSED);
  const mend = async (resource: Resource): Promise<void> => {
    const isSame = (other: Resource): boolean =>
      !broken.includes(other) && other.kind === resource.kind && String(other.location) === String(resource.location);
    // A sound entry for the same thing gets it tested.
    if (site.resources.some(isSame)) return;
    for (const guess of guessesFor(resource, site)) await guess(resource as Known, site, client);
  };
  await Promise.all(broken.map(mend));
}
