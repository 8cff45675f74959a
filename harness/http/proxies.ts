import { BlockList, isIP } from 'node:net';
import { type Login, loginIn } from '../runtime/options.ts';
import { Trouble } from './trouble.ts';
import { hostOf } from './uri.ts';

export interface ForwardProxy {
  /** The environment variable that names it. */
  variable: string;
  scheme: 'http' | 'https' | 'socks5' | 'socks5h';
  host: string;
  port: number;
  login?: Login;
}

/** The first that is set and not empty, in lower case before upper. */
function variableAmong(...names: string[]): string | undefined {
  return names.flatMap((name) => [name, name.toUpperCase()]).find((name) => process.env[name]);
}

function isInRange(address: string, range: string): boolean {
  const [network = '', length] = range.replace(/[[\]]/g, '').split('/');
  if (isIP(network) !== isIP(address)) return false;
  const family = isIP(address) === 4 ? 'ipv4' : 'ipv6';
  const longest = family === 'ipv4' ? 32 : 128;
  const bits = Number(length ?? longest);
  if (!Number.isInteger(bits) || bits < 0 || bits > longest) return false;
  const list = new BlockList();
  list.addSubnet(network, bits, family);
  return list.check(address, family);
}

function isInDomain(name: string, domain: string): boolean {
  const bare = (text: string): string => text.toLowerCase().replace(/^\.|\.$/g, '');
  return `.${bare(name)}`.endsWith(`.${bare(domain)}`);
}

function isExempt(host: string): boolean {
  const list = process.env[variableAmong('no_proxy') ?? ''] ?? '';
  if (list === '*') return true;
  const entries = list.split(/[\s,]+/).filter(Boolean);
  return entries.some((entry) => (isIP(host) ? isInRange(host, entry) : isInDomain(host, entry)));
}

function parseProxy(variable: string): ForwardProxy | undefined {
  const value = process.env[variable] ?? '';
  const text = value.includes('://') ? value : `http://${value}`;
  if (!URL.canParse(text)) return undefined;
  const url = new URL(text);
  const scheme = url.protocol.slice(0, -1).replace(/^socks$/, 'socks5h');
  if (scheme !== 'http' && scheme !== 'https' && scheme !== 'socks5' && scheme !== 'socks5h') return undefined;
  // URL hides a port of 80, which is not the default for a proxy.
  const port = /:(\d+)(?:\/[^@]*)?$/.exec(text)?.[1] ?? (scheme === 'https' ? 443 : 1080);
  return { variable, scheme, host: hostOf(url), port: Number(port), login: loginIn(url) };
}

/** The proxy that the environment sets for a URL, by curl's rules. */
export function proxyFor(url: URL): ForwardProxy | undefined {
  const variable = variableAmong(`${url.protocol.slice(0, -1)}_proxy`, 'all_proxy');
  if (variable === undefined || isExempt(hostOf(url))) return undefined;
  const proxy = parseProxy(variable);
  if (!proxy) throw new Trouble('proxy', `${variable} does not hold an http, https, socks5 or socks5h URL`);
  return proxy;
}

export function proxyLogins(): Login[] {
  const variables = ['http_proxy', 'https_proxy', 'all_proxy'].flatMap((name) => variableAmong(name) ?? []);
  return variables.flatMap((variable) => parseProxy(variable)?.login ?? []);
}

export function describeProxy({ host, port, variable }: ForwardProxy): string {
  return `the forward proxy ${isIP(host) === 6 ? `[${host}]` : host}:${port} (${variable})`;
}
