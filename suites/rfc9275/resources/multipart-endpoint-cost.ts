import { member, stringsIn } from '../../../harness/index.ts';
import { endpointCost, familiesFor, generatorsOf, mapFor, readEndpointCosts } from '../../rfc7285/index.ts';
import { VECTOR_PART } from '../messages/answer.ts';
import { vectorRequests } from './generators.ts';
import { multipartKind } from './multipart.ts';
import { vectorChoices } from './requests.ts';

export const multipartEndpointCost = multipartKind({
  name: 'multipart-endpoint-cost',
  title: 'path vectors between endpoints',
  like: endpointCost,
  readCosts: (message, reading) => readEndpointCosts(message, reading, { format: VECTOR_PART, costType: VECTOR_PART }),
  choices: async (resource, sources) => vectorChoices(resource, await familiesFor(resource, sources)),
  async generator(resource, sources, sample) {
    const map = await mapFor(resource, sources.data);
    const lists = map?.families.length ? generatorsOf(map, sources).endpointLists : undefined;
    return vectorRequests(resource, (fc) => {
      const side = (name: string) => {
        // A topology often knows only the few hosts that the user has named.
        const served = fc.shuffledSubarray(stringsIn(member(sample, 'endpoints', name)), { minLength: 1 });
        return lists ? fc.oneof(served, lists(fc)) : served;
      };
      return fc.record({ endpoints: fc.record({ srcs: side('srcs'), dsts: side('dsts') }) });
    });
  },
  anyPairs: { endpoints: { srcs: ['ipv4:192.0.2.1'], dsts: ['ipv4:198.51.100.1'] } },
});
