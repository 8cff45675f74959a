import type { Resource } from '../../../harness/index.ts';
import { costComparison } from '../messages/compare-costs.ts';
import { parseCostMap } from '../messages/cost-scanner.ts';
import { COST_MAP_RULES, type CostContent, readCostMap } from '../messages/costs.ts';
import { MEDIA } from '../messages/media-types.ts';
import { type CostType, sameCostType } from '../messages/meta.ts';
import { costTypeFailure, costTypeNamesOf, costTypesOf } from './capabilities.ts';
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
  read: (message, { recorder, resource }, scanned) =>
    readCostMap(message, recorder, {
      rules: { costType: 'rfc7285/11.2.3.6/cost-type', tags: 'rfc7285/11.2.3.6/dependent-vtag' },
      expected: resource ? costTypesOf(resource) : [],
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

export function fullCostMap(map: Resource, type: CostType): Resource<CostContent> | undefined {
  return costMapsOn(map).find((resource) =>
    costTypesOf(resource)
      .slice(0, 1)
      .some((own) => sameCostType(own, type)),
  );
}
