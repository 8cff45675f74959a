import type { Query } from '../../core/queries.ts';
import type { Resource, Service } from '../../core/resources.ts';
import { formatPrefix } from '../../data/addresses.ts';
import { type Dict, dict } from '../../data/json.ts';
import { longestMatch } from '../../data/prefix-index.ts';
import { MEDIA } from '../../data/protocol.ts';
import { type NetworkMap, type Snapshot, vtagOf } from '../../data/snapshot.ts';
import { costsBetweenEndpoints } from './costs.ts';
import { costCapabilities } from './directory.ts';
import { endpoint, oneOf, readCostQuery, readEndpointPairs } from './requests.ts';

/** The prefix that the default map matches an endpoint with. It has no value where only a /0 matches. */
export const ROUTE_PROPERTY = 'priv:example-route';

function endpointProperties(home: NetworkMap, query: Query, _: Resource, snapshot: Snapshot): Dict {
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

export const propertyLookup: Service = {
  kind: 'properties',
  type: MEDIA.properties,
  accepts: MEDIA.propertyParams,
  entry: ({ properties }) => ({ capabilities: { 'prop-types': properties } }),
  read: (request, { properties }) => ({
    properties: request.nonEmptyList('properties', oneOf(properties)),
    endpoints: request.nonEmptyList('endpoints', endpoint),
  }),
  answer: endpointProperties,
};

export const endpointCosts: Service = {
  kind: 'endpoint-costs',
  type: MEDIA.endpointCosts,
  accepts: MEDIA.endpointCostParams,
  entry: (resource) => ({ capabilities: costCapabilities(resource) }),
  read: (request, resource, client) => ({ ...readCostQuery(request, resource), ...readEndpointPairs(request, client) }),
  answer: (map, query) => ({
    meta: { 'cost-type': query.costType },
    'endpoint-cost-map': costsBetweenEndpoints(map, query),
  }),
};
