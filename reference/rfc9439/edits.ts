// Building blocks for the faults and variants of performance metrics.
import type { CostType, Resource } from '../core/resources.ts';
import type { Wrappers } from '../core/seams.ts';
import { Version } from '../core/versions.ts';
import type { Dict } from '../data/json.ts';
import { changeCosts, copy, type Loose, onAnswer, onDirectory, onMessage, onResource } from '../edits/index.ts';
import { performance } from './services/metrics.ts';

export const measuring = ({ service }: Resource): boolean => service === performance;

export function numerical(metric: string, context?: unknown): CostType {
  return { 'cost-mode': 'numerical', 'cost-metric': metric, 'cost-context': context as Dict | undefined };
}

/** These types have no costs. */
export function offering(...types: CostType[]): Wrappers {
  return onResource(measuring, ({ costTypes }) => ({ costTypes: [...costTypes, ...types] }));
}

export function inContext(metric: string, context: unknown): Wrappers {
  return onResource(measuring, ({ costTypes }) => ({
    costTypes: costTypes.map((type) => (type['cost-metric'] === metric ? numerical(metric, context) : type)),
  }));
}

export function onMetric(metric: string, change: (value: number) => number): Wrappers {
  return onAnswer(
    measuring,
    (message, { costType }) => costType?.['cost-metric'] === metric && changeCosts(message, change),
  );
}

/** Offers a metric under another name, with the same costs. */
export function renaming(names: Dict<string>): Wrappers {
  const before = new Map(Object.entries(names).map(([from, to]) => [to, from]));
  return {
    ...onResource(measuring, ({ costTypes }) => ({
      costTypes: costTypes.map((type) => ({
        ...type,
        'cost-metric': names[type['cost-metric']] ?? type['cost-metric'],
      })),
    })),
    answer(next, resource, query, snapshot) {
      const metric = measuring(resource) ? before.get(query.costType?.['cost-metric'] ?? '') : undefined;
      if (metric === undefined) return next(resource, query, snapshot);
      const message = next(resource, { ...query, costType: numerical(metric) }, snapshot);
      return { ...message, meta: { 'cost-type': query.costType } };
    },
  };
}

/** Gives the resource a second name for one of its types. */
export function withAlias(name: string, listed: boolean): Wrappers {
  return onDirectory((ird: Loose, _, all) => {
    const entry = ird.resources[all.find(measuring)?.id ?? ''];
    if (!entry) return;
    const names = entry.capabilities['cost-type-names'];
    ird.meta['cost-types'][name] = ird.meta['cost-types'][names[0]];
    if (listed) names.push(name);
  });
}

/** Only direct answers move, so that a stream has nothing to tell. */
export function restless(metric: string): Wrappers {
  let count = 0;
  return {
    fetch(next, resource, query, snapshot) {
      const version = next(resource, query, snapshot);
      const types = query.multiCost?.returned ?? [query.costType];
      const moved = (value: number | null, at: number): unknown =>
        value !== null && types[at]?.['cost-metric'] === metric ? value + ++count : value;
      if (!measuring(resource)) return version;
      const message = copy(version.message);
      changeCosts(message, (value) => (Array.isArray(value) ? value.map(moved) : moved(value, 0)));
      return new Version(resource, message, snapshot);
    },
  };
}

export function withContextInLists(context: unknown): Wrappers {
  return onMessage(measuring, ({ meta }) => {
    for (const type of meta['multi-cost-types'] ?? []) type['cost-context'] = context;
  });
}
