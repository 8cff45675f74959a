import type { Core } from '../../core/core.ts';
import type { Query } from '../../core/queries.ts';
import { define, type Resource, type Service } from '../../core/resources.ts';
import type { Wrappers } from '../../core/seams.ts';
import { Version } from '../../core/versions.ts';
import { type Dict, own } from '../../data/json.ts';
import { hashOf, type Snapshot } from '../../data/snapshot.ts';
import { partsOf } from './parts.ts';
import {
  BANDWIDTH,
  endpointVectors,
  isPathVector,
  isRingMap,
  PATH_VECTOR,
  PERSISTENT_ID,
  pidVectors,
  ROUTING_COST,
  ringMap,
} from './services.ts';

interface VectorSeams {
  /** What one answer calls an element. */
  elementName(element: string, query: Query, snapshot: Snapshot): string;
}

declare module '../../core/seams.ts' {
  interface Seams extends VectorSeams {}
}

export const hasVectors = ({ service }: Resource): boolean => service === pidVectors || service === endpointVectors;

function offerVectors(others: Resource[], { maps }: Snapshot): Resource[] {
  const all = [...others];
  const [mapId = ''] = maps.keys();
  const add = (name: string, service: Service, rest: Partial<Resource>) =>
    all.push(define(all, name, service, mapId, rest));
  const properties = [BANDWIDTH, PERSISTENT_ID];
  const extensions = { maxCostTypes: 2, testableMetrics: ['routingcost'], calendared: true };
  add('path-vector', endpointVectors, { costTypes: [PATH_VECTOR, ROUTING_COST], properties, ...extensions });
  add('path-vector-map', pidVectors, { costTypes: [PATH_VECTOR], properties });
  add('ring-links', ringMap, {});
  return all;
}

/** The map of the persistent elements goes before the network map, which a client must not expect to be first. */
function addToEntry(entry: Dict, { properties }: Resource, all: Resource[]): void {
  const ring = properties.includes(PERSISTENT_ID) && all.find(isRingMap);
  const uses = [...(ring ? [ring.id] : []), ...((entry.uses as string[] | undefined) ?? [])];
  entry.capabilities = { ...(entry.capabilities as Dict), 'ane-property-names': properties };
  if (uses.length > 0) entry.uses = uses;
}

export function addPathVectors(core: Core): Wrappers {
  const seams: VectorSeams = { elementName: (element, { salt }) => `e${hashOf([salt, element]).slice(0, 12)}` };
  Object.assign(core.seams, seams);
  return {
    offer: (next, snapshot) => offerVectors(next(snapshot), snapshot),
    directory(next, resource, all, origin) {
      const ird = next(resource, all, origin);
      for (const each of all.filter(hasVectors)) {
        const entry = own(ird.resources as Dict<Dict>, each.id);
        if (entry) addToEntry(entry, each, all);
      }
      return ird;
    },
    calendarOf(next, resource, type) {
      if (!hasVectors(resource)) return next(resource, type);
      // The vectors have a calendar whenever a routingcost could have one.
      return isPathVector(type) && next(resource, ROUTING_COST) ? { seconds: 12 * 3600, intervals: 2 } : undefined;
    },
    compose(next, resource, query, snapshot) {
      const message = next(resource, query, snapshot);
      return hasVectors(resource) ? partsOf(core, message, resource, query, snapshot) : message;
    },
    order(next, substreams) {
      const ordered = next(substreams);
      const ring = ordered.filter(({ resource }) => isRingMap(resource));
      return [...ring, ...ordered.filter((each) => !ring.includes(each))];
    },
    // No request is like another, so an answer is not worth keeping.
    fetch: (next, resource, query, snapshot) =>
      hasVectors(resource)
        ? new Version(resource, core.seams.compose(resource, query, snapshot), snapshot)
        : next(resource, query, snapshot),
  };
}
