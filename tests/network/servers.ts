import { once } from 'node:events';
import http, { type IncomingMessage, type RequestListener, type ServerResponse } from 'node:http';
import http2 from 'node:http2';
import type { AddressInfo, Server, Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import { createHandler, type RunningServer, type ServerOptions, startServer } from '../../reference/server.ts';
import type { Result, Status } from '../../schemas/result.ts';
import { fullMapsAnd, WHOLE } from '../support/small-reference.ts';

export interface Listening {
  origin: string;
  /** The root IRD. */
  url: string;
  sockets: Set<Socket>;
  close: () => void;
}

/** On loopback, until the test ends. */
export async function listen(given: RequestListener | Server, port = 0): Promise<Listening> {
  const server = typeof given === 'function' ? http.createServer({ keepAliveTimeout: 600_000 }, given) : given;
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket)).on('error', () => {});
  });
  const close = (): void => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(close);
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const origin = `${'setSecureContext' in server ? 'https' : 'http'}://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { origin, url: `${origin}/directory`, sockets, close };
}

/** A server that speaks nothing but HTTP/2, in clear text. */
export function listenHttp2(listener: RequestListener, options: http2.ServerOptions = {}): Promise<Listening> {
  return listen(http2.createServer(options, listener as never));
}

/** What these tests are about is the same for every resource, so a few are enough. */
const FEW = fullMapsAnd('network-filter', 'properties');

export function handler(options?: ServerOptions): RequestListener {
  return createHandler({ ...FEW, ...options });
}

export async function smallReference(options?: ServerOptions): Promise<RunningServer> {
  const server = await startServer({ ...FEW, ...options });
  onTestFinished(server.close);
  return server;
}

export function reference(options?: ServerOptions): Promise<RunningServer> {
  return smallReference({ ...WHOLE, ...options });
}

export type Front = (request: IncomingMessage, response: ServerResponse, pass: () => void) => void;

/** The reference server, behind something that can answer in its place. */
export function behind(front: Front, options?: ServerOptions): RequestListener {
  const serve = handler(options);
  return (request, response) => front(request, response, () => serve(request, response));
}

/** A URL on a port that was ours a moment ago. */
export async function closedUrl(): Promise<string> {
  const { url, close } = await listen(() => {});
  close();
  return url;
}

export function statusOf({ requirements }: Result, id: string): Status | undefined {
  return requirements.find((each) => each.id === id)?.status;
}

export function idsWith({ requirements }: Result, status: Status): string[] {
  return requirements.filter((each) => each.status === status).map(({ id }) => id);
}

/** Each failure, with where it is and what it says. */
export function failures({ requirements }: Result): string[] {
  return requirements
    .filter(({ status }) => status === 'fail' || status === 'error')
    .flatMap(({ id, findings, reason }) =>
      findings.length > 0
        ? findings.map(({ resource, message }) => `${id} on ${resource}: ${message}`)
        : `${id}: ${reason}`,
    );
}

/** A small run that still has a GET, a POST, a stream and a control request. */
export const EVERY_KIND = {
  only: ['rfc7285/8.3.5', 'rfc7285/11.2.2/complete', 'rfc7285/11.3.1.3/empty-pids', 'rfc8895/7.5/remove'],
  fuzzRuns: 0,
};

export const PASSED_BY_EVERY_KIND = EVERY_KIND.only.slice(1);
