import type { CostType, Resource } from '../core/resources.ts';

/** Which resources an edit applies to. */
export type Which = string | string[] | ((resource: Resource) => boolean);

export function picks(which: Which, resource: Resource | undefined): resource is Resource {
  if (!resource) return false;
  return typeof which === 'function' ? which(resource) : [which].flat().includes(resource.kind);
}

export const NETWORK_MAPS: string[] = ['network-map', 'network-filter'];
export const COSTS: string[] = ['cost-map', 'cost-filter', 'endpoint-costs'];
export const anything = () => true;
export const isOrdinal = (type?: CostType) => type?.['cost-mode'] === 'ordinal';
/** Little else depends on these two, so breaking them hides little. */
export const ordinalMap = ({ kind, costTypes }: Resource) => kind === 'cost-map' && isOrdinal(costTypes[0]);
export const plainFilter = ({ kind, constraints }: Resource) => kind === 'cost-filter' && !constraints;
export const numericalMap = ({ kind, costTypes }: Resource) => kind === 'cost-map' && !isOrdinal(costTypes[0]);
