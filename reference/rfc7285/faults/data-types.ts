import { fault } from '../../core/fault.ts';
import { ipv6Groups, parseEndpoint } from '../../data/addresses.ts';
import {
  entriesOf,
  extraCostType,
  mapKeys,
  mapValues,
  onAnswer,
  onDirectory,
  onEntry,
  onPrefixes,
  onResource,
  pidNamed,
  refusing,
  rename,
  retagged,
} from '../../edits/index.ts';
import { ROUTE_PROPERTY } from '../services/endpoints.ts';

function extraProperty(name: string) {
  return onResource(
    ({ properties }) => properties.includes(ROUTE_PROPERTY),
    ({ properties }) => ({ properties: [...properties, name] }),
  );
}

function spelledOut(endpoint: string): string {
  const address = parseEndpoint(endpoint);
  return address?.type === 'ipv6' ? `ipv6:${ipv6Groups(address.bits).join(':')}` : endpoint;
}

/** RFC 7285, section 10. */
export const dataTypeFaults = [
  fault('pid-with-space', 'rfc7285/10.1/pid-name', 'A PID name has a space', pidNamed('new york')),
  fault('pid-with-dot', 'rfc7285/10.1/no-dot', 'A PID name has a dot', pidNamed('york.east')),
  fault(
    'id-with-slash',
    'rfc7285/10.2/resource-id',
    'A resource ID has a slash',
    onEntry('directory', (_, { id }, ird) => rename(ird.resources, id, `ird/${id}`)),
  ),
  fault(
    'vtag-without-id',
    'rfc7285/10.3/version-tag',
    'The version tag of a filtered network map has no "resource-id"',
    onAnswer('network-filter', (message) => delete message.meta.vtag['resource-id']),
  ),
  fault('long-tag', 'rfc7285/10.3/tag', 'Tags have 80 characters', {
    load: (next, ...args) => retagged(next(...args), ({ tag }) => tag.padEnd(80, '0')),
  }),
  fault(
    'untyped-endpoints',
    'rfc7285/10.4.1/typed-address',
    'Destinations of endpoint costs lack their address type',
    onAnswer('endpoint-costs', (message) => {
      message['endpoint-cost-map'] = mapValues(message['endpoint-cost-map'], (row) =>
        mapKeys(row, (dst) => dst.slice(5)),
      );
    }),
  ),
  fault(
    'unregistered-address-type',
    'rfc7285/10.4.2/address-type',
    'PIDs with IPv6 prefixes also have addresses of type "mac"',
    onAnswer(['network-map', 'network-filter'], (message, { addressTypes }) => {
      if (addressTypes.length > 0) return;
      for (const [, group] of entriesOf(message['network-map'])) if (group.ipv6) group.mac = ['00:00:5e:00:53:00/40'];
    }),
  ),
  fault(
    'ipv6-crashes',
    'rfc7285/10.4.3/accepts-addresses',
    'Endpoint costs answer 500 to an IPv6 endpoint',
    refusing(
      'endpoint-costs',
      (_, { srcs, dsts }) =>
        [...srcs, ...dsts].some((each) => each.startsWith('ipv6:')) && new Error('not four octets'),
    ),
  ),
  fault(
    'ipv6-spelled-out',
    'rfc7285/10.4.3.2/ipv6-spelling',
    'IPv6 endpoints in property answers keep all their zeros',
    onAnswer('properties', (message) => {
      message['endpoint-properties'] = mapKeys(message['endpoint-properties'], spelledOut);
    }),
  ),
  fault(
    'prefix-too-long',
    'rfc7285/10.4.4/prefix',
    'Lists of several IPv4 prefixes also hold a /33',
    onPrefixes((list, type) => (type === 'ipv4' && list.length > 1 ? [...list, '192.0.2.0/33'] : list)),
  ),
  fault(
    'upper-case-prefixes',
    'rfc7285/10.4.4/prefix-spelling',
    'IPv6 prefixes are in upper case',
    onPrefixes((list) => list.map((prefix) => prefix.toUpperCase())),
  ),
  fault(
    'long-metric',
    'rfc7285/10.6/metric-name',
    'A cost metric has 36 characters',
    extraCostType('numerical', 'priv:average-delay-in-the-last-hours'),
  ),
  fault(
    'unregistered-metric',
    'rfc7285/10.6/metric-registered',
    'A filter offers the metric "latency"',
    extraCostType('numerical', 'latency'),
  ),
  fault(
    'nameless-private-metric',
    'rfc7285/10.6/private-metric',
    'A filter offers the metric "priv:"',
    extraCostType('numerical', 'priv:'),
  ),
  fault(
    'cost-type-without-mode',
    'rfc7285/10.7/cost-type',
    'The IRD defines a cost type with no mode',
    onDirectory((ird) => {
      ird.meta['cost-types'].modeless = { 'cost-metric': 'routingcost' };
    }),
  ),
  fault(
    'description-object',
    'rfc7285/10.7/description',
    'Descriptions of cost types are objects',
    onDirectory((ird) => {
      for (const [, type] of entriesOf(ird.meta['cost-types'])) type.description &&= { en: type.description };
    }),
  ),
  fault(
    'property-of-nothing',
    'rfc7285/10.8.1/specific-property',
    'A pid property belongs to no resource',
    extraProperty('retired-map.pid'),
  ),
  fault(
    'property-with-space',
    'rfc7285/10.8.2/property-name',
    'A property name has a space',
    extraProperty('priv:access type'),
  ),
  fault(
    'unregistered-property',
    'rfc7285/10.8.2/property-registered',
    'The property "location" is offered',
    extraProperty('location'),
  ),
  fault(
    'nameless-private-property',
    'rfc7285/10.8.2/private-property',
    'The property "priv:" is offered',
    extraProperty('priv:'),
  ),
];
