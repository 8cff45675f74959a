import { formatPrefix } from '../data/addresses.ts';
import { longestMatch, type Pids } from '../data/prefix-index.ts';
import { mapOf, type NetworkMap, type Snapshot, vtagOf } from '../data/snapshot.ts';
import { type Dict, dict, own } from '../json.ts';
import { costsBetweenEndpoints, costsBetweenPids } from './costs.ts';
import { pathVector } from './path-vector.ts';
import type { Query } from './queries.ts';
import { type Resource, ROUTE_PROPERTY } from './resources.ts';

function filterPids(all: Pids, { pids, addressTypes }: Query): Pids {
  if (pids.length === 0 && addressTypes.length === 0) return all;
  const wanted = ([type]: [string, string[]]) => addressTypes.length === 0 || addressTypes.includes(type);
  const result: Pids = dict();
  for (const pid of pids.length > 0 ? pids : Object.keys(all)) {
    const group = own(all, pid);
    if (group) result[pid] = Object.fromEntries(Object.entries(group).filter(wanted));
  }
  return result;
}

function endpointProperties(home: NetworkMap, query: Query, snapshot: Snapshot): Dict {
  const maps = [...snapshot.maps.values()].filter(({ id }) => query.properties.includes(`${id}.pid`));
  const wantsRoute = query.properties.includes(ROUTE_PROPERTY);
  const endpoints = dict<Dict<string>>();
  for (const endpoint of query.endpoints) {
    const values = dict<string>();
    for (const { id, pids } of maps) {
      const match = longestMatch(pids, endpoint);
      if (match) values[`${id}.pid`] = match.pid;
    }
    const route = wantsRoute ? longestMatch(home.pids, endpoint)?.prefix : undefined;
    if (route && route.length > 0) values[ROUTE_PROPERTY] = formatPrefix(route);
    endpoints[endpoint] = values;
  }
  return { meta: { 'dependent-vtags': maps.map(vtagOf) }, 'endpoint-properties': endpoints };
}

/** The message that a resource answers with. It shares objects with the snapshot, so it must not be changed. */
export function answer(resource: Resource, query: Query, snapshot: Snapshot): Dict {
  const map = mapOf(snapshot, resource.mapId);
  switch (resource.kind) {
    case 'network-map':
    case 'network-filter':
      return { meta: { vtag: vtagOf(map) }, 'network-map': filterPids(map.pids, query) };
    case 'cost-map':
    case 'cost-filter':
      return {
        meta: { 'dependent-vtags': [vtagOf(map)], 'cost-type': query.costType },
        'cost-map': costsBetweenPids(map, query),
      };
    case 'properties':
      return endpointProperties(map, query, snapshot);
    case 'endpoint-costs':
      return { meta: { 'cost-type': query.costType }, 'endpoint-cost-map': costsBetweenEndpoints(map, query) };
    case 'path-vector':
      return pathVector(resource.id, map, query);
    default:
      throw new Error(`${resource.id} has no data of its own`);
  }
}
