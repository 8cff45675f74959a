import { mapComparison } from '../messages/compare-maps.ts';
import { MEDIA } from '../messages/media-types.ts';
import { type MapContent, NETWORK_MAP_RULES, readMap } from '../messages/network-map.ts';
import { type BaseChoices, knownPids, preferring, shorterLists } from './choices.ts';
import { generatorsOf, namesFrom } from './generators.ts';
import { mapGuesses } from './guesses.ts';
import { kind } from './kind.ts';
import { anyNames, optional, pidNames, required } from './members.ts';
import { mapFor, mapOf } from './network-map.ts';

export const filteredNetworkMap = kind<MapContent>({
  name: 'filtered-network-map',
  mediaType: MEDIA.networkMap,
  accepts: MEDIA.networkMapFilter,
  dataMember: 'network-map',
  rules: NETWORK_MAP_RULES,
  tagMember: 'vtag',
  ignoresInput: ['pids', 'address-types'],
  read: (message, reading) => readMap(message, reading, 'rfc7285/11.3.1.6/vtag'),
  ...mapComparison({ full: false }),
  members: [required('pids', pidNames), optional('address-types', anyNames)],
  async choices(resource, { data }) {
    const used = (await mapFor(resource, data))?.families ?? [];
    return [{}, { extras: { 'address-types': used } }, { extras: { 'address-types': [] } }];
  },
  async requests(resource, sources, { extras }: BaseChoices) {
    const { pids, groups } = await knownPids(resource, sources);
    const chosen = preferring(
      pids.filter((pid) => groups?.get(pid)?.size),
      pids,
      sources.random,
    );
    return [...shorterLists(chosen), []].map((list) => ({ pids: list, ...extras }));
  },
  async generator(resource, sources) {
    const { map, pidLists } = generatorsOf((await sources.data.sample(mapOf(resource))).map, sources);
    return (fc) =>
      fc.record(
        { pids: pidLists(fc), 'address-types': namesFrom(fc, map.families, ['unheard-of'], true) },
        { requiredKeys: ['pids'] },
      );
  },
  requestsAbout: (_resource, sample, { pids }) => [{ ...sample, pids }],
  entry: {
    usesRule: 'rfc7285/11.3.1.5/uses',
    plainRequests: () => [{ pids: [] }],
    resembledBy: ({ uses }) => uses.length > 0,
    guesses: mapGuesses,
  },
});
