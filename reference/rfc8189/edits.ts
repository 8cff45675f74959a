// Building blocks for the faults and variants of multi-cost.
import type { Resource } from '../core/resources.ts';
import type { Wrappers } from '../core/seams.ts';
import { changeCosts, type Loose, onMessage, picks, type Which } from '../edits/index.ts';
import type { MultiCostQuery } from './services/requests.ts';

export const multiCost = ({ maxCostTypes }: Resource): boolean => maxCostTypes !== undefined;
export const multiCostFilter = (resource: Resource): boolean => multiCost(resource) && resource.kind === 'cost-filter';
export const withTestableNames = ({ testableMetrics }: Resource): boolean => testableMetrics !== undefined;

/** Edits the messages whose costs are arrays of several types. */
export function onMultiCost(edit: (message: Loose, query: MultiCostQuery) => unknown): Wrappers {
  return onMessage(multiCost, (message, query) => query.multiCost?.asArrays && edit(message, query.multiCost));
}

/** Changes the array of each pair. Undefined removes the pair. */
export function onArrays(change: (costs: Loose[], query: MultiCostQuery) => unknown): Wrappers {
  return onMultiCost((message, query) => changeCosts(message, (costs) => change(costs, query)));
}

/** Applies other tests than those that were asked for. */
export function onTests(which: Which, change: (query: MultiCostQuery) => Partial<MultiCostQuery>): Wrappers {
  return {
    read(next, resource, input, client) {
      const query = next(resource, input, client);
      if (!query.multiCost || !picks(which, resource)) return query;
      return { ...query, multiCost: { ...query.multiCost, ...change(query.multiCost) } };
    },
  };
}

export function withOldTags({ meta }: Loose): void {
  if (meta['dependent-vtags'])
    meta['dependent-vtags'] = meta['dependent-vtags'].map((each: Loose) => ({ ...each, tag: 'old' }));
}
