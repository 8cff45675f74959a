import { randomBytes } from 'node:crypto';
import type { Query } from '../../core/queries.ts';
import type { CostType, Resource, Service } from '../../core/resources.ts';
import type { Dict } from '../../data/json.ts';
import { longestMatch } from '../../data/prefix-index.ts';
import { hashOf, type NetworkMap } from '../../data/snapshot.ts';
import { costFilter, costMemberOf, endpointCosts, mapCosts, oneOf } from '../../rfc7285/index.ts';
import { propertyMapService } from '../../rfc9240/index.ts';
import { multipartOf } from './mime.ts';
import { RING_LINKS, routeOf } from './topology.ts';

declare module '../../core/queries.ts' {
  interface Query {
    /** Makes the names of elements differ from request to request. A substream keeps its own. */
    salt?: string;
  }
}

export const KIND = 'path-vector';
export const PATH_VECTOR: CostType = { 'cost-mode': 'array', 'cost-metric': 'ane-path' };
export const ROUTING_COST: CostType = { 'cost-mode': 'numerical', 'cost-metric': 'routingcost' };
export const BANDWIDTH = 'max-reservable-bandwidth';
export const PERSISTENT_ID = 'persistent-entity-id';

export const isPathVector = (type?: CostType): boolean => type?.['cost-metric'] === PATH_VECTOR['cost-metric'];

/**
 * A service that takes the requests of `base`. Its `answer` is a plain message, in which a vector has the links
 * themselves, so that multi-cost and calendars can build on it. Each pair that has a routingcost has a route.
 */
function withVectors(base: Service, pidOf: (map: NetworkMap, name: string) => string): Service {
  return {
    ...base,
    ...multipartOf(base.type),
    kind: KIND,
    read: (request, resource, client) => ({
      ...base.read?.(request, resource, client),
      properties: request.optionalList('ane-property-names', oneOf(resource.properties)),
      salt: randomBytes(8).toString('hex'),
    }),
    answer(map, query, resource, snapshot) {
      const answerTo = (asked: Query): Dict => base.answer?.(map, asked, resource, snapshot) ?? {};
      if (!isPathVector(query.costType)) return answerTo(query);
      const message = answerTo({ ...query, costType: ROUTING_COST });
      const member = costMemberOf(resource);
      const pids = new Map<string, string>();
      const locate = (name: string): string => pids.get(name) ?? (pids.set(name, pidOf(map, name)).get(name) as string);
      return {
        meta: { ...(message.meta as Dict), 'cost-type': query.costType },
        [member]: mapCosts(message[member] as Dict<Dict<number>>, (cost, src, dst) =>
          routeOf(map, locate(src), locate(dst), cost),
        ),
      };
    },
  };
}

export const pidVectors = withVectors(costFilter, (_, pid) => pid);
export const endpointVectors = withVectors(
  endpointCosts,
  (map, endpoint) => longestMatch(map.pids, endpoint)?.pid ?? '',
);

export const LENGTH = 'priv:example-length-km';
export const RING_ENTITIES = Object.fromEntries(
  RING_LINKS.map((link, at) => [`.ane:${link}`, { [LENGTH]: 40 + 15 * at }]),
);
export const RING_TAG = hashOf(RING_ENTITIES);

/** The links of the ring are the persistent elements. */
export const ringMap = propertyMapService(KIND, {
  mappings: { '.ane': [LENGTH] },
  uses: [],
  entities: () => RING_ENTITIES,
  ownTag: () => RING_TAG,
});

export const isRingMap = ({ kind, service }: Resource): boolean => kind === KIND && !service.multipart;
