// The reference server in a process of its own. Usage: server.js pids|prefixes|latency|properties|filtered-properties SIZE
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Core } from '../reference/core/core.ts';
import { BUILT_IN } from '../reference/data/built-in.ts';
import type { State } from '../reference/data/state.ts';
import { ordinalMap, withdrawing } from '../reference/edits/index.ts';
import { listenerFor } from '../reference/http/listener.ts';
import { rfcs } from '../reference/rfcs.ts';
import { largePropertyMap } from './large-property-map.ts';
import { largeState } from './states.ts';

const [kind, text] = process.argv.slice(2);
const size = Number(text);
const states: Record<string, () => State> = {
  pids: () => largeState(size, size),
  prefixes: () => largeState(100, size),
  latency: () => BUILT_IN,
  properties: () => largeState(2, 2),
  'filtered-properties': () => largeState(2, 2),
};
const threeCostMaps = withdrawing(
  (resource) => ordinalMap(resource) && resource.costTypes[0]?.['cost-metric'] === 'hopcount',
);
const twists = [...rfcs.flatMap(({ steps }) => steps ?? []), ...(kind === 'latency' ? [] : [threeCostMaps])];
if (kind?.endsWith('properties')) twists.push(largePropertyMap(size, kind !== 'properties'));
const listener = listenerFor(new Core(states[kind ?? '']?.() as State, twists));
const server = createServer(
  kind === 'latency' ? (request, response) => void setTimeout(listener, size, request, response) : listener,
);
server.keepAliveTimeout = 60_000;
await once(server.listen(0, '127.0.0.1'), 'listening');
console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
