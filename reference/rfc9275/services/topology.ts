// The network under the PIDs: a ring of four routers, and a link from each PID to one of them.
import { type Dict, memoize, own } from '../../data/json.ts';
import { hashOf, type NetworkMap } from '../../data/snapshot.ts';

/** In bits a second. Link n of the ring joins router n and the next one. */
const RING = [100e9, 40e9, 100e9, 10e9];
const FASTEST_ACCESS = 10e9;
/** Traffic that costs more than this goes the long way round. */
const DETOUR_COST = 20;

/** A link's ID is `ring-N`, or `access:` and a PID. */
export type Link = string;

export const RING_LINKS: Link[] = RING.map((_, at) => `ring-${at}`);

/** It depends on the name alone, so a PID stays where it is while others come and go. */
const routersOf = memoize((_: NetworkMap) => new Map<string, number>());

function routerOf(map: NetworkMap, pid: string): number {
  const routers = routersOf(map);
  if (!routers.has(pid)) routers.set(pid, Number.parseInt(hashOf(pid).slice(0, 4), 16) % RING.length);
  return routers.get(pid) as number;
}

function clockwise(from: number, to: number): Link[] {
  const steps = (to - from + RING.length) % RING.length;
  return Array.from({ length: steps }, (_, at) => RING_LINKS[(from + at) % RING.length] as Link);
}

/** The links that traffic crosses, in order. Inside one PID there are none. */
export function routeOf(map: NetworkMap, src: string, dst: string, cost: number): Link[] {
  if (src === dst) return [];
  const [from, to] = [routerOf(map, src), routerOf(map, dst)];
  const [short = [], long = []] = [clockwise(from, to), clockwise(to, from).reverse()].sort(
    (a, b) => a.length - b.length,
  );
  return [`access:${src}`, ...(cost > DETOUR_COST ? long : short), `access:${dst}`];
}

/** The link of a PID is the slower, the more its traffic costs on average. */
export function bandwidthOf({ costs }: NetworkMap, link: Link): number {
  if (RING_LINKS.includes(link)) return RING[RING_LINKS.indexOf(link)] as number;
  const row: Dict<number> = own(costs.routingcost ?? {}, link.slice('access:'.length)) ?? {};
  const values = Object.values(row);
  const mean = values.reduce((sum, cost) => sum + Math.abs(cost) / values.length, 0);
  return Math.round(FASTEST_ACCESS / (1 + mean));
}
