import type { State } from './state.ts';

/** A small provider. Prefixes nest, some pairs have no cost, and clients on loopback get endpoint costs. */
export const BUILT_IN: State = {
  maps: {
    regions: {
      'network-map': {
        north: {
          ipv4: ['192.0.2.0/25', '198.51.100.0/26', '198.51.100.128/26', '10.1.0.0/16'],
          ipv6: ['2001:db8:1::/48', '2001:db8:11::/48'],
        },
        south: { ipv4: ['192.0.2.128/25', '198.51.100.64/26', '10.2.0.0/16'], ipv6: ['2001:db8:2::/48'] },
        campus: { ipv4: ['192.0.2.32/28', '10.1.8.0/22'], ipv6: ['2001:db8:1:c000::/52'] },
        backbone: { ipv4: ['10.0.0.0/8'], ipv6: ['2001:db8::/32'] },
        peer: { ipv4: ['203.0.113.0/24'] },
        lab: { ipv6: ['fd00:1ab::/32'] },
        loopback: { ipv4: ['127.0.0.0/8'], ipv6: ['::1/128'] },
        internet: { ipv4: ['0.0.0.0/0'], ipv6: ['::/0'] },
      },
      costs: {
        routingcost: {
          north: { north: 0, south: 10, campus: 2, backbone: 5, peer: 20, loopback: 3, internet: 50 },
          south: { north: 12, south: 0, campus: 12.5, backbone: 5, peer: 17.3, loopback: 9, internet: 55 },
          campus: { north: 2, south: 12.5, campus: 0, backbone: 7, lab: 0.1, loopback: 4, internet: 52 },
          backbone: { north: 5, south: 5, campus: 7, backbone: 0, peer: 15, loopback: 6, internet: 45 },
          peer: { north: 25, south: 20, backbone: 15, peer: 0, loopback: 22 },
          lab: { campus: 0.1, lab: 0, loopback: 4.25 },
          loopback: { north: 3, south: 9, campus: 4, backbone: 6, peer: 22, lab: 4.25, loopback: 0, internet: 48 },
          internet: { north: 60, south: 65, backbone: 45, loopback: 58 },
        },
        hopcount: {
          north: { north: 0, south: 2, campus: 1, backbone: 1, peer: 3, loopback: 1, internet: 6 },
          south: { north: 2, south: 0, campus: 3, backbone: 1, peer: 2, loopback: 3, internet: 6 },
          campus: { north: 1, south: 3, campus: 0, backbone: 2, lab: 1, loopback: 2, internet: 7 },
          backbone: { north: 1, south: 1, campus: 2, backbone: 0, peer: 1, loopback: 2, internet: 5 },
          peer: { north: 3, south: 2, backbone: 1, peer: 0, loopback: 4 },
          lab: { campus: 1, lab: 0, loopback: 3 },
          loopback: { north: 1, south: 3, campus: 2, backbone: 2, peer: 4, lab: 3, loopback: 0, internet: 7 },
          internet: { north: 6, south: 6, backbone: 5, loopback: 7 },
        },
      },
    },
    // IPv4 only, and complete without a /0.
    uplinks: {
      'network-map': {
        'transit-a': { ipv4: ['0.0.0.0/1'] },
        'transit-b': { ipv4: ['128.0.0.0/1'] },
        customers: { ipv4: ['192.0.2.0/24', '198.51.100.0/24', '10.0.0.0/8'] },
        exchange: { ipv4: ['203.0.113.0/24', '198.51.100.192/27'] },
      },
      costs: {
        routingcost: {
          'transit-a': { customers: 30 },
          'transit-b': { customers: 42.5 },
          customers: { 'transit-a': 30, 'transit-b': 40, customers: 1, exchange: 8 },
          exchange: { customers: 8, exchange: 0 },
        },
        hopcount: {
          'transit-a': { customers: 4 },
          'transit-b': { customers: 3 },
          customers: { 'transit-a': 4, 'transit-b': 3, customers: 0, exchange: 2 },
          exchange: { customers: 2, exchange: 0 },
        },
      },
    },
  },
};
