import type { Address, Family, JsonObject, Random } from '../../../harness/index.ts';
import {
  formatEndpoint,
  lastOf,
  member,
  parseAddress,
  parseEndpoint,
  parsePrefix,
  show,
  sizeOf,
} from '../../../harness/index.ts';
import type { NetworkMap } from '../messages/network-map.ts';

/** From the ranges set aside for documentation, and one private range. */
const ORDINARY: Record<Family, string[]> = {
  ipv4: ['192.0.2.1', '198.51.100.1', '203.0.113.1', '10.1.2.3'],
  ipv6: ['2001:db8::1', '2001:db8:1::1', '2001:db8:ffff::1', 'fd00::1'],
};

/** An address that the map gives to `pid`, if one of the likely candidates is such. */
function addressIn(map: NetworkMap, pid: string, family: Family): string | undefined {
  const candidates = (map.groups.get(pid)?.get(family) ?? []).slice(0, 4).flatMap((text) => {
    const prefix = parsePrefix(family, text);
    if (!prefix) return [];
    return [prefix.first + 1n, prefix.first + sizeOf(family, prefix.length) / 2n + 1n, lastOf(family, prefix)];
  });
  const ordinary = ORDINARY[family].map((text) => parseAddress(family, text) as bigint);
  const value = [...ordinary, ...candidates].find((address) => map.table(family).lookup(address)[0]?.pid === pid);
  return value === undefined ? undefined : formatEndpoint({ family, value });
}

/** At least four different endpoints, spread over the PIDs of the map if there is one. */
export function someEndpoints(map: NetworkMap | undefined, family: Family, random: Random, most = 8): string[] {
  const pids = map?.pids.filter((pid) => map.groups.get(pid)?.has(family)) ?? [];
  const spread = random.some(pids, most).flatMap((pid) => addressIn(map as NetworkMap, pid, family) ?? []);
  const all = new Set([...spread, ...ORDINARY[family].map((text) => `${family}:${text}`)]);
  return [...all].slice(0, Math.max(4, spread.length));
}

const endpointIn = (text: unknown): string | undefined => {
  const address = typeof text === 'string' ? parseEndpoint(text) : undefined;
  return address && formatEndpoint(address);
};

/** The endpoints that the user's input has at `path`, in canonical spelling. */
export function givenEndpoints(input: unknown, ...path: string[]): string[] {
  const list = member(input, 'endpoints', ...path);
  return Array.isArray(list) ? [...new Set(list.flatMap((text) => endpointIn(text) ?? []))] : [];
}

/** `paths` lead to the lists under "endpoints", and `shape` shows them. */
export function troubleWithEndpoints(input: JsonObject, paths: string[][], shape: string): string | undefined {
  const lists = paths.map((path) => member(input, 'endpoints', ...path)).filter(Array.isArray);
  if (lists.flat().length === 0) return `is not used: we take only endpoints from it, as in ${shape}`;
  const bad = lists.flat().filter((text) => endpointIn(text) === undefined);
  return bad.length > 0 ? `has ${show(bad)}, which we leave out: an endpoint looks like "ipv4:192.0.2.1"` : undefined;
}

/** Many libraries turn an IPv4-mapped address into IPv4, and the RFC does not say which map applies to it. */
export function isPlain({ family, value }: Address): boolean {
  return value >= 0n && value < sizeOf(family, 0) && (family === 'ipv4' || value >> 32n !== 0xffffn);
}
