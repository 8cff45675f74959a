import type { Resource } from '../../../harness/index.ts';
import { costComparison } from '../messages/compare-costs.ts';
import { parseCostMap } from '../messages/cost-scanner.ts';
import { COST_MAP_RULES, type CostContent, readCostMap } from '../messages/costs.ts';
import { MEDIA } from '../messages/media-types.ts';
import { type CostType, sameCostType } from '../messages/meta.ts';
import { contextsOf, costTypeFailure, costTypeNamesOf, costTypesOf } from './capabilities.ts';
import { guessOwnCostType, mapGuesses } from './guesses.ts';
import { kind } from './kind.ts';

export const costMap = kind<CostContent>({
  name: 'cost-map',
  title: 'full cost map',
  dataMember: 'cost-map',
  mediaType: MEDIA.costMap,
  demandedBy: 'rfc7285/11.2.3/routingcost-map',
  rules: [...COST_MAP_RULES, 'rfc7285/11.2.3.6/cost-type'],
  parse: parseCostMap,
  read: (message, reading, scanned) =>
    readCostMap(message, reading, {
      rules: { costType: 'rfc7285/11.2.3.6/cost-type', tags: 'rfc7285/11.2.3.6/dependent-vtag' },
      expected: reading.resource ? costTypesOf(reading.resource) : [],
      scanned,
    }),
  ...costComparison,
  entry: {
    capability: { name: 'cost-type-names', rule: 'rfc7285/11.2.3.4/one-cost-type' },
    switches: ['cost-constraints'],
    usesRule: 'rfc7285/11.2.3.5/uses',
    guesses: (resource) => [
      ...(costTypeFailure(resource) || costTypeNamesOf(resource).length > 1 ? [guessOwnCostType] : []),
      ...mapGuesses(resource),
    ],
  },
});

export function costMapsOn(map: Resource): Resource<CostContent>[] {
  return map.site.all(costMap).filter(({ uses }) => uses.includes(map.id));
}

/** With `like`, only a map that has the type in the same context as that resource. */
export function fullCostMap(map: Resource, type: CostType, like?: Resource): Resource<CostContent> | undefined {
  return costMapsOn(map).find((resource) => {
    const [own] = costTypesOf(resource);
    if (!own || !sameCostType(own, type)) return false;
    return !like || contextsOf(resource, type).join('\n') === contextsOf(like, type).join('\n');
  });
}
