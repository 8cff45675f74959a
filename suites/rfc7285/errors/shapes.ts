import type { Kind } from '../../../harness/messages/media-types.ts';
import type { Resource } from '../../../harness/site/resource.ts';

/** What the strings of a list are, and so how one can be malformed. */
export type Element = 'pid' | 'address-type' | 'property' | 'endpoint' | 'constraint';

export interface Member {
  path: string[];
  type: 'object' | 'string' | Element;
  required: boolean;
}

const required = (path: string, type: Member['type']): Member => ({ path: path.split('/'), type, required: true });
const optional = (path: string, type: Member['type']): Member => ({ ...required(path, type), required: false });

const COST_QUERY = [
  required('cost-type', 'object'),
  required('cost-type/cost-metric', 'string'),
  required('cost-type/cost-mode', 'string'),
  optional('constraints', 'constraint'),
];

/** The members of each kind of request. Every bad request is derived from this table. */
const SHAPES: Partial<Record<Kind, Member[]>> = {
  'filtered-network-map': [required('pids', 'pid'), optional('address-types', 'address-type')],
  'filtered-cost-map': [
    ...COST_QUERY,
    optional('pids', 'object'),
    required('pids/srcs', 'pid'),
    required('pids/dsts', 'pid'),
  ],
  'endpoint-property': [required('properties', 'property'), required('endpoints', 'endpoint')],
  'endpoint-cost': [
    ...COST_QUERY,
    required('endpoints', 'object'),
    optional('endpoints/srcs', 'endpoint'),
    optional('endpoints/dsts', 'endpoint'),
  ],
};

/** Where constraints are not announced, "constraints" is an unknown member or a fault of another kind. */
export function membersOf(resource: Resource): Member[] {
  return (SHAPES[resource.kind] ?? []).filter(({ type }) => type !== 'constraint' || resource.takesConstraints);
}

/** The path of each object in a request, its top included. */
export function objectsIn(resource: Resource): string[][] {
  return [[], ...membersOf(resource).flatMap(({ type, path }) => (type === 'object' ? [path] : []))];
}
