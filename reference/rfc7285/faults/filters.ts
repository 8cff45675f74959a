import { fault } from '../../core/fault.ts';
import type { Twist } from '../../core/seams.ts';
import { AltoError, invalidValue } from '../../data/protocol.ts';
import { hashOf, mapOf } from '../../data/snapshot.ts';
import {
  changeCosts,
  isOrdinal,
  type Loose,
  mapValues,
  onAnswer,
  onPrefixes,
  onQuery,
  plainFilter,
  refusing,
  refusingDescription,
  refusingRepeats,
  unsupportedAsMissing,
} from '../../edits/index.ts';

function refusingUnknownPids(kind: 'network-filter' | 'cost-filter'): Twist {
  return (core) =>
    refusing(kind, (_, { pids, srcs, dsts }, { mapId }) => {
      const known = mapOf(core.snapshot, mapId).pids;
      const unknown = [...pids, ...srcs, ...dsts].find((pid) => !Object.hasOwn(known, pid));
      return unknown !== undefined && invalidValue('pids', unknown);
    });
}

function refusingConstraints(pattern: RegExp): Twist {
  return refusing('cost-filter', (input) => {
    const refused = input.constraints?.find((text: string) => pattern.test(text));
    return refused !== undefined && invalidValue('constraints', refused);
  });
}

const singlePrecision: Twist = {
  load(next, state, previous) {
    const round = (table: Loose) => mapValues(table, (row) => mapValues(row, toSingle));
    return next({ maps: mapValues(state.maps, (map) => ({ ...map, costs: mapValues(map.costs, round) })) }, previous);
  },
  ...onQuery(['cost-filter', 'endpoint-costs'], ({ constraints }) => ({
    constraints: constraints.map(({ operator, bound }) => ({ operator, bound: toSingle(bound) })),
  })),
};

/** JSON cannot write the infinity that a huge cost would round to. */
function toSingle(value: number): number {
  return Number.isFinite(Math.fround(value)) ? Math.fround(value) : value;
}

/** RFC 7285, section 11.3. */
export const filterFaults = [
  fault(
    'empty-pids-select-none',
    'rfc7285/11.3.1.3/empty-pids',
    'An empty "pids" gives an empty network map',
    onAnswer('network-filter', (message, { pids }) => {
      if (pids.length === 0) message['network-map'] = {};
    }),
  ),
  fault(
    'map-filter-refuses-repeats',
    'rfc7285/11.3.1.3/repeated-pids',
    'A network map filter with a PID twice is refused',
    refusingRepeats('network-filter', 'pids', 'pids'),
  ),
  fault(
    'empty-types-select-none',
    'rfc7285/11.3.1.3/all-address-types',
    'An empty "address-types" gives no addresses',
    {
      read(next, resource, input: Loose, client) {
        const query = next(resource, input, client);
        return input['address-types']?.length === 0 ? { ...query, addressTypes: ['none'] } : query;
      },
    },
  ),
  fault(
    'refuses-repeated-types',
    'rfc7285/11.3.1.3/repeated-address-types',
    'A filter with an address type twice is refused',
    refusingRepeats('network-filter', 'address-types', 'addressTypes'),
  ),
  fault(
    'filter-drops-prefixes',
    'rfc7285/11.3.1.6/matches-full-map',
    'A filtered network map has only the first prefix of each list',
    onPrefixes((list) => list.slice(0, 1), 'network-filter'),
  ),
  fault(
    'ignores-pid-filter',
    'rfc7285/11.3.1.6/only-asked-pids',
    'A filtered network map has every PID',
    onQuery('network-filter', () => ({ pids: [] })),
  ),
  fault(
    'map-filter-refuses-unknown',
    'rfc7285/11.3.1.6/ignores-unknown-pids',
    'A network map filter with an unknown PID is refused',
    refusingUnknownPids('network-filter'),
  ),
  fault(
    'ignores-type-filter',
    'rfc7285/11.3.1.6/only-asked-types',
    'A filtered network map has every address type',
    onQuery('network-filter', () => ({ addressTypes: [] })),
  ),
  fault(
    'refuses-unknown-types',
    'rfc7285/11.3.1.6/ignores-unknown-types',
    'A filter with an unknown address type is refused',
    refusing('network-filter', (_, { addressTypes }) => {
      const unknown = addressTypes.find((type) => type !== 'ipv4' && type !== 'ipv6');
      return unknown !== undefined && invalidValue('address-types', unknown);
    }),
  ),
  fault(
    'filter-has-own-tag',
    'rfc7285/11.3.1.6/vtag',
    'A filtered network map is tagged by its own content',
    onAnswer('network-filter', (message) => {
      message.meta.vtag.tag = hashOf(message);
    }),
  ),

  fault(
    'filter-unsupported-as-missing',
    'rfc7285/11.3.2.3/unsupported-cost-type',
    'A filter with an unsupported cost type gets E_MISSING_FIELD',
    unsupportedAsMissing('cost-filter'),
  ),
  fault(
    'filter-refuses-description',
    'rfc7285/11.3.2.3/ignores-description',
    'A filter whose cost type has a description is refused',
    refusingDescription('cost-filter'),
  ),
  fault(
    'unannounced-constraints',
    'rfc7285/11.3.2.3/refuses-constraints',
    'A filter that announces no constraints applies them',
    {
      read: (next, resource, input, client) =>
        next(plainFilter(resource) ? { ...resource, constraints: true } : resource, input, client),
    },
  ),
  fault(
    'no-negative-bounds',
    'rfc7285/11.3.2.3/constraint-syntax',
    'A constraint with a negative number is refused',
    refusingConstraints(/\s-/),
  ),
  fault(
    'narrow-constraint-grammar',
    'rfc7285/11.3.2.3/constraint-spelling',
    'A constraint with a tab or several spaces is refused',
    refusingConstraints(/\t| {2}/),
  ),
  fault(
    'first-constraint-only',
    'rfc7285/11.3.2.3/constraints-and',
    'A filter applies only its first constraint',
    onQuery('cost-filter', ({ constraints }) => ({ constraints: constraints.slice(0, 1) })),
  ),
  fault(
    'single-precision',
    'rfc7285/11.3.2.3/double-precision',
    'Costs and bounds are rounded to 32-bit floats',
    singlePrecision,
  ),
  fault(
    'empty-lists-select-none',
    'rfc7285/11.3.2.3/empty-lists',
    'An empty "srcs" or "dsts" gives an empty cost map',
    {
      read(next, resource, input: Loose, client) {
        const query = next(resource, input, client);
        const hasEmptyList =
          resource.kind === 'cost-filter' && input.pids && query.srcs.length * query.dsts.length === 0;
        return hasEmptyList ? { ...query, srcs: ['no such PID'] } : query;
      },
    },
  ),
  fault(
    'cost-filter-refuses-repeats',
    'rfc7285/11.3.2.3/repeated-pids',
    'A cost map filter with a PID twice in one list is refused',
    refusingRepeats('cost-filter', 'pids', 'srcs', 'dsts'),
  ),
  fault(
    'pids-required',
    'rfc7285/11.3.2.3/absent-pids',
    'A cost map filter with no "pids" is refused',
    refusing('cost-filter', (input) => !input.pids && new AltoError('E_MISSING_FIELD', { field: 'pids' })),
  ),
  fault(
    'filter-without-dependent-tag',
    'rfc7285/11.3.2.6/dependent-vtag',
    'A filtered cost map has no "dependent-vtags"',
    onAnswer(plainFilter, (message) => delete message.meta['dependent-vtags']),
  ),
  fault(
    'filter-wrong-type',
    'rfc7285/11.3.2.6/cost-type',
    'A filtered cost map always says that it is numerical',
    onAnswer('cost-filter', (message) => {
      message.meta['cost-type']['cost-mode'] = 'numerical';
    }),
  ),
  fault(
    'filter-other-costs',
    'rfc7285/11.3.2.6/matches-full-map',
    'One filter has numerical costs that are 1 too high',
    onAnswer(plainFilter, (message, { costType }) => isOrdinal(costType) || changeCosts(message, (cost) => cost + 1)),
  ),
  fault(
    'ignores-destinations',
    'rfc7285/11.3.2.6/only-asked-pairs',
    'One filter ignores "dsts"',
    onQuery(plainFilter, () => ({ dsts: [] })),
  ),
  fault(
    'cost-filter-refuses-unknown',
    'rfc7285/11.3.2.6/ignores-unknown-pids',
    'A cost map filter with an unknown PID is refused',
    refusingUnknownPids('cost-filter'),
  ),
  fault(
    'lt-includes-bound',
    'rfc7285/11.3.2.6/constraints',
    'A filter takes "lt" for "le"',
    onQuery('cost-filter', ({ constraints }) => ({
      constraints: constraints.map(({ operator, bound }) => ({ operator: operator === 'lt' ? 'le' : operator, bound })),
    })),
  ),
];
