import type { Query } from '../core/queries.ts';
import type { Resource } from '../core/resources.ts';
import type { Wrappers } from '../core/seams.ts';
import { hashOf, type NetworkMap, type Snapshot } from '../data/snapshot.ts';
import { copy, type Loose, mapValues } from './values.ts';
import { NETWORK_MAPS, picks, type Which } from './which.ts';

/** Edits the maps of the first state. */
export function startingWith(edit: (defaultMap: Loose, lastMap: Loose) => unknown): Wrappers {
  return {
    load(next, state, previous) {
      if (previous) return next(state, previous);
      const edited = copy(state);
      const maps = Object.values(edited.maps);
      edit(maps[0], maps.at(-1));
      return next(copy(edited));
    },
  };
}

export function retagged({ serial, maps }: Snapshot, tag: (map: NetworkMap) => string): Snapshot {
  return { serial, maps: new Map([...maps].map(([id, map]) => [id, { ...map, tag: tag(map) }])) };
}

type Edit = (message: Loose, query: Query, snapshot: Snapshot) => unknown;

function editing(which: Which, edit: Edit): Wrappers['answer'] {
  return (next, resource, query, snapshot) => {
    if (!picks(which, resource)) return next(resource, query, snapshot);
    const message = copy(next(resource, query, snapshot));
    edit(message, query, snapshot);
    return copy(message);
  };
}

/** Edits a copy of the answer, for requests and streams alike. */
export function onAnswer(which: Which, edit: Edit): Wrappers {
  return { answer: editing(which, edit) };
}

/** The same for the whole message, after any answers have been put together. One of several parts is left alone. */
export function onMessage(which: Which, edit: Edit): Wrappers {
  return { compose: editing((resource) => picks(which, resource) && !resource.service.multipart, edit) };
}

export const taggedCostMaps: Wrappers = {
  answer(next, resource, query, snapshot) {
    const message = next(resource, query, snapshot);
    if (resource.kind !== 'cost-map') return message;
    const vtag = { 'resource-id': resource.id, tag: hashOf(message) };
    return { ...message, meta: { ...(message.meta as object), vtag } };
  },
};

export function onPrefixes(change: (prefixes: string[], type: string) => string[], which: Which = NETWORK_MAPS) {
  return onAnswer(which, (message) => {
    message['network-map'] = mapValues(message['network-map'], (group) => mapValues(group, change));
  });
}

/** Answers another query than the one asked. */
export function onQuery(which: Which, change: (query: Query, resource: Resource) => Partial<Query>): Wrappers {
  return {
    answer: (next, resource, query, snapshot) =>
      next(resource, picks(which, resource) ? { ...query, ...change(query, resource) } : query, snapshot),
  };
}

/** Gives some answers an unknown member that is null after every other change. */
export function withNullableNote(which: Which): Wrappers {
  return onAnswer(which, ({ meta }, _, { serial }) => {
    meta['example-note'] = serial % 2 === 0 ? 'reviewed' : null;
  });
}
