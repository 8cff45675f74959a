import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { gzipSync } from 'node:zlib';

const STREAM = 'text/event-stream';

const wanted = ({ headers }: IncomingMessage): string => headers.accept?.split(',')[0] ?? 'application/json';

function begin(request: IncomingMessage, response: ServerResponse, more = {}): ServerResponse {
  return response.writeHead(200, { 'content-type': wanted(request), ...more });
}

/** Writes for as long as the client reads. */
function pour(response: ServerResponse, chunk: string | Buffer): void {
  const more = (): void => {
    if (!response.destroyed) response.write(chunk, () => setImmediate(more));
  };
  more();
}

/** A body, or on a stream the same bytes as one event. */
function whole(request: IncomingMessage, response: ServerResponse, body: Buffer): void {
  if (wanted(request) !== STREAM) begin(request, response).end(body);
  else {
    begin(request, response).write('event: application/alto-updatestreamcontrol+json\ndata: ');
    response.write(body);
    response.write('\n\n');
  }
}

const SPACES = Buffer.alloc(2 ** 16, ' ');
const BOMB = Buffer.concat(Array(64).fill(gzipSync(Buffer.alloc(2 ** 20, ' '))));

/** Ways to answer that a client must survive, on any resource. */
export const BREAKAGES = {
  'no answer': () => {},
  'a body that drips': (request, response) => {
    begin(request, response);
    const timer = setInterval(() => response.write(' '), 20);
    response.on('close', () => clearInterval(timer));
  },
  'an endless body': (request, response) => {
    begin(request, response).write(wanted(request) === STREAM ? 'data: ' : '{');
    pour(response, SPACES);
  },
  'a flood of events': (request, response) => {
    const event = 'event: application/alto-updatestreamcontrol+json\ndata: {"description":"again"}\n\n';
    pour(begin(request, response), event.repeat(1000));
  },
  'a gzip bomb': (request, response) => pour(begin(request, response, { 'content-encoding': 'gzip' }), BOMB),
  'a redirect loop': (request, response) => void response.writeHead(307, { location: request.url }).end(),
  'a Retry-After of a year': (_, response) => void response.writeHead(503, { 'retry-after': '31536000' }).end(),
  'JSON nested 200,000 deep': (request, response) =>
    whole(request, response, Buffer.from(`{"resources":${'{"a":'.repeat(200_000)}1${'}'.repeat(200_001)}`)),
  'a connection cut in mid-body': (request, response) => {
    begin(request, response, { 'content-length': 1000 }).write('{"meta":', () => response.destroy());
  },
  'invalid UTF-8': (request, response) =>
    whole(request, response, Buffer.from('{"meta":{"note":"\xff\xfe"},"resources":{}}', 'latin1')),
} satisfies Record<string, RequestListener>;

/** Which requests get the broken answer. */
export const REACHES = {
  'the root IRD': () => true,
  'one cost map': (path) => path === '/resources/regions-hopcount-numerical',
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
