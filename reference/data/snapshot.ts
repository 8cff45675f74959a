import { createHash } from 'node:crypto';
import { type Dict, own } from './json.ts';
import type { Pids } from './prefix-index.ts';
import { type CostTable, type State, StateError } from './state.ts';

export interface NetworkMap {
  id: string;
  tag: string;
  pids: Pids;
  costs: Dict<CostTable>;
}

/** The data at one moment. It never changes, so all that is derived from it can be cached. */
export interface Snapshot {
  /** How many changes came before it. */
  serial: number;
  maps: Map<string, NetworkMap>;
}

export function hashOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 40);
}

/** The order of prefixes counts, because a JSON Patch addresses them by index. */
export function tagOf(pids: Pids): string {
  return hashOf(Object.entries(pids).sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function mapOf(snapshot: Snapshot, id: string): NetworkMap {
  return snapshot.maps.get(id) as NetworkMap;
}

export function vtagOf({ id, tag }: NetworkMap): Dict<string> {
  return { 'resource-id': id, tag };
}

/** The first state settles which maps and metrics exist; later ones replace the content of the maps they name. */
export function load(state: State, previous?: Snapshot): Snapshot {
  const maps = new Map(previous?.maps);
  for (const [id, { 'network-map': pids, costs = {} }] of Object.entries(state.maps)) {
    const before = maps.get(id);
    if (previous && !before) throw new StateError(`maps/${id}`, 'the server has no such network map', true);
    const metrics = new Set(['routingcost', ...Object.keys(before?.costs ?? costs)]);
    const stranger = Object.keys(costs).find((metric) => !metrics.has(metric));
    if (stranger) throw new StateError(`maps/${id}/costs/${stranger}`, 'the server has no such metric', true);
    const tables = Object.fromEntries([...metrics].map((metric) => [metric, own(costs, metric) ?? {}]));
    maps.set(id, { id, tag: tagOf(pids), pids, costs: tables });
  }
  if (maps.size === 0) throw new StateError('maps', 'a server needs at least one network map', true);
  return { serial: previous ? previous.serial + 1 : 0, maps };
}
