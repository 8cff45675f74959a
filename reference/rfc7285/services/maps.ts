import type { Query } from '../../core/queries.ts';
import type { Service } from '../../core/resources.ts';
import { dict, own } from '../../data/json.ts';
import type { Pids } from '../../data/prefix-index.ts';
import { MEDIA } from '../../data/protocol.ts';
import { vtagOf } from '../../data/snapshot.ts';
import { costsBetweenPids } from './costs.ts';
import { costCapabilities, costTypeNames } from './directory.ts';
import { pidName, readCostQuery, readPidPairs } from './requests.ts';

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

export const networkMap: Service = {
  kind: 'network-map',
  type: MEDIA.networkMap,
  answer: (map, query) => ({ meta: { vtag: vtagOf(map) }, 'network-map': filterPids(map.pids, query) }),
};

export const networkFilter: Service = {
  ...networkMap,
  kind: 'network-filter',
  accepts: MEDIA.networkFilter,
  entry: ({ mapId }) => ({ uses: [mapId] }),
  read: (request) => ({
    pids: request.list('pids', pidName),
    addressTypes: request.optionalList('address-types', (text) => text),
  }),
};

export const costMap: Service = {
  kind: 'cost-map',
  type: MEDIA.costMap,
  entry: (resource) => ({ uses: [resource.mapId], capabilities: costTypeNames(resource) }),
  read: (_, { costTypes }) => ({ costType: costTypes[0] }),
  answer: (map, query) => ({
    meta: { 'dependent-vtags': [vtagOf(map)], 'cost-type': query.costType },
    'cost-map': costsBetweenPids(map, query),
  }),
};

export const costFilter: Service = {
  ...costMap,
  kind: 'cost-filter',
  accepts: MEDIA.costFilter,
  entry: (resource) => ({ uses: [resource.mapId], capabilities: costCapabilities(resource) }),
  read: (request, resource) => ({ ...readCostQuery(request, resource), ...readPidPairs(request) }),
};
