// What our CDN offers, and where. Some footprints follow from a network map, so that a driver moves them.
import { type AddressType, formatPrefix, parsePrefix } from '../../data/addresses.ts';
import { type Dict, memoize } from '../../data/json.ts';
import type { NetworkMap } from '../../data/snapshot.ts';
import { type Capability, mandatoryMemberOf } from './capabilities.ts';

export interface Footprint {
  'footprint-type': string;
  'footprint-value': (string | Footprint)[];
}

export interface Offer extends Capability {
  footprints?: Footprint[];
}

/** These keep the advertisement small beside a large map. */
const MOST_PIDS = 16;
const PREFIXES_PER_PID = 2;

function footprint(type: string, values: Footprint['footprint-value']): Footprint {
  return { 'footprint-type': type, 'footprint-value': values };
}

function offer(type: string, values: string[] | string, footprints?: Footprint[], optional: Dict = {}): Offer {
  return {
    'capability-type': type,
    'capability-value': { [mandatoryMemberOf(type)]: values, ...optional },
    ...(footprints && { footprints }),
  };
}

/** The first prefixes of these PIDs, leaving out a default route. */
function blocksOf({ pids }: NetworkMap, names: string[], type: AddressType): Footprint {
  const prefixes = names
    .flatMap((name) => pids[name]?.[type]?.slice(0, PREFIXES_PER_PID) ?? [])
    .flatMap((text) => parsePrefix(type, text) ?? [])
    .filter(({ length }) => length > 0);
  return footprint(`${type}cidr`, [...new Set(prefixes.map(formatPrefix))]);
}

const antipodes = [footprint('countrycode', ['nz']), footprint('subdivisioncode', ['au-tas'])];

/** Every version shares these, so a JSON Patch leaves them alone. */
const FIXED_OFFERS = [
  offer('FCI.AcquisitionProtocol', ['https/1.1'], [footprint('asn', ['as64500', 'as65540'])]),
  offer('FCI.RedirectionMode', ['DNS-I', 'HTTP-I'], [footprint('countrycode', ['is', 'nz'])]),
  offer('FCI.RedirectionMode', ['HTTP-R'], [footprint('footprintunion', antipodes)]),
  offer('FCI.Logging', 'cdni_http_request_v1', [footprint('subdivisioncode', ['au-tas', 'no-03'])], {
    fields: ['s-ccid'],
  }),
  offer('FCI.Metadata', ['MI.SourceMetadata']),
];

export const offersOn = memoize((map: NetworkMap): Offer[] => {
  const names = Object.keys(map.pids).slice(0, MOST_PIDS);
  const near = names.slice(0, 2);
  const far = names.slice(2, 4);
  const offers = [
    offer('FCI.DeliveryProtocol', ['http/1.1', 'https/1.1'], [footprint('altopid', names.toSpliced(2, 2))]),
    offer('FCI.DeliveryProtocol', ['https/1.1'], [blocksOf(map, near, 'ipv4')]),
    offer('FCI.DeliveryProtocol', ['http/1.1'], [blocksOf(map, near, 'ipv6')]),
    offer('FCI.AcquisitionProtocol', ['http/1.1'], [blocksOf(map, far, 'ipv4')]),
    ...FIXED_OFFERS,
  ];
  return offers.filter(({ footprints = [] }) => footprints.every((each) => each['footprint-value'].length > 0));
});
