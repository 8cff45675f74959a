import { type CostType, LINKED_IRD, type Resource } from '../core/resources.ts';
import type { Wrappers } from '../core/seams.ts';
import { copy, entriesOf, type Loose } from './values.ts';
import { picks, plainFilter, type Which } from './which.ts';

export function onDirectory(edit: (ird: Loose, isRoot: boolean, all: Resource[]) => unknown): Wrappers {
  return {
    directory(next, resource, all, origin) {
      const ird = copy(next(resource, all, origin));
      edit(ird, resource.path !== LINKED_IRD, all);
      return ird;
    },
  };
}

export function onEntry(which: Which, edit: (entry: Loose, resource: Resource, ird: Loose) => unknown): Wrappers {
  return onDirectory((ird, _, all) => {
    for (const [id, entry] of entriesOf(ird.resources)) {
      const resource = all.find((each) => each.id === id);
      if (picks(which, resource)) edit(entry, resource, ird);
    }
  });
}

/** Lists a resource once more, under another ID and with an edit, so that the original still works. */
export function extraEntry(id: string, which: Which, edit: (entry: Loose) => unknown): Wrappers {
  return onDirectory((ird, _, all) => {
    const original = all.find((resource) => picks(which, resource));
    if (!original || !Object.hasOwn(ird.resources ?? {}, original.id)) return;
    ird.resources[id] = copy(ird.resources[original.id]);
    edit(ird.resources[id]);
  });
}

export function onResource(which: Which, change: (resource: Resource) => Partial<Resource>): Wrappers {
  return {
    offer: (next, snapshot) => next(snapshot).map((each) => (picks(which, each) ? { ...each, ...change(each) } : each)),
  };
}

export function withdrawing(which: Which): Wrappers {
  return { offer: (next, snapshot) => next(snapshot).filter((each): boolean => !picks(which, each)) };
}

/** Changes or withdraws cost types everywhere. A resource that is left with none goes too. */
export function retyping(change: (type: CostType) => CostType[]): Wrappers {
  return {
    offer: (next, snapshot) =>
      next(snapshot).flatMap((resource) => {
        const costTypes = resource.costTypes.flatMap(change);
        return costTypes.length === 0 && resource.costTypes.length > 0 ? [] : [{ ...resource, costTypes }];
      }),
  };
}

export function extraCostType(mode: string, metric: string): Wrappers {
  return onResource(plainFilter, ({ costTypes }) => ({
    costTypes: [...costTypes, { 'cost-mode': mode, 'cost-metric': metric }],
  }));
}
