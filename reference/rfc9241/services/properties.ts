// The advertisement the other way round: for each footprint, its capabilities.
import { type AddressType, type Prefix, parsePrefix, prefixOf } from '../../data/addresses.ts';
import { type Dict, dict, memoize } from '../../data/json.ts';
import { mapOf, type NetworkMap } from '../../data/snapshot.ts';
import { canonicalId, type Entities, type Source } from '../../rfc9240/index.ts';
import { tagOn } from './advertisements.ts';
import { type Footprint, offersOn } from './offers.ts';

export const PROPERTIES = 'cdni-properties';

interface Entity {
  id: string;
  prefix?: Prefix;
}

const matching = (pattern: RegExp) => (text: string) => (pattern.test(text) ? text : undefined);

const IDENTIFIERS: Source['identifiers'] = {
  asn: (text) => (Number(text.slice(2)) < 2 ** 32 ? matching(/^as(0|[1-9]\d*)$/)(text) : undefined),
  countrycode: matching(/^[a-z]{2}$/),
  subdivisioncode: (text) => matching(/^[a-z]{2}-[a-z\d]{1,3}$/)(text.toLowerCase()),
};

function entitiesIn({ 'footprint-type': type, 'footprint-value': values }: Footprint, mapId: string): Entity[] {
  return values.flatMap((value) => {
    if (typeof value !== 'string') return entitiesIn(value, mapId);
    if (!type.endsWith('cidr')) return { id: `${type === 'altopid' ? `${mapId}.pid` : type}:${value}` };
    const prefix = parsePrefix(type.slice(0, 4) as AddressType, value) as Prefix;
    return { id: canonicalId(prefix.type, prefix), prefix };
  });
}

function holds(outer: Entity, { id, prefix }: Entity): boolean {
  if (!outer.prefix || outer.prefix.type !== prefix?.type) return outer.id === id;
  return outer.prefix.length <= prefix.length && prefixOf(prefix, outer.prefix.length).bits === outer.prefix.bits;
}

/** The list of an inner block replaces that of an outer one, so it repeats what holds around it. */
function entitiesOn(map: NetworkMap, property: string): Entities {
  const offers = offersOn(map).map(({ footprints, ...capability }) => ({
    capability,
    places: footprints?.flatMap((footprint) => entitiesIn(footprint, map.id)),
  }));
  const entities = dict<Dict>();
  for (const entity of offers.flatMap(({ places = [] }) => places)) {
    const holding = offers.filter(({ places }) => places?.some((place) => holds(place, entity)) ?? true);
    entities[entity.id] = { [property]: holding.map(({ capability }) => capability) };
  }
  return entities;
}

export function capabilitiesOf(id: string, mapId: string): Source {
  const property = `${id}.cdni-capabilities`;
  const domains = ['ipv4', 'ipv6', 'asn', 'countrycode', 'subdivisioncode', `${mapId}.pid`];
  const entities = memoize((map: NetworkMap) => entitiesOn(map, property));
  return {
    mappings: Object.fromEntries(domains.map((domain) => [domain, [property]])),
    uses: [mapId, id],
    entities: (snapshot) => entities(mapOf(snapshot, mapId)),
    tagOf: (_id, snapshot) => tagOn(mapOf(snapshot, mapId)),
    identifiers: IDENTIFIERS,
  };
}
