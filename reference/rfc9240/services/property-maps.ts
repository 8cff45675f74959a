import type { Query } from '../../core/queries.ts';
import type { Resource, Service } from '../../core/resources.ts';
import type { Dict } from '../../data/json.ts';
import { MEDIA } from '../../data/protocol.ts';
import type { Snapshot } from '../../data/snapshot.ts';
import { select } from './filter.ts';
import { type Entities, parseEntity, type Source } from './source.ts';

declare module '../../core/queries.ts' {
  interface Query {
    entities?: string[];
    /** The request has no "properties", and so asks only which entities there are. */
    keysOnly?: boolean;
  }
}

export const PARAMS = 'application/alto-propmapparams+json';

/** All of `uses` will do for any request. */
function metaOf(source: Source, { id }: Resource, snapshot: Snapshot): Dict {
  const tags = source.uses.flatMap((used) => {
    const tag = snapshot.maps.get(used)?.tag ?? source.tagOf?.(used, snapshot);
    return tag === undefined ? [] : [{ 'resource-id': used, tag }];
  });
  return {
    ...(source.ownTag && { vtag: { 'resource-id': id, tag: source.ownTag(snapshot) } }),
    ...(tags.length > 0 && { 'dependent-vtags': tags }),
  };
}

function filtered(source: Source, entities: Entities, query: Query): Entities {
  const selected = select(source, entities, query.entities ?? [], query.properties);
  return query.keysOnly ? Object.fromEntries(Object.keys(selected).map((id) => [id, {}])) : selected;
}

/** A map that takes a GET. */
export function propertyMapService(kind: string, source: Source): Service {
  const { mappings, uses } = source;
  return {
    kind,
    type: MEDIA.propertyMap,
    entry: () => ({ capabilities: { mappings }, ...(uses.length > 0 && { uses }) }),
    answer: (_map, _query, resource, snapshot) => ({
      meta: metaOf(source, resource, snapshot),
      'property-map': source.entities(snapshot, resource),
    }),
  };
}

export function filteredPropertyMapService(kind: string, source: Source): Service {
  const announced = Object.values(source.mappings).flat();
  return {
    ...propertyMapService(kind, source),
    accepts: PARAMS,
    read: (request) => ({
      entities: request.list('entities', (id) => parseEntity(source, id)?.id),
      properties: request.optionalList('properties', (name) => (announced.includes(name) ? name : undefined)),
      keysOnly: !request.has('properties'),
    }),
    answer: (_map, query, resource, snapshot) => ({
      meta: metaOf(source, resource, snapshot),
      'property-map': filtered(source, source.entities(snapshot, resource), query),
    }),
  };
}
