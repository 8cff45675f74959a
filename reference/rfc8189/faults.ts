import { changeFault, fault } from '../core/fault.ts';
import type { Twist } from '../core/seams.ts';
import { through } from '../core/through.ts';
import { Version } from '../core/versions.ts';
import { AltoError, invalidValue } from '../data/protocol.ts';
import type { Snapshot } from '../data/snapshot.ts';
import {
  changeCosts,
  copy,
  costsIn,
  isOrdinal,
  type Loose,
  onEntry,
  onInput,
  onMessage,
  onReadError,
  refusing,
} from '../edits/index.ts';
import { multiCost, multiCostFilter, onArrays, onMultiCost, onTests, withOldTags, withTestableNames } from './edits.ts';

function announcing(which: typeof multiCost, capabilities: (own: Loose) => object): Twist {
  return onEntry(which, (entry) => Object.assign(entry.capabilities, capabilities(entry.capabilities)));
}

/** An unsupported type has no costs, so its place is null. */
const servingUnknownTypes: Twist = {
  read(next, resource, input: Loose, client) {
    const asked = Array.isArray(input?.['multi-cost-types']) ? input['multi-cost-types'] : [];
    const invented = asked.filter((type: Loose) => `${type?.['cost-metric']}`.startsWith('priv:'));
    return next({ ...resource, costTypes: [...resource.costTypes, ...invented] }, input, client);
  },
};

/** The stream tests the costs as they were when the substream began. */
const staleTests: Twist = (core) => {
  const firstSeen = new WeakMap<object, Snapshot>();
  return {
    view(next, substream, snapshot) {
      const { resource, query } = substream;
      if (!query.multiCost?.groups.length) return next(substream, snapshot);
      if (!firstSeen.has(substream)) firstSeen.set(substream, snapshot);
      const maps = new Map(snapshot.maps);
      const map = snapshot.maps.get(resource.mapId);
      const routingcost = firstSeen.get(substream)?.maps.get(resource.mapId)?.costs.routingcost;
      if (map && routingcost) maps.set(map.id, { ...map, costs: { ...map.costs, routingcost } });
      return core.versionOf(resource, query, { ...snapshot, maps });
    },
  };
};

/** The diff takes null in an array for a removal, which it cannot express. */
const keepingLostPlaces: Twist = {
  diff(next, type, before: Loose, after, substream) {
    if (!substream.query.multiCost?.asArrays || substream.query.places) return next(type, before, after, substream);
    const kept = copy(after);
    changeCosts(kept, (costs: Loose[], src, dst) => {
      const old = costsIn(before)[src]?.[dst];
      return old && costs.some((cost, at) => cost === null && old[at] !== null) ? old : costs;
    });
    return next(type, before, kept, substream);
  },
};

export const multiCostFaults = [
  fault(
    'max-types-as-string',
    'rfc8189/4.1.1/capabilities',
    '"max-cost-types" is a string',
    announcing(multiCost, (own) => ({ 'max-cost-types': `${own['max-cost-types']}` })),
  ),
  fault(
    'fractional-max-types',
    'rfc8189/4.1.1/usable-capabilities',
    '"max-cost-types" has a fraction',
    announcing(multiCost, (own) => ({ 'max-cost-types': own['max-cost-types'] + 0.5 })),
  ),
  fault(
    'foreign-testable-name',
    'rfc8189/4.1.1/testable-subset',
    'A testable name is not among the cost types',
    announcing(withTestableNames, (own) => ({
      'testable-cost-type-names': [...own['testable-cost-type-names'], 'no-such-type'],
    })),
  ),
  fault(
    'testable-beside-constraints',
    'rfc8189/4.1.1/testable-or-constraints',
    'A filter has testable names and "cost-constraints": true',
    announcing(multiCostFilter, (own) => ({ 'testable-cost-type-names': own['cost-type-names'] })),
  ),
  fault(
    'refuses-mixed-modes',
    'rfc8189/4.1.1/any-combination',
    'A list with both numerical and ordinal types is refused',
    refusing(
      multiCost,
      (_, { multiCost }) =>
        new Set(multiCost?.returned.map(isOrdinal)).size > 1 && invalidValue('multi-cost-types', 'mixed modes'),
    ),
  ),
  fault(
    'testable-names-need-capability',
    'rfc8189/4.1.1/tests-each-type',
    'A resource with testable names refuses a constraint on a plain "cost-type"',
    refusing(
      withTestableNames,
      (input) =>
        input['cost-type'] &&
        !input['testable-cost-types'] &&
        input.constraints?.length > 0 &&
        invalidValue('constraints', input.constraints[0]),
    ),
  ),

  fault(
    'one-type-no-array',
    'rfc8189/4.1.2/arrays',
    'A list of one type gives single costs',
    onArrays((costs) => (costs.length === 1 ? costs[0] : costs)),
  ),
  fault(
    'nulls-left-out',
    'rfc8189/4.1.2/arrays',
    'An array leaves out the costs that are missing',
    onArrays((costs) => costs.filter((cost) => cost !== null)),
  ),
  fault(
    'unsupported-in-list-as-syntax',
    'rfc8189/4.1.2/unsupported-type',
    'An unsupported type in the list gets E_SYNTAX',
    onReadError(
      multiCost,
      ({ details }) => `${details.field}`.startsWith('multi-cost-types/') && new AltoError('E_SYNTAX'),
    ),
  ),
  fault(
    'unsupported-in-list-as-null',
    'rfc8189/4.1.2/refuses-invalid-types',
    'An unsupported type in the list is served, as null',
    servingUnknownTypes,
  ),
  fault('no-limit-on-types', 'rfc8189/4.1.2/refuses-invalid-types', 'More types than "max-cost-types" are served', {
    read: (next, resource, input, client) =>
      next(multiCost(resource) ? { ...resource, maxCostTypes: 100 } : resource, input, client),
  }),
  fault(
    'both-kinds-of-constraints',
    'rfc8189/4.1.2/refuses-invalid-tests',
    '"constraints" beside "or-constraints" is passed over',
    onInput(multiCost, (input) => input['or-constraints'] && delete input.constraints),
  ),
  fault(
    'ignores-index',
    'rfc8189/4.1.2/indexed-constraints',
    'Every predicate tests the first type',
    onTests(multiCostFilter, ({ groups }) => ({
      groups: groups.map((group) => group.map((each) => ({ ...each, index: 0 }))),
    })),
  ),
  fault(
    'first-group-only',
    'rfc8189/4.1.2/or-constraints',
    'A filter applies only the first group of "or-constraints"',
    onTests(multiCostFilter, ({ groups }) => ({ groups: groups.slice(0, 1) })),
  ),
  fault(
    'any-predicate-will-do',
    'rfc8189/4.1.2/or-constraints',
    'A filter takes the predicates within a group of "or-constraints" for alternatives',
    onInput(multiCostFilter, (input) => {
      const groups = input['or-constraints'];
      if (Array.isArray(groups) && groups.every((group) => group.length > 0))
        input['or-constraints'] = groups.flat().map((text) => [text]);
    }),
  ),
  fault(
    'tests-returned-types',
    'rfc8189/4.1.2/testable-types',
    'A filter counts an index in the returned types, despite "testable-cost-types"',
    onTests(multiCostFilter, ({ returned }) => ({ tested: returned })),
  ),
  fault('missing-cost-passes', 'rfc8189/4.1.2/missing-cost-meets-nothing', 'A missing cost meets every predicate', {
    holds: (next, predicate, cost) => cost === undefined || next(predicate, cost),
  }),

  fault(
    'multi-cost-without-cost-type',
    'rfc8189/4.1.3/empty-cost-type',
    'A multi-cost answer has no "cost-type"',
    onMultiCost(({ meta }) => delete meta['cost-type']),
  ),
  fault(
    'multi-cost-without-types',
    'rfc8189/4.1.3/repeats-types',
    'A multi-cost answer has no "multi-cost-types"',
    onMultiCost(({ meta }) => delete meta['multi-cost-types']),
  ),
  fault(
    'places-swapped',
    'rfc8189/4.1.3/same-costs',
    'A hopcount that is asked for before routingcost changes places with it',
    onArrays((costs, { returned }) => {
      const names = returned.map((type) => `${type['cost-mode']} ${type['cost-metric']}`).join();
      return names === 'numerical hopcount,numerical routingcost' && !costs.some(Array.isArray)
        ? costs.with(0, Math.round(costs[1])).with(1, costs[0])
        : costs;
    }),
  ),
  fault(
    'zero-for-missing-cost',
    'rfc8189/4.1.3/null',
    'A missing cost comes as 0',
    onArrays((costs) => costs.map((cost) => cost ?? 0)),
  ),
  fault(
    'drops-partial-pairs',
    'rfc8189/4.1.3/null',
    'A pair that lacks one of the costs is left out',
    onArrays((costs) => (costs.includes(null) ? undefined : costs)),
  ),
  fault(
    'ranks-reversed-in-arrays',
    'rfc8189/4.1.3/rank-order',
    'Ranks in an array run the other way',
    onMultiCost(
      (message, { returned, groups }) =>
        groups.length === 0 &&
        changeCosts(message, (costs: Loose[]) =>
          costs.map((cost, at) => (isOrdinal(returned[at]) && cost !== null ? 1e6 - cost : cost)),
        ),
    ),
  ),
  fault(
    'tested-endpoints-thinned',
    'rfc8189/4.2.2/keeps-matching-pairs',
    'With extended tests, endpoint costs leave out an endpoint to itself',
    onMessage(
      'endpoint-costs',
      (message, { multiCost }) =>
        multiCost?.groups.length && changeCosts(message, (cost, src, dst) => (src === dst ? undefined : cost)),
    ),
  ),

  fault(
    'old-tag-with-multi-cost',
    'rfc7285/11.3.2.6/dependent-vtag',
    'A multi-cost answer names an old tag of its network map',
    onMultiCost(withOldTags),
  ),
  fault(
    'multi-cost-for-all-pids',
    'rfc7285/11.3.2.6/only-asked-pairs',
    'A multi-cost answer has every pair of PIDs',
    onInput(multiCostFilter, (input) => input['multi-cost-types'] && delete input.pids),
  ),

  fault(
    'other-multi-costs-on-streams',
    'rfc8895/6.4/full-replacement',
    'A substream of several types has costs that are 1 too high in its first place',
    {
      view(next, substream, snapshot) {
        const { resource, query } = substream;
        if (!query.multiCost?.asArrays || query.places) return next(substream, snapshot);
        const message = copy(next(substream, snapshot).message);
        changeCosts(message, (costs: Loose[]) => costs.with(0, costs[0] === null ? null : costs[0] + 1));
        return new Version(resource, message, snapshot);
      },
    },
  ),
  fault(
    'untested-on-streams',
    'rfc8895/6.4/full-replacement',
    'A substream of several types ignores its tests',
    (core) => ({
      view(next, substream, snapshot) {
        const { resource, query } = substream;
        if (!query.multiCost?.asArrays || query.multiCost.groups.length === 0) return next(substream, snapshot);
        return core.versionOf(resource, { ...query, multiCost: { ...query.multiCost, groups: [] } }, snapshot);
      },
    }),
  ),
  through(
    'cost-filter',
    changeFault(
      'stale-tested-costs',
      'rfc8895/6.7.2/copy-current',
      'A stream misses changes in a type that is only tested',
      staleTests,
    ),
  ),
  through(
    'cost-filter',
    changeFault(
      'patch-keeps-lost-place',
      ['rfc8895/6.7.2/copy-current', 'rfc8895/6.6/only-changes'],
      'A patch leaves a pair as it was where one of its places becomes null',
      keepingLostPlaces,
    ),
  ),
  fault(
    'ignores-or-constraints',
    'rfc8189/4.1.2/or-constraints',
    '"or-constraints" is never read',
    onInput(multiCostFilter, (input) => delete input['or-constraints']),
  ),
  fault(
    'ignores-testable-types',
    'rfc8189/4.1.2/testable-types',
    '"testable-cost-types" is never read',
    onInput(multiCostFilter, (input) => delete input['testable-cost-types']),
  ),
  fault(
    'index-at-most-one',
    'rfc8189/4.1.2/indexed-constraints',
    'An index above 1 is taken for 1',
    onTests(
      ({ maxCostTypes = 0 }) => maxCostTypes > 2,
      ({ groups }) => ({
        groups: groups.map((group) => group.map((each) => ({ ...each, index: Math.min(each.index, 1) }))),
      }),
    ),
  ),
];
