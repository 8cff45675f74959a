import { once } from 'node:events';
import type { RequestListener } from 'node:http';
import { type AddressInfo, isIPv6, type Socket } from 'node:net';
import { Core } from './core/core.ts';
import { DRIVER_PATH } from './core/messages.ts';
import { ROOT_IRD } from './core/resources.ts';
import type { Twist } from './core/seams.ts';
import { BUILT_IN } from './data/built-in.ts';
import type { State } from './data/state.ts';
import { withdrawing } from './edits/index.ts';
import { type DigestOptions, digestGuard } from './http/digest.ts';
import { listenerFor } from './http/listener.ts';
import { serverFor, type Tls } from './http/versions.ts';

import { faults, limits, rfcs, variants } from './rfcs.ts';

export interface ServerOptions {
  state?: State;
  faults?: string[];
  variants?: string[];
  port?: number;
  host?: string;
  tls?: Tls;
  digest?: DigestOptions;
  /** One stream more gets a 503. The default is 64. */
  maxStreams?: number;
  /** Offer no other kinds of resource than these, IRDs and update streams. */
  kinds?: string[];
}

export interface RunningServer {
  /** The root IRD. */
  url: string;
  driverUrl: string;
  close(): Promise<void>;
}

/** In the order of the list, so that the order of the names does not matter. */
function choose(noun: string, list: { name: string; twist: Twist }[], names: string[] = []): Twist[] {
  const unknown = names.find((name) => !list.some((entry) => entry.name === name));
  if (unknown !== undefined) throw new Error(`There is no ${noun} named "${unknown}".`);
  return list.filter(({ name }) => names.includes(name)).map(({ twist }) => twist);
}

function assemble(options: ServerOptions): { core: Core; listener: RequestListener } {
  const { kinds } = options;
  const steps = rfcs.flatMap((rfc) => rfc.steps ?? []);
  const twists = [
    ...steps,
    withdrawing(({ kind }) => kinds !== undefined && kind !== 'directory' && !kinds.includes(kind)),
    ...choose('variant', variants, options.variants),
    ...choose('fault', faults, options.faults),
  ];
  const core = new Core(options.state ?? BUILT_IN, twists);
  limits(core).maxStreams = options.maxStreams ?? limits(core).maxStreams;
  return { core, listener: listenerFor(core, options.digest && digestGuard(options.digest)) };
}

export function createHandler(options: ServerOptions = {}): RequestListener {
  return assemble(options).listener;
}

export async function startServer(options: ServerOptions = {}): Promise<RunningServer> {
  const { host = '127.0.0.1', port = 0, tls } = options;
  const { core, listener } = assemble(options);
  const server = serverFor(listener, tls && { ...tls, ...core.seams.tlsVersions() });
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
  });
  await once(server.listen(port, host), 'listening');

  const authority = `${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
  const origin = `${tls ? 'https' : 'http'}://${authority}`;
  return {
    url: origin + ROOT_IRD,
    driverUrl: origin + DRIVER_PATH,
    close: () =>
      new Promise((resolve) => {
        core.close();
        server.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  };
}
