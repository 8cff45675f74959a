import type { RuleId } from '../core/fault.ts';
import { variant, waiving } from '../core/variant.ts';
import { invalidValue } from '../data/protocol.ts';
import {
  changeCosts,
  costsIn,
  entriesOf,
  isOrdinal,
  type Loose,
  onEntry,
  onMessage,
  onResource,
  plainFilter,
  refusing,
} from '../edits/index.ts';
import { multiCost, multiCostFilter, onMultiCost, withTestableNames } from './edits.ts';
import { testableTypesOf } from './services/requests.ts';

const PLACES: RuleId[] = ['rfc8189/4.1.1/any-combination', 'rfc8189/4.1.3/same-costs'];
const TESTS: RuleId[] = [
  'rfc8189/4.1.1/tests-each-type',
  'rfc8189/4.1.2/indexed-constraints',
  'rfc8189/4.1.2/or-constraints',
  'rfc8189/4.1.2/testable-types',
];

export const multiCostVariants = [
  waiving(
    [...PLACES, 'rfc8189/4.1.1/capabilities'],
    variant(
      'no-multi-cost',
      'rfc7285/9.2.2/serves-post',
      'Each "max-cost-types" is 0',
      onResource(multiCost, () => ({ maxCostTypes: 0, testableMetrics: undefined })),
    ),
  ),
  variant(
    'one-type-at-most',
    [...PLACES, ...TESTS],
    '"max-cost-types" is 1',
    onResource(multiCost, () => ({ maxCostTypes: 1 })),
  ),
  variant(
    'more-room-than-types',
    [...PLACES, 'rfc8189/4.1.2/refuses-invalid-types'],
    '"max-cost-types" is more than there are types',
    onResource(multiCost, () => ({ maxCostTypes: 100 })),
  ),
  variant(
    'testable-names-alone',
    [...TESTS, 'rfc7285/11.3.2.3/refuses-constraints', 'rfc8189/4.1.1/testable-or-constraints'],
    'A filter allows constraints by its testable names, and has no "cost-constraints"',
    {
      ...onResource(multiCostFilter, () => ({ constraints: false, testableMetrics: ['routingcost'] })),
      ...onEntry(withTestableNames, (entry) => delete entry.capabilities['cost-constraints']),
    },
  ),
  variant(
    'multi-cost-without-tests',
    [...PLACES, 'rfc7285/11.3.2.3/refuses-constraints'],
    'A filter without constraints takes several types',
    onResource(plainFilter, () => ({ maxCostTypes: 2 })),
  ),
  variant(
    'limit-on-full-maps',
    ['rfc8189/4.1.1/capabilities', 'rfc7285/11.2.3.4/one-cost-type'],
    'Full cost maps have a "max-cost-types", which means nothing there',
    onEntry('cost-map', (entry) => Object.assign(entry.capabilities, { 'max-cost-types': 'two' })),
  ),
  variant(
    'strict-about-lists',
    [...PLACES, ...TESTS],
    'A type twice in a list is refused, and so are tests beside an untestable type with no "testable-cost-types"',
    refusing(multiCost, (_, { multiCost }, resource) => {
      const { returned = [], tested = [], groups = [] } = multiCost ?? {};
      const repeats = [returned, tested].some((types) => new Set(types).size < types.length);
      const untestable = groups.length > 0 && tested.some((type) => !testableTypesOf(resource).includes(type));
      return (repeats || untestable) && invalidValue('multi-cost-types', returned);
    }),
  ),
  variant(
    'all-null-pairs',
    [...PLACES, 'rfc8189/4.1.3/null'],
    'A pair with none of the costs is all null',
    onMultiCost((message, { returned, groups }) => {
      const rows = entriesOf(costsIn(message)).map(([, row]) => row);
      for (const dst of groups.length === 0 ? new Set(rows.flatMap(Object.keys)) : [])
        for (const row of rows) row[dst] ??= returned.map(() => null);
    }),
  ),
  variant(
    'own-ranks-in-arrays',
    [...PLACES, 'rfc8189/4.1.3/rank-order'],
    'Ranks in an unconstrained array are numbered otherwise than alone',
    onMultiCost((message, { returned, groups }) => {
      const renumber = (cost: Loose, at: number) => (isOrdinal(returned[at]) && cost !== null ? 3 * cost : cost);
      if (groups.length === 0) changeCosts(message, (costs) => costs.map(renumber));
    }),
  ),
  variant(
    'list-in-legacy-answers',
    ['rfc7285/11.3.2.6/cost-type', 'rfc8189/4.1.3/same-costs'],
    'The answer for a plain "cost-type" has "multi-cost-types" too, which a client ignores',
    onMessage(multiCost, ({ meta }) => {
      meta['multi-cost-types'] ??= [meta['cost-type']];
    }),
  ),
  variant(
    'described-types-in-list',
    'rfc8189/4.1.3/repeats-types',
    'The types in the list of an answer have a description',
    onMultiCost(({ meta }) => {
      for (const type of meta['multi-cost-types']) type.description = 'As the operator set it';
    }),
  ),
];
