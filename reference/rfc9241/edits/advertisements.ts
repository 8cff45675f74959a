import type { Query } from '../../core/queries.ts';
import type { Wrappers } from '../../core/seams.ts';
import { copy, type Loose, onAnswer, picks, type Which } from '../../edits/index.ts';
import { type Capability, mandatoryMemberOf } from '../services/capabilities.ts';

export const FULL = 'cdni';
export const FILTER = 'cdni-filter';
export const ADVERTISEMENTS = [FULL, FILTER];
export const OBJECTS = 'capabilities-with-footprints';

/** Also where another fault has moved or renamed the list. */
export function objectsIn({ 'cdni-advertisement': data }: Loose): Loose[] {
  return Array.isArray(data) ? data : (data[OBJECTS] ?? data.capabilities);
}

export function setObjects(message: Loose, objects: unknown[]): void {
  const list: unknown[] = objectsIn(message);
  list.splice(0, list.length, ...objects);
}

export const isFiltering = ({ capabilities = [] }: Query) => capabilities.length > 0;

export function onObjects(change: (objects: Loose[], query: Query) => unknown[], which: Which = ADVERTISEMENTS) {
  return onAnswer(which, (message, query) => setObjects(message, change(objectsIn(message), query)));
}

/** Edits each object of a capability type. */
export function onObject(type: string, edit: (object: Loose) => unknown, which: Which = ADVERTISEMENTS): Wrappers {
  return onAnswer(which, (message) => {
    for (const object of objectsIn(message)) if (object['capability-type'] === type) edit(object);
  });
}

/** Edits each footprint of a type, apart from the members of unions. */
export function onFootprint(type: string, edit: (footprint: Loose) => unknown): Wrappers {
  return onAnswer(ADVERTISEMENTS, (message) => {
    const footprints = objectsIn(message).flatMap((object) => object.footprints ?? []);
    for (const footprint of footprints) if (footprint['footprint-type'] === type) edit(footprint);
  });
}

export function onValues(type: string, change: (values: Loose[]) => unknown): Wrappers {
  return onFootprint(type, (footprint) => {
    footprint['footprint-value'] = change(footprint['footprint-value']);
  });
}

/** Chooses the objects of a filtered answer in another way. */
export function filteringBy(select: (objects: Loose[], asked: Capability[]) => unknown[]): Wrappers {
  return {
    answer(next, resource, query, snapshot) {
      if (!picks(FILTER, resource) || !isFiltering(query)) return next(resource, query, snapshot);
      const message = copy(next(resource, { ...query, capabilities: [] }, snapshot));
      setObjects(message, select(objectsIn(message), query.capabilities ?? []));
      return message;
    },
  };
}

export function matchingBy(matches: (offered: Loose, asked: Loose) => boolean): Wrappers {
  return filteringBy((objects, asked) => objects.filter((object) => asked.some((entry) => matches(object, entry))));
}

export const sameType = (a: Capability, b: Capability) => a['capability-type'] === b['capability-type'];

/** A copy of an object that has a list of values, with other values. */
export function withValues(object: Loose, values: unknown[]): Loose {
  const name = mandatoryMemberOf(object['capability-type']);
  return Array.isArray(object['capability-value'][name])
    ? { ...object, 'capability-value': { [name]: values } }
    : object;
}
