import { askedCostTypes, filteredCostMap, generatorsOf, mapOf, mapsUsedBy, readCostMap } from '../../rfc7285/index.ts';
import { VECTOR_PART } from '../messages/answer.ts';
import { vectorRequests } from './generators.ts';
import { guessNetworkMap } from './guesses.ts';
import { multipartKind } from './multipart.ts';
import { vectorChoices } from './requests.ts';

export const NETWORK_MAP_TAG = 'rfc9275/7.2.6/network-map-tag';
export const USES_NETWORK_MAP = 'rfc9275/7.2.5/uses-network-map';

export const multipartCostMap = multipartKind({
  name: 'multipart-cost-map',
  title: 'path vector cost map',
  like: filteredCostMap,
  readCosts: (message, reading) =>
    readCostMap(message, reading, {
      rules: { format: VECTOR_PART, costType: VECTOR_PART, tags: NETWORK_MAP_TAG },
      expected: askedCostTypes(reading.input),
      scanned: undefined,
    }),
  choices: (resource) => vectorChoices(resource, [undefined]),
  async generator(resource, sources) {
    const { pidLists } = generatorsOf((await sources.data.sample(mapOf(resource))).map, sources);
    return vectorRequests(resource, (fc) => fc.record({ pids: fc.record({ srcs: pidLists(fc), dsts: pidLists(fc) }) }));
  },
  anyPairs: { pids: { srcs: [], dsts: [] } },
  usesRule: USES_NETWORK_MAP,
  guesses: (resource) => (mapsUsedBy(resource).length === 1 ? [] : [guessNetworkMap]),
});
