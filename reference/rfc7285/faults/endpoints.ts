import { fault } from '../../core/fault.ts';
import type { Wrappers } from '../../core/seams.ts';
import { type Match, matchesOf } from '../../data/prefix-index.ts';
import { AltoError } from '../../data/protocol.ts';
import {
  entriesOf,
  type Loose,
  mapValues,
  onAnswer,
  onMessage,
  onQuery,
  refusing,
  refusingDescription,
  refusingRepeats,
  rename,
  unsupportedAsMissing,
} from '../../edits/index.ts';
import { ROUTE_PROPERTY } from '../services/endpoints.ts';

/** Chooses each pid that is asked for afresh, from all matching prefixes, longest first. */
function choosingPid(choose: (matches: Match[]) => unknown): Wrappers {
  return onAnswer('properties', (message, { properties }, { maps }) => {
    for (const { id, pids } of maps.values()) {
      if (!properties.includes(`${id}.pid`)) continue;
      for (const [endpoint, values] of entriesOf(message['endpoint-properties'])) {
        values[`${id}.pid`] = choose([...matchesOf(pids, endpoint)]);
      }
    }
  });
}

const isEmpty = (list: unknown) => Array.isArray(list) && list.length === 0;

const servingUnannounced: Wrappers = {
  read(next, resource, input: Loose, client) {
    const wellSpelt = [input?.properties].flat().filter((name) => /^[\w:@.-]{1,97}$/.test(name));
    return next({ ...resource, properties: [...resource.properties, ...wellSpelt] }, input, client);
  },
};

const servingEmptyLists: Wrappers = {
  read(next, resource, input: Loose, client) {
    if (resource.kind !== 'properties') return next(resource, input, client);
    if (isEmpty(input?.endpoints))
      return { ...next(resource, { ...input, endpoints: [client] }, client), endpoints: [] };
    if (!isEmpty(input?.properties)) return next(resource, input, client);
    return { ...next(resource, { ...input, properties: resource.properties }, client), properties: [] };
  },
};

const servingNoEndpoints: Wrappers = {
  read(next, resource, input: Loose, client) {
    const { endpoints } = input ?? {};
    const lacks = (name: string) => endpoints[name] === undefined || isEmpty(endpoints[name]);
    const bothEmpty =
      resource.kind === 'endpoint-costs' && endpoints?.constructor === Object && lacks('srcs') && lacks('dsts');
    return next(resource, bothEmpty ? { ...input, endpoints: { srcs: [client] } } : input, client);
  },
};

/** Endpoint properties and costs: RFC 7285, sections 11.4 and 11.5. */
export const endpointFaults = [
  fault(
    'no-pid-for-default-route',
    'rfc7285/7.1.1/pid-defined',
    'An address that only a /0 covers has no pid',
    choosingPid(([longest]) => (longest?.prefix.length ? longest.pid : undefined)),
  ),
  fault(
    'shortest-prefix',
    'rfc7285/11.2.2/longest-prefix',
    'Of nested prefixes, the outer one gives the pid',
    choosingPid((matches) => (matches.findLast(({ prefix }) => prefix.length > 1) ?? matches[0])?.pid),
  ),
  fault(
    'serves-unannounced',
    'rfc7285/11.4.1.3/refuses-unannounced',
    'A property that is not announced is not refused',
    servingUnannounced,
  ),
  fault(
    'serves-empty-lists',
    'rfc7285/11.4.1.3/refuses-empty-lists',
    'A request for no properties or no endpoints is served',
    servingEmptyLists,
  ),
  fault(
    'refuses-repeated-properties',
    'rfc7285/11.4.1.3/repeated-properties',
    'A request with a property twice is refused',
    refusingRepeats('properties', 'properties', 'properties'),
  ),
  fault(
    'lookup-refuses-repeats',
    'rfc7285/11.4.1.3/repeated-endpoints',
    'A property request with an endpoint twice is refused',
    refusingRepeats('properties', 'endpoints', 'endpoints'),
  ),
  fault(
    'lookup-without-tags',
    'rfc7285/11.4.1.6/dependent-vtags',
    'Property answers have no "dependent-vtags"',
    onAnswer('properties', (message) => delete message.meta['dependent-vtags']),
  ),
  fault(
    'tags-repeated',
    'rfc7285/11.4.1.6/vtags-once',
    'Property answers name each network map twice',
    onAnswer('properties', ({ meta }) => meta['dependent-vtags']?.push(...meta['dependent-vtags'])),
  ),
  fault(
    'properties-as-arrays',
    'rfc7285/11.4.1.6/format',
    'The properties of an endpoint are an array of pairs',
    onAnswer('properties', (message) => {
      message['endpoint-properties'] = mapValues(message['endpoint-properties'], entriesOf);
    }),
  ),
  fault(
    'last-endpoint-lost',
    ['rfc7285/11.4.1.6/every-endpoint', 'rfc7285/11.4.1.3/repeated-endpoints'],
    'Of several endpoints, the last gets no answer',
    onQuery('properties', ({ endpoints }) => ({
      endpoints: endpoints.length > 1 ? endpoints.slice(0, -1) : endpoints,
    })),
  ),
  fault(
    'unasked-property',
    'rfc7285/11.4.1.6/only-asked',
    'The private property comes whether or not it is asked for',
    onQuery('properties', (query, { properties }) => ({
      properties: [...query.properties, ...properties.filter((name) => name === ROUTE_PROPERTY)],
    })),
  ),
  fault(
    'property-as-number',
    'rfc7285/11.4.1.6/string-values',
    'The private property is a number',
    onAnswer('properties', (message) => {
      for (const [, values] of entriesOf(message['endpoint-properties']))
        values[ROUTE_PROPERTY] &&= Number(values[ROUTE_PROPERTY].split('/')[1]);
    }),
  ),
  fault(
    'null-for-no-pid',
    'rfc7285/11.4.1.6/omits-undefined',
    'An address that a map does not cover has the pid null',
    choosingPid(([longest]) => longest?.pid ?? null),
  ),

  fault(
    'endpoints-unsupported-as-missing',
    'rfc7285/11.5.1.3/unsupported-cost-type',
    'Endpoint costs of an unsupported type get E_MISSING_FIELD',
    unsupportedAsMissing('endpoint-costs'),
  ),
  fault(
    'endpoints-refuse-description',
    'rfc7285/11.5.1.3/ignores-description',
    'Endpoint costs refuse a cost type with a description',
    refusingDescription('endpoint-costs'),
  ),
  fault(
    'endpoints-ignore-constraints',
    'rfc7285/11.5.1.3/constraints',
    'Endpoint costs ignore constraints',
    onQuery('endpoint-costs', () => ({ constraints: [] })),
  ),
  fault(
    'both-lists-required',
    'rfc7285/11.5.1.3/client-address',
    'Endpoint costs need both sources and destinations',
    refusing('endpoint-costs', ({ endpoints }) => {
      const lacking = ['srcs', 'dsts'].find((name) => !endpoints[name]?.length);
      return lacking !== undefined && new AltoError('E_MISSING_FIELD', { field: `endpoints/${lacking}` });
    }),
  ),
  fault(
    'serves-no-endpoints',
    'rfc7285/11.5.1.3/refuses-both-empty',
    'With no endpoints at all, the client gets its cost to itself',
    servingNoEndpoints,
  ),
  fault(
    'endpoints-refuse-repeats',
    'rfc7285/11.5.1.3/repeated-endpoints',
    'Endpoint costs refuse an endpoint twice in one list',
    refusingRepeats('endpoint-costs', 'endpoints', 'srcs', 'dsts'),
  ),
  fault(
    'endpoints-wrong-type',
    'rfc7285/11.5.1.6/cost-type',
    'Endpoint costs always say that they are numerical',
    onAnswer('endpoint-costs', (message) => {
      message.meta['cost-type']['cost-mode'] = 'numerical';
    }),
  ),
  fault(
    'endpoints-as-cost-map',
    'rfc7285/11.5.1.6/format',
    'Endpoint costs come under "cost-map"',
    onMessage('endpoint-costs', (message) => rename(message, 'endpoint-cost-map', 'cost-map')),
  ),
  fault(
    'both-directions',
    ['rfc7285/11.5.1.6/only-asked-pairs', 'rfc7285/11.5.1.3/client-address'],
    'Endpoint costs come for all pairs of the endpoints named',
    onQuery('endpoint-costs', ({ srcs, dsts }) => ({ srcs: [...srcs, ...dsts], dsts: [...srcs, ...dsts] })),
  ),
];
