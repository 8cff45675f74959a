import { type Resource, type Sources, unlessUntested } from '../../../harness/index.ts';
import { costComparison } from '../messages/compare-costs.ts';
import { parseCostMap } from '../messages/cost-scanner.ts';
import { askedCostTypes, COST_MAP_RULES, type CostContent, isCosts, readCostMap } from '../messages/costs.ts';
import { MEDIA } from '../messages/media-types.ts';
import { type CostType, costTypeJson } from '../messages/meta.ts';
import { costTypeNamesOf, takesConstraints } from './capabilities.ts';
import type { BaseChoices, Pairs } from './choices.ts';
import { costChoices, costVarieties, fewerPairs, knownPids, preferring } from './choices.ts';
import { costMap, fullCostMap } from './cost-map.ts';
import { costQueries, generatorsOf } from './generators.ts';
import { costQueryGuesses, mapGuesses, plainCostQueries } from './guesses.ts';
import { kind } from './kind.ts';
import { COST_QUERY_MEMBERS, optional, pidNames, required } from './members.ts';
import { mapOf } from './network-map.ts';

/** Prefers PIDs about which the answer will have something to say. */
async function pairsFor(resource: Resource, sources: Sources, costType: CostType): Promise<Pairs> {
  const { pids, source, own } = await knownPids(resource, sources);
  const full = source && fullCostMap(source, costType);
  const costs = isCosts(own) ? own.costs : full && (await unlessUntested(() => sources.data.sample(full)))?.costs;
  const srcs = preferring(costs?.sources.filter((src) => costs.hasRow(src)) ?? [], pids, sources.random);
  return { srcs, dsts: preferring(costs?.reachedFrom(srcs) ?? [], pids, sources.random) };
}

function looksLikeFilter(resource: Resource): boolean {
  const offer = (each: Resource): string => `${each.uses} ${costTypeNamesOf(each)}`;
  const doubled = resource.site.all(costMap).some((other) => other !== resource && offer(other) === offer(resource));
  return doubled || costTypeNamesOf(resource).length > 1 || takesConstraints(resource);
}

export const filteredCostMap = kind<CostContent>({
  name: 'filtered-cost-map',
  mediaType: MEDIA.costMap,
  accepts: MEDIA.costMapFilter,
  dataMember: 'cost-map',
  rules: [...COST_MAP_RULES, 'rfc7285/11.3.2.6/cost-type'],
  ignoresInput: ['pids', 'constraints'],
  parse: parseCostMap,
  read: (message, reading, scanned) =>
    readCostMap(message, reading, {
      rules: { costType: 'rfc7285/11.3.2.6/cost-type', tags: 'rfc7285/11.3.2.6/dependent-vtag' },
      expected: askedCostTypes(reading.input),
      scanned,
    }),
  ...costComparison,
  members: [
    ...COST_QUERY_MEMBERS,
    optional('pids', 'object'),
    required('pids/srcs', pidNames),
    required('pids/dsts', pidNames),
  ],
  choices: (resource) => costChoices(resource, [undefined]),
  async requests(resource, sources, { costType, extras }: BaseChoices) {
    const pairs = await pairsFor(resource, sources, costType as CostType);
    const filters = [...fewerPairs(pairs), { srcs: [], dsts: [] }, undefined];
    return filters.map((pids) => ({ 'cost-type': costTypeJson(costType as CostType), pids, ...extras }));
  },
  async generator(resource, sources, sample) {
    const { pidLists } = generatorsOf((await sources.data.sample(mapOf(resource))).map, sources);
    return costQueries(resource, await sources.data.sample(resource, sample), (fc) =>
      fc.record({ pids: fc.record({ srcs: pidLists(fc), dsts: pidLists(fc) }) }),
    );
  },
  requestsAbout: (resource, sample, { pids, bound }) =>
    costVarieties(resource, { ...sample, pids: { srcs: pids, dsts: pids } }, { bound, sample }),
  entry: {
    capability: { name: 'cost-type-names', rule: 'rfc7285/11.3.2.4/capabilities' },
    usesRule: 'rfc7285/11.3.2.5/uses',
    plainRequests: (resource) => plainCostQueries(resource, { pids: { srcs: [], dsts: [] } }),
    resembledBy: looksLikeFilter,
    guesses: (resource) => [...costQueryGuesses(resource), ...mapGuesses(resource)],
  },
});
