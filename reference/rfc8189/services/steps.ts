import type { Core } from '../../core/core.ts';
import { Fields } from '../../core/fields.ts';
import type { Resource } from '../../core/resources.ts';
import type { Wrappers } from '../../core/seams.ts';
import type { Dict } from '../../data/json.ts';
import { meets, nameIn, withCapabilities } from '../../rfc7285/index.ts';
import { composeMultiCost } from './answers.ts';
import { isExtended, type Predicate, readMultiCost, testableTypesOf } from './requests.ts';

interface MultiCostSeams {
  /** Whether a cost meets a predicate. A missing one meets none. */
  holds(predicate: Predicate, cost: number | undefined): boolean;
}

declare module '../../core/seams.ts' {
  interface Seams extends MultiCostSeams {}
}

const MAX_COST_TYPES: Dict<number> = { 'cost-filter': 3, 'endpoint-costs': 2 };

function capabilitiesOf(resource: Resource): Dict | undefined {
  if (resource.maxCostTypes === undefined) return undefined;
  const names = resource.constraints ? [] : testableTypesOf(resource).map((type) => nameIn(resource, type));
  return { 'max-cost-types': resource.maxCostTypes, ...(names.length > 0 && { 'testable-cost-type-names': names }) };
}

/** The resources of the default map that take constraints also take several cost types. */
export function addMultiCost(core: Core): Wrappers {
  const seams: MultiCostSeams = { holds: (predicate, cost) => cost !== undefined && meets(cost, [predicate]) };
  Object.assign(core.seams, seams);
  return {
    offer(next, snapshot) {
      const [defaultId] = snapshot.maps.keys();
      return next(snapshot).map((each) =>
        each.constraints && each.mapId === defaultId ? { ...each, maxCostTypes: MAX_COST_TYPES[each.kind] } : each,
      );
    },
    directory: (next, ird, all, origin) => withCapabilities(next(ird, all, origin), all, capabilitiesOf),
    read(next, resource, input, client) {
      const request = new Fields(input);
      if (!isExtended(request, resource)) return next(resource, input, client);
      const multiCost = readMultiCost(request, resource);
      const plain = { ...(input as Dict), 'cost-type': multiCost.returned[0], constraints: [] };
      return { ...next(resource, plain, client), multiCost };
    },
    compose: (next, resource, query, snapshot) =>
      query.multiCost
        ? composeMultiCost(core, resource, query, query.multiCost, snapshot)
        : next(resource, query, snapshot),
  };
}
