import type { Fields } from '../../core/fields.ts';
import type { Query } from '../../core/queries.ts';
import type { CostType, Resource } from '../../core/resources.ts';
import { formatEndpoint, parseEndpoint } from '../../data/addresses.ts';
import { AltoError, invalidValue, isName } from '../../data/protocol.ts';
import { parseConstraint } from './costs.ts';

/** A short request could otherwise ask for an answer that fills the memory. */
const MAX_ENDPOINT_PAIRS = 1_000_000;

export const pidName = (text: string) => (isName(text) ? text : undefined);

export const oneOf = (known: string[]) => (text: string) => (known.includes(text) ? text : undefined);

export function endpoint(text: string): string | undefined {
  const address = parseEndpoint(text);
  return address && formatEndpoint(address);
}

export function readCostType(fields: Fields, costTypes: CostType[]): CostType {
  const metric = fields.string('cost-metric');
  const mode = fields.string('cost-mode');
  const sameMetric = costTypes.filter((type) => type['cost-metric'] === metric);
  if (sameMetric.length === 0) throw invalidValue(fields.pathTo('cost-metric'), metric);
  const offered = sameMetric.find((type) => type['cost-mode'] === mode);
  if (!offered) throw invalidValue(fields.pathTo('cost-mode'), mode);
  return offered;
}

export function readCostQuery(request: Fields, resource: Resource): Partial<Query> {
  const costType = readCostType(request.object('cost-type'), resource.costTypes);
  const constraints = request.optionalList('constraints', resource.constraints ? parseConstraint : () => undefined);
  return { costType, constraints };
}

export function readPidPairs(request: Fields): Partial<Query> {
  if (!request.has('pids')) return {};
  const pids = request.object('pids');
  return { srcs: pids.list('srcs', pidName), dsts: pids.list('dsts', pidName) };
}

export function readEndpointPairs(request: Fields, client: string): Partial<Query> {
  const endpoints = request.object('endpoints');
  const srcs = endpoints.optionalList('srcs', endpoint);
  const dsts = endpoints.optionalList('dsts', endpoint);
  if (srcs.length + dsts.length === 0 || srcs.length * dsts.length > MAX_ENDPOINT_PAIRS) {
    throw new AltoError('E_INVALID_FIELD_VALUE', { field: 'endpoints' });
  }
  return { srcs: srcs.length > 0 ? srcs : [client], dsts: dsts.length > 0 ? dsts : [client] };
}
