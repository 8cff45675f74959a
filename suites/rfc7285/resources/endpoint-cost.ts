import { costComparison } from '../messages/compare-costs.ts';
import { COST_RULES, type CostContent, readEndpointCosts } from '../messages/costs.ts';
import { ENDPOINT_RULES } from '../messages/endpoints.ts';
import { MEDIA } from '../messages/media-types.ts';
import { type CostType, costTypeJson } from '../messages/meta.ts';
import { type BaseChoices, costChoices, costVarieties, endpointsFor, familiesFor, fewerPairs } from './choices.ts';
import { costQueries, generatorsOf } from './generators.ts';
import { costQueryGuesses, plainCostQueries } from './guesses.ts';
import { kind } from './kind.ts';
import { COST_QUERY_MEMBERS, optional, required, typedAddresses } from './members.ts';
import { mapFor } from './network-map.ts';
import { troubleWithEndpoints } from './sample-endpoints.ts';

export const endpointCost = kind<CostContent>({
  name: 'endpoint-cost',
  title: 'endpoint cost resource',
  mediaType: MEDIA.endpointCosts,
  accepts: MEDIA.endpointCostParams,
  dataMember: 'endpoint-cost-map',
  rules: ['rfc7285/11.5.1.6/format', 'rfc7285/11.5.1.6/cost-type', ...COST_RULES, ...ENDPOINT_RULES],
  ignoresInput: ['endpoints', 'constraints'],
  read: (message, reading) => readEndpointCosts(message, reading),
  ...costComparison,
  members: [
    ...COST_QUERY_MEMBERS,
    required('endpoints', 'object'),
    optional('endpoints/srcs', typedAddresses),
    optional('endpoints/dsts', typedAddresses),
  ],
  choices: async (resource, sources) => costChoices(resource, await familiesFor(resource, sources)),
  async requests(resource, sources, choices: BaseChoices) {
    const endpointsAt = await endpointsFor(resource, sources, choices);
    const type = costTypeJson(choices.costType as CostType);
    const pairs = { srcs: endpointsAt('srcs'), dsts: endpointsAt('dsts') };
    return fewerPairs(pairs).map((endpoints) => ({ 'cost-type': type, endpoints, ...choices.extras }));
  },
  async generator(resource, sources, sample) {
    const { endpointLists } = generatorsOf(await mapFor(resource, sources.data), sources);
    return costQueries(resource, await sources.data.sample(resource, sample), (fc) => {
      const endpoints = endpointLists(fc);
      return fc.record({ endpoints: fc.record({ srcs: endpoints, dsts: endpoints }) });
    });
  },
  requestsAbout: (resource, sample, { endpoints, bound }) =>
    costVarieties(
      resource,
      endpoints.length > 0 ? { ...sample, endpoints: { srcs: endpoints, dsts: endpoints } } : sample,
      { bound, sample },
    ),
  troubleWithInput: (input) =>
    troubleWithEndpoints(input, [['srcs'], ['dsts']], '{"endpoints":{"srcs":[…],"dsts":[…]}}'),
  entry: {
    capability: { name: 'cost-type-names', rule: 'rfc7285/11.5.1.4/capabilities' },
    plainRequests: (resource) =>
      plainCostQueries(resource, { endpoints: { srcs: ['ipv4:192.0.2.1'], dsts: ['ipv4:198.51.100.1'] } }),
    guesses: costQueryGuesses,
  },
});
