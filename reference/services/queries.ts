import { formatEndpoint, parseEndpoint } from '../data/addresses.ts';
import { AltoError, invalidValue, isName } from '../protocol.ts';
import { type Constraint, parseConstraint } from './costs.ts';
import { Fields } from './fields.ts';
import { ANE_PROPERTY } from './path-vector.ts';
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

/** A short request could otherwise ask for an answer that fills the memory. */
const MAX_ENDPOINT_PAIRS = 1_000_000;

const pidName = (text: string) => (isName(text) ? text : undefined);
const oneOf = (known: string[]) => (text: string) => (known.includes(text) ? text : undefined);

function endpoint(text: string): string | undefined {
  const address = parseEndpoint(text);
  return address && formatEndpoint(address);
}

function readCostType(request: Fields, { costTypes }: Resource): CostType {
  const fields = request.object('cost-type');
  const metric = fields.string('cost-metric');
  const mode = fields.string('cost-mode');
  const sameMetric = costTypes.filter((type) => type['cost-metric'] === metric);
  if (sameMetric.length === 0) throw invalidValue('cost-type/cost-metric', metric);
  const offered = sameMetric.find((type) => type['cost-mode'] === mode);
  if (!offered) throw invalidValue('cost-type/cost-mode', mode);
  return offered;
}

function readCostQuery(request: Fields, resource: Resource): Query {
  const costType = readCostType(request, resource);
  const constraints = request.optionalList('constraints', resource.constraints ? parseConstraint : () => undefined);
  return { ...EVERYTHING, costType, constraints };
}

function readPidPairs(request: Fields): Partial<Query> {
  if (!request.has('pids')) return {};
  const pids = request.object('pids');
  return { srcs: pids.list('srcs', pidName), dsts: pids.list('dsts', pidName) };
}

function readEndpointPairs(request: Fields, client: string): Partial<Query> {
  const endpoints = request.object('endpoints');
  const srcs = endpoints.optionalList('srcs', endpoint);
  const dsts = endpoints.optionalList('dsts', endpoint);
  if (srcs.length + dsts.length === 0 || srcs.length * dsts.length > MAX_ENDPOINT_PAIRS) {
    throw new AltoError('E_INVALID_FIELD_VALUE', { field: 'endpoints' });
  }
  return { srcs: srcs.length > 0 ? srcs : [client], dsts: dsts.length > 0 ? dsts : [client] };
}

/** `client` is the typed address that the request came from. Throws an AltoError at the first mistake. */
export function readQuery(resource: Resource, input: unknown, client: string): Query {
  const request = new Fields(input);
  switch (resource.kind) {
    case 'network-filter':
      return {
        ...EVERYTHING,
        pids: request.list('pids', pidName),
        addressTypes: request.optionalList('address-types', (text) => text),
      };
    case 'cost-filter':
      return { ...readCostQuery(request, resource), ...readPidPairs(request) };
    case 'properties':
      return {
        ...EVERYTHING,
        properties: request.nonEmptyList('properties', oneOf(resource.properties)),
        endpoints: request.nonEmptyList('endpoints', endpoint),
      };
    case 'endpoint-costs':
      return { ...readCostQuery(request, resource), ...readEndpointPairs(request, client) };
    case 'path-vector':
      return {
        ...readCostQuery(request, resource),
        ...readEndpointPairs(request, client),
        properties: request.optionalList('ane-property-names', oneOf([ANE_PROPERTY])),
      };
    default:
      return { ...EVERYTHING, costType: resource.costTypes[0] };
  }
}
