import { Agent, type Dispatcher, EnvHttpProxyAgent } from 'undici';
import type { Options } from '../options.ts';

type Scheme = 'http' | 'https';

export function proxyFor(scheme: Scheme): string {
  const names = [`${scheme}_proxy`, 'all_proxy'].flatMap((name) => [name, name.toUpperCase()]);
  const value = names.map((name) => process.env[name]).find(Boolean) ?? '';
  return value === '' || value.includes('://') ? value : `http://${value}`;
}

export interface Route {
  /** An agent serves one scheme, since undici would also send https through http_proxy. */
  scheme: Scheme;
  /** It leads to the origin that the client certificate is for. */
  own: boolean;
  /** Ends the connections that are still being made, which destroying the agent does not. */
  closing: AbortSignal;
}

export function newAgent(
  { tls, direct }: Pick<Options, 'tls' | 'direct'>,
  { scheme, own, closing }: Route,
): Dispatcher {
  const socket = { signal: closing, timeout: 0 };
  const connect = {
    ...socket,
    ca: tls.ca?.pem,
    rejectUnauthorized: !tls.insecure,
    ...(own && { cert: tls.cert?.pem, key: tls.key?.pem }),
  };
  const settings = { connect, maxHeaderSize: 2 ** 18 };
  const proxy = direct ? '' : proxyFor(scheme);
  if (proxy === '') return new Agent(settings);
  // Like curl: plain requests are forwarded, since many proxies allow CONNECT to port 443 only.
  const proxying = { httpProxy: proxy, httpsProxy: proxy, proxyTunnel: false, proxyTls: socket };
  return new EnvHttpProxyAgent({ ...settings, ...proxying } as EnvHttpProxyAgent.Options);
}
