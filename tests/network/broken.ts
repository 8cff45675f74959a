import type { RequestListener } from 'node:http';
import { begin } from '../../bench/breakages.ts';

/** Which requests get the broken answer. */
export const REACHES = {
  'the root IRD': () => true,
  'one cost map': (path) => path === '/resources/regions-routingcost-ordinal',
  'one update stream': (path) => path === '/resources/updates',
  'every resource': (path) => !path.endsWith('/directory'),
} satisfies Record<string, (path: string) => boolean>;

/** Each IRD links to `width` more. */
export function endlessIrds(width: number): RequestListener {
  let made = 0;
  const type = 'application/alto-directory+json';
  const link = (): [string, object] => [`ird-${++made}`, { uri: `/ird/${made}`, 'media-type': type }];
  return (_, response) => {
    const resources = Object.fromEntries(Array.from({ length: width }, link));
    response.writeHead(200, { 'content-type': type }).end(JSON.stringify({ meta: {}, resources }));
  };
}

/** A server of one map, in which every cost is a string. */
export function badCosts(pidCount: number): RequestListener {
  const pids = Array.from({ length: pidCount }, (_, at) => `p${at}`);
  const prefix = (at: number): string => (at === 0 ? '0.0.0.0/0' : `10.${at >> 8}.${at & 255}.0/24`);
  const vtag = { 'resource-id': 'map', tag: '1' };
  const type = { 'cost-mode': 'numerical', 'cost-metric': 'routingcost' };
  const row = Object.fromEntries(pids.map((pid) => [pid, '1']));
  const documents: Record<string, object> = {
    '/directory': {
      meta: { 'default-alto-network-map': 'map', 'cost-types': { type } },
      resources: {
        map: { uri: '/map', 'media-type': 'application/alto-networkmap+json' },
        costs: {
          uri: '/costs',
          'media-type': 'application/alto-costmap+json',
          capabilities: { 'cost-type-names': ['type'] },
          uses: ['map'],
        },
      },
    },
    '/map': { meta: { vtag }, 'network-map': Object.fromEntries(pids.map((pid, at) => [pid, { ipv4: [prefix(at)] }])) },
    '/costs': {
      meta: { 'dependent-vtags': [vtag], 'cost-type': type },
      'cost-map': Object.fromEntries(pids.map((pid) => [pid, row])),
    },
  };
  return (request, response) => void begin(request, response).end(JSON.stringify(documents[request.url ?? '']));
}
