import type { Dict } from '../data/json.ts';
import { mapOf, type Snapshot } from '../data/snapshot.ts';
import { Fields } from './fields.ts';
import type { CostType, Resource } from './resources.ts';

/** A valid request. Each kind of resource fills in its own members; an empty filter selects everything. */
export interface Query {
  costType?: CostType;
  constraints: Constraint[];
  srcs: string[];
  dsts: string[];
  pids: string[];
  addressTypes: string[];
  properties: string[];
  endpoints: string[];
}

export const EVERYTHING: Query = {
  constraints: [],
  srcs: [],
  dsts: [],
  pids: [],
  addressTypes: [],
  properties: [],
  endpoints: [],
};

export interface Constraint {
  operator: 'gt' | 'ge' | 'lt' | 'le' | 'eq';
  bound: number;
}

export function readQuery(resource: Resource, input: unknown, client: string): Query {
  return { ...EVERYTHING, ...resource.service.read?.(new Fields(input), resource, client) };
}

export function answer(resource: Resource, query: Query, snapshot: Snapshot): Dict {
  const message = resource.service.answer?.(mapOf(snapshot, resource.mapId), query, resource, snapshot);
  if (!message) throw new Error(`${resource.id} has no data of its own`);
  return message;
}
