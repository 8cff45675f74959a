import type { Query } from '../../core/queries.ts';
import type { Resource } from '../../core/resources.ts';
import type { Wrappers } from '../../core/seams.ts';
import { MEDIA } from '../../data/protocol.ts';
import type { Snapshot } from '../../data/snapshot.ts';
import { errorOf, type Loose, mapValues, onAnswer, onEntry, picks, type Which } from '../../edits/index.ts';
import { AGGREGATE, entitiesOf, sourceFor } from '../services/offer.ts';
import { type Entities, type Entity, parseEntity } from '../services/source.ts';

export const FULL = 'property-map';
export const FILTER = 'property-filter';
export const BOTH = [FULL, FILTER];

export const isNamed = ({ entities = [] }: Query): boolean => entities.length > 0;

/** Gives the entities of an answer in place of those that it has. */
export function onEntities(
  which: Which,
  change: (entities: Loose, query: Query, snapshot: Snapshot) => Loose,
): Wrappers {
  return onAnswer(which, (message, query, snapshot) => {
    message['property-map'] = change(message['property-map'], query, snapshot);
  });
}

/** The same for the filter's answers to requests that name entities and have "properties". */
export function onNamed(change: Parameters<typeof onEntities>[1]): Wrappers {
  return onEntities(FILTER, (entities, query, snapshot) =>
    isNamed(query) && !query.keysOnly ? change(entities, query, snapshot) : entities,
  );
}

export function keeping(entities: Loose, keeps: (id: string, values: Loose) => boolean): Loose {
  return Object.fromEntries(Object.entries(entities).filter(([id, values]) => keeps(id, values)));
}

export function keepingValues(
  entities: Loose,
  keeps: (property: string, value: unknown, id: string) => boolean,
): Loose {
  return mapValues(entities, (values, id) => keeping(values, (property, value) => keeps(property, value, id)));
}

/** Those of the properties that the query asks for. */
export function askedOf(values: Loose, { properties }: Query): Loose {
  return keeping(values ?? {}, (name) => properties.length === 0 || properties.includes(name));
}

export function entityOf(id: string, snapshot: Snapshot): Entity {
  return parseEntity(sourceFor(snapshot), id) as Entity;
}

export function allEntities(snapshot: Snapshot): Entities {
  return entitiesOf(snapshot);
}

/** Announces more in the entry of the full map, which need not have values for it. */
export function announcing(more: (resource: Resource, all: Loose) => Record<string, string[]>): Wrappers {
  return onEntry(FULL, ({ capabilities: { mappings } }, resource, ird) => {
    for (const [domain, names] of Object.entries(more(resource, ird.resources))) {
      mappings[domain] = [...(mappings[domain] ?? []), ...names];
    }
  });
}

export function onTags(which: Which, change: (tags: Loose[], query: Query) => Loose[] | undefined): Wrappers {
  return onAnswer(which, ({ meta }, query) => {
    meta['dependent-vtags'] = change(meta['dependent-vtags'], query);
  });
}

/** Reads the request that `mend` makes of the one that came. */
export function mending(mend: (input: Loose, isValid: (input: Loose) => boolean) => Loose): Wrappers {
  return {
    read(next, resource, input: Loose, client) {
      if (!picks(FILTER, resource) || typeof input !== 'object' || input === null || Array.isArray(input))
        return next(resource, input, client);
      const isValid = (candidate: Loose): boolean => errorOf(() => next(resource, candidate, client)) === undefined;
      return next(resource, mend(input, isValid), client);
    },
  };
}

/** An address of the full map has a value, and null after every other change. With `stopping`, its block has a value. */
export function nullsComeAndGo({ stopping }: { stopping: boolean }): Wrappers {
  return onEntities(FULL, (entities, _, { serial }) => ({
    ...keepingValues(entities, (property) => property !== AGGREGATE),
    'ipv4:240.0.0.0/31': { [AGGREGATE]: stopping ? 'reserved' : undefined },
    'ipv4:240.0.0.1': { [AGGREGATE]: serial % 2 === 0 ? 'set aside' : null },
  }));
}

/** Sends a merge patch for the full map even where a value becomes null, which the patch then removes. */
export const losingNulls: Wrappers = {
  diff(next, type, before, after, substream) {
    if (type !== MEDIA.mergePatch || !picks(FULL, substream.resource)) return next(type, before, after, substream);
    const [old, now] = [before, after].map((message) => ({
      ...message,
      'property-map': keepingValues(message['property-map'], (_, value) => value !== null),
    }));
    return next(type, old as Loose, now as Loose, substream);
  },
};
