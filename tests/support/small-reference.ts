import { BUILT_IN } from '../../reference/data/built-in.ts';
import type { State } from '../../reference/data/state.ts';
import type { ServerOptions } from '../../reference/server.ts';

const { 'network-map': pids, costs } = BUILT_IN.maps.regions;

/** One map with one metric: a resource of every kind, and half as many in all. */
export const ONE_MAP: State = { maps: { regions: { 'network-map': pids, costs: { routingcost: costs.routingcost } } } };

/** Each change is followed on every resource, so a run with a driver gets only the kinds that it needs. */
export function fullMapsAnd(...kinds: string[]): ServerOptions {
  return { state: ONE_MAP, kinds: ['network-map', 'cost-map', ...kinds] };
}

/** Overrides a smaller default. */
export const WHOLE: ServerOptions = { state: BUILT_IN, kinds: undefined };
