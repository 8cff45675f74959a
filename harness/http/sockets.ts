import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import net, { isIP, type Socket } from 'node:net';
import tls, { type ConnectionOptions } from 'node:tls';
import { basicToken } from './digest.ts';
import type { ForwardProxy } from './proxies.ts';
import { socketTrouble, Trouble } from './trouble.ts';
import { hostOf, portOf } from './uri.ts';

/** How to get to one origin. */
export interface Route {
  url: URL;
  proxy?: ForwardProxy;
  tls: ConnectionOptions;
  /** The name in a Host header that the user gave, which the certificate may be for. */
  virtualHost?: string;
}

const LONGEST_PROXY_HEAD = 2 ** 16;

/** Like curl, we have plain requests forwarded, since many proxies allow CONNECT to port 443 only. */
export function isForwarded({ url, proxy }: Route): boolean {
  return url.protocol === 'http:' && (proxy?.scheme === 'http' || proxy?.scheme === 'https');
}

export function proxyAuthorization({ proxy }: Route): string | undefined {
  return proxy?.login && `Basic ${basicToken(proxy.login)}`;
}

/** Reads one message of a proxy, and no byte beyond it. */
async function readUntil(socket: Socket, isWhole: (bytes: number[]) => boolean, signal: AbortSignal): Promise<Buffer> {
  const bytes: number[] = [];
  while (!isWhole(bytes)) {
    const next: Buffer | null = socket.read(1);
    if (next) bytes.push(next.readUInt8());
    else if (socket.readableEnded || socket.destroyed) throw new Trouble('proxy', 'it closed the connection');
    else await Promise.race([once(socket, 'readable', { signal }), once(socket, 'close', { signal })]);
    if (bytes.length > LONGEST_PROXY_HEAD) throw new Trouble('proxy', 'its answer has no end');
  }
  socket.removeAllListeners('readable');
  return Buffer.from(bytes);
}

async function tunnelByConnect(socket: Socket, route: Route, signal: AbortSignal): Promise<void> {
  const authority = `${route.url.hostname}:${portOf(route.url)}`;
  const login = proxyAuthorization(route);
  const headers = [`Host: ${authority}`, ...(login ? [`Proxy-Authorization: ${login}`] : [])];
  socket.write(`CONNECT ${authority} HTTP/1.1\r\n${headers.join('\r\n')}\r\n\r\n`);
  const head = await readUntil(socket, (bytes) => /\n\r?\n$/.test(String.fromCharCode(...bytes.slice(-3))), signal);
  const status = /^HTTP\/1\.\d (\d{3})/.exec(head.toString('latin1'))?.[1];
  if (status === undefined) throw new Trouble('proxy', 'it does not answer in HTTP');
  if (!status.startsWith('2')) throw new Trouble('proxy', `it answered ${status} to CONNECT`);
}

/** RFC 1928, with the login of RFC 1929. */
async function tunnelBySocks(socket: Socket, url: URL, proxy: ForwardProxy, signal: AbortSignal): Promise<void> {
  const counted = (text: string): number[] => [Buffer.byteLength(text), ...Buffer.from(text)];
  const ask = async (message: number[], isWhole = (bytes: number[]) => bytes.length === 2): Promise<number> => {
    socket.write(Buffer.from(message));
    return (await readUntil(socket, isWhole, signal)).readUInt8(1);
  };
  const { login } = proxy;
  let refusal = await ask(login ? [5, 2, 0, 2] : [5, 1, 0]);
  if (refusal === 2 && login) refusal = await ask([1, ...counted(login.name), ...counted(login.password)]);
  if (refusal !== 0) throw new Trouble('proxy', 'it wants another SOCKS login');

  const host = proxy.scheme === 'socks5' ? (await lookup(hostOf(url))).address : hostOf(url);
  const address = isIP(host) === 4 ? [1, ...host.split('.').map(Number)] : [3, ...counted(host)];
  const isWholeReply = (bytes: number[]): boolean => {
    const [, , , addressType, nameLength = 0] = bytes;
    return bytes.length === (addressType === 3 ? 7 + nameLength : addressType === 4 ? 22 : 10);
  };
  const reply = await ask([5, 1, 0, ...address, portOf(url) >> 8, portOf(url) & 255], isWholeReply);
  if (reply !== 0) throw new Trouble('proxy', `it gave the SOCKS reply ${reply}`);
}

function tlsOptions(host: string, virtualHost = host): ConnectionOptions {
  return {
    host,
    servername: [virtualHost, host].find((name) => !isIP(name)),
    checkServerIdentity: (_, cert) => tls.checkServerIdentity(virtualHost, cert) && tls.checkServerIdentity(host, cert),
  };
}

/** A socket that is ready for HTTP. `protocols` is what ALPN offers. */
export async function openSocket(route: Route, protocols: string[], signal: AbortSignal): Promise<Socket> {
  signal.throwIfAborted();
  const { url, proxy } = route;
  const { host, port } = proxy ?? { host: hostOf(url), port: portOf(url) };
  // An error between two listeners must not end the process.
  let socket = net.connect({ host, port, noDelay: true }).on('error', () => {});
  const secure = async (options: ConnectionOptions): Promise<void> => {
    socket = tls.connect({ ...options, socket }).on('error', () => {});
    await once(socket, 'secureConnect', { signal });
  };
  let atProxy = proxy !== undefined;
  try {
    await once(socket, 'connect', { signal });
    if (proxy?.scheme === 'https') {
      await secure({ ...tlsOptions(host), ca: route.tls.ca, rejectUnauthorized: route.tls.rejectUnauthorized });
    }
    if (proxy?.scheme.startsWith('socks')) await tunnelBySocks(socket, url, proxy, signal);
    else if (proxy && (!isForwarded(route) || protocols.includes('h2'))) await tunnelByConnect(socket, route, signal);
    atProxy = false;
    if (url.protocol === 'https:') {
      await secure({ ...route.tls, ...tlsOptions(hostOf(url), route.virtualHost), ALPNProtocols: protocols });
    }
    return socket;
  } catch (error) {
    socket.destroy();
    signal.throwIfAborted();
    const trouble = socketTrouble(error as Error, false);
    throw atProxy ? new Trouble('proxy', trouble.message) : trouble;
  }
}
