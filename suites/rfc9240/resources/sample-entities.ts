// Finds entities that a filtered property map has to serve.
import type { Family, Random, Resource, Sources } from '../../../harness/index.ts';
import { allThatCanBeHad, intact, member, stringsIn, unlessUntested } from '../../../harness/index.ts';
import { defaultMapOf, isIdentifier, type NetworkMap, networkMap, someEndpoints } from '../../rfc7285/index.ts';
import type { Span } from '../messages/blocks.ts';
import { type Domain, type Entity, EntityParser, entityAt, idOf, parseSpan } from '../messages/entities.ts';
import { KnownTypes } from '../messages/extensions.ts';
import { mappingsOf } from '../messages/mappings.ts';
import { definerOf, splitName } from '../messages/names.ts';
import type { PropertyMap } from '../messages/property-map.ts';
import { type PropertyResource, wholeOf } from './whole.ts';

const MOST_DOMAINS = 12;

export function parserFor(resource: Resource): EntityParser {
  return new EntityParser(mappingsOf(resource).keys(), new KnownTypes(resource.site));
}

/** The announced domains that we ask about. */
export function domainsOf(resource: Resource): Domain[] {
  const parser = parserFor(resource);
  return [...mappingsOf(resource).keys()].slice(0, MOST_DOMAINS).map((name) => parser.domain(name));
}

/** Some of the entities that a map lists in a domain. */
export function listedIn(map: PropertyMap, domain: Domain, random: Random, most: number): Entity[] {
  if (domain.family) return random.some(map.tableOf(domain).blocks, most).map((block) => entityAt(domain, block));
  const identifiers = [...(map.named.get(domain.name)?.keys() ?? [])];
  return random.some(identifiers, most).map((identifier) => ({ domain, identifier }));
}

async function networkMapFor(resource: Resource, name: string, { data }: Sources): Promise<NetworkMap | undefined> {
  const id = definerOf(name, resource);
  const map = id === undefined ? defaultMapOf(resource.site) : resource.site.find(id)?.as(networkMap);
  return map && (await unlessUntested(async () => intact(await data.sample(map))))?.map;
}

function addressesFrom(map: NetworkMap | undefined, domain: Domain, family: Family, random: Random): Entity[] {
  const spans = someEndpoints(map, family, random).map((text) => parseSpan(family, text.slice(5)) as Span);
  // In a resource-specific domain, an address that the network map lacks can be refused.
  const isValid = ({ first }: Span): boolean => domain.name === family || !!map?.table(family).lookup(first).length;
  return spans.filter(isValid).map((span) => entityAt(domain, span));
}

/** Entities that are valid whatever the property map lists. */
export async function validIn(resource: Resource, domain: Domain, sources: Sources): Promise<Entity[]> {
  const { name, family, known } = domain;
  if (family) return addressesFrom(await networkMapFor(resource, name, sources), domain, family, sources.random);
  const ofMap = splitName(name).type === 'pid' && definerOf(name, resource) !== undefined;
  const identifiers = ofMap
    ? (await networkMapFor(resource, name, sources))?.pids.filter(isIdentifier)
    : known?.alwaysValid;
  return sources.random.some(identifiers ?? [], 8).map((identifier) => ({ domain, identifier }));
}

/** The full maps that announce a domain. One that is self-defined belongs to its own map alone. */
function fullMapsWith({ name }: Domain, { site, mediaType }: Resource): PropertyResource[] {
  if (name.startsWith('.')) return [];
  const fits = (other: Resource): boolean =>
    other.mediaType === mediaType && !other.kind.unknown && !other.accepts && mappingsOf(other).has(name);
  return site.resources.filter(fits).slice(0, 1) as PropertyResource[];
}

async function someIn(resource: PropertyResource, domain: Domain, sources: Sources, most: number): Promise<Entity[]> {
  const listedBy = async (map: PropertyResource): Promise<Entity[]> => {
    const { properties } = await wholeOf(map, sources);
    // A wide block can bring all of a large map with it.
    return listedIn(properties, domain, sources.random, most).filter((entity) => isNarrow(properties, entity));
  };
  for (const maps of [[resource], fullMapsWith(domain, resource)]) {
    const listed = (await allThatCanBeHad(maps, listedBy)).flat();
    if (listed.length > 0) return listed;
  }
  return (await validIn(resource, domain, sources)).slice(0, most);
}

const MOST_INSIDE = 200;

export function isNarrow(map: PropertyMap, { domain, span }: Entity): boolean {
  let count = 0;
  for (const _ of span ? map.tableOf(domain).inside(span) : []) if (++count > MOST_INSIDE) return false;
  return true;
}

/** The valid entities of the user's input. */
export function givenEntities(resource: Resource, input: unknown): string[] {
  const [parser, mappings] = [parserFor(resource), mappingsOf(resource)];
  return stringsIn(member(input, 'entities')).filter((id) => mappings.has(parser.parse(id)?.domain.name ?? ''));
}

/** A few entities of each domain: listed ones where there are any. */
export async function someEntities(resource: PropertyResource, sources: Sources): Promise<string[]> {
  const entities = givenEntities(resource, sources.given);
  for (const domain of domainsOf(resource)) entities.push(...(await someIn(resource, domain, sources, 4)).map(idOf));
  return [...new Set(entities)];
}
