import { type Family, formatEndpoint, lastOf, parseAddress, parsePrefix, sizeOf } from '../addresses/ip.ts';
import type { NetworkMap } from '../messages/network-map.ts';
import type { Random } from '../random.ts';

/** From the ranges set aside for documentation, and one private range. */
const ORDINARY: Record<Family, string[]> = {
  ipv4: ['192.0.2.1', '198.51.100.1', '203.0.113.1', '10.1.2.3'],
  ipv6: ['2001:db8::1', '2001:db8:1::1', '2001:db8:ffff::1', 'fd00::1'],
};

/** An address that the map gives to `pid`, if one of the likely candidates is such. */
export function addressIn(map: NetworkMap, pid: string, family: Family): string | undefined {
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
