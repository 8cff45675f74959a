import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import { isIPv6 } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Server as TlsServer } from 'node:tls';
import { UsageError } from './settings/usage.ts';

const WILDCARDS = new Set(['0.0.0.0', '::']);

function originOf(server: Server): string {
  const bound = server.address();
  if (bound === null || typeof bound === 'string')
    throw new UsageError('The server listens on a pipe or a Unix socket.', 'Give one that has a port, or its handler.');
  const address = WILDCARDS.has(bound.address) ? '127.0.0.1' : bound.address;
  const host = isIPv6(address) ? `[${address}]` : address;
  return `${server instanceof TlsServer ? 'https' : 'http'}://${host}:${bound.port}`;
}

/** The servers that we started, with the number of runs that use each. */
const started = new WeakMap<Server, { listening: Promise<unknown>; runs: number }>();

/** Gives `work` the origin of the server. One that we had to start is stopped after its last run, and any other runs on. */
export async function onLoopback<T>(
  target: RequestListener | Server,
  work: (origin: string) => Promise<T>,
): Promise<T> {
  const server = typeof target === 'function' ? createServer(target) : target;
  // A `listen` with an address, called just before us, takes effect a moment later.
  await nextTurn();
  if (server.listening && !started.has(server)) return work(originOf(server));
  const use = started.get(server) ?? { listening: once(server.listen(0, '127.0.0.1'), 'listening'), runs: 0 };
  started.set(server, use);
  use.runs++;
  try {
    await use.listening;
    return await work(originOf(server));
  } finally {
    use.runs--;
    if (use.runs === 0) {
      started.delete(server);
      server.close();
      server.closeAllConnections?.();
    }
  }
}
