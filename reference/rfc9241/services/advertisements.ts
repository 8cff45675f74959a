import type { Resource, Service } from '../../core/resources.ts';
import { type Dict, memoize } from '../../data/json.ts';
import { hashOf, type NetworkMap, vtagOf } from '../../data/snapshot.ts';
import { type Capability, readCapabilities, satisfies } from './capabilities.ts';
import { type Offer, offersOn } from './offers.ts';

declare module '../../core/queries.ts' {
  interface Query {
    capabilities?: Capability[];
  }
}

declare module '../../core/resources.ts' {
  interface Resource {
    /** The full advertisement that its answers come from. */
    advertisementId?: string;
  }
}

/** The tag of the map is a part of the message, so it counts too. */
export const tagOn = memoize((map: NetworkMap) => hashOf([map.tag, offersOn(map)]));

function messageWith(offers: Offer[], map: NetworkMap, { id, advertisementId = id }: Resource): Dict {
  return {
    meta: { vtag: { 'resource-id': advertisementId, tag: tagOn(map) }, 'dependent-vtags': [vtagOf(map)] },
    'cdni-advertisement': { 'capabilities-with-footprints': offers },
  };
}

export const advertisement: Service = {
  kind: 'cdni',
  type: 'application/alto-cdni+json',
  entry: ({ mapId }) => ({ uses: [mapId] }),
  answer: (map, _query, resource) => messageWith(offersOn(map), map, resource),
};

export const advertisementFilter: Service = {
  ...advertisement,
  kind: 'cdni-filter',
  accepts: 'application/alto-cdnifilter+json',
  read: (request) => ({ capabilities: readCapabilities(request) }),
  answer(map, { capabilities = [] }, resource) {
    const isWanted = (offer: Offer) =>
      capabilities.length === 0 || capabilities.some((asked) => satisfies(offer, asked));
    return messageWith(offersOn(map).filter(isWanted), map, resource);
  },
};
