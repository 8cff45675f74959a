import { type Context, Untested } from '../../../harness/index.ts';
import type { MapState } from '../../../schemas/state.ts';
import type { MapResource } from '../resources/network-map.ts';
import { changerOf } from './changer.ts';

const MOST = { pids: 40, prefixes: 500 };

function prefixCount({ 'network-map': pids }: MapState): number {
  return Object.values(pids).reduce(
    (sum, group) => sum + Object.values(group).reduce((count, { length }) => count + length, 0),
    0,
  );
}

export function isSmall(state: MapState): boolean {
  return Object.keys(state['network-map']).length <= MOST.pids && prefixCount(state) <= MOST.prefixes;
}

/** A small state with the address types and metrics of another. */
function smallLike(state: MapState): MapState {
  const hasIpv6 = Object.values(state['network-map']).some(({ ipv6 }) => ipv6?.length);
  const group = (ipv4: string[], ipv6: string[]): Record<string, string[]> => ({ ipv4, ...(hasIpv6 && { ipv6 }) });
  const rows = {
    a: { a: 0, b: 5, c: 20, rest: 50 },
    b: { a: 8, b: 0, c: 30 },
    c: { a: 12, c: 0, rest: 45 },
    rest: { a: 60 },
  };
  return {
    'network-map': {
      a: group(['192.0.2.0/26', '192.0.2.128/26', '198.51.100.0/25'], ['2001:db8:a::/48']),
      b: group(['192.0.2.64/26', '203.0.113.0/24'], ['2001:db8:b::/48', '2001:db8:bb::/48']),
      c: group(['198.51.100.128/25'], ['2001:db8:c::/48']),
      rest: group(['0.0.0.0/0'], ['::/0']),
    },
    costs: Object.fromEntries(Object.keys(state.costs ?? {}).map((metric) => [metric, rows])),
  };
}

/** Where our changes start from. A driver takes whole states, so a large one gives way to a small one if the server lets it. */
export async function workingState(map: MapResource, context: Context): Promise<MapState> {
  const { expect } = context;
  const changer = changerOf(context);
  const own = changer.loaded.get(map) ?? (await changer.first(map));
  if (isSmall(own) && prefixCount(own) > 0) return own;
  const small = smallLike(own);
  if (await changer.set([[map, small]])) {
    expect.note(`Our changes ran on a small state in place of the data of ${map.id}.`);
    return small;
  }
  if (prefixCount(own) > 0) return own;
  throw new Untested(`${map.id} has no prefixes, and the driver takes no state of ours.`);
}
