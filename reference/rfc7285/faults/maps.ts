import { changeFault, fault } from '../../core/fault.ts';
import { LINKED_IRD, type Resource } from '../../core/resources.ts';
import {
  changeCosts,
  costsIn,
  entriesOf,
  isOrdinal,
  type Loose,
  onAnswer,
  ordinalMap,
  retagged,
  startingUnlawfully,
} from '../../edits/index.ts';

const hopcountMap = ({ kind, costTypes }: Resource) =>
  kind === 'cost-map' && costTypes[0]?.['cost-metric'] === 'hopcount';

/** Edits every network map but the default one, on which most other resources depend. */
function onOtherMaps(edit: (message: Loose) => unknown) {
  return onAnswer('network-map', (message, _, { maps }) => {
    if (message.meta.vtag['resource-id'] !== maps.keys().next().value) edit(message);
  });
}

/** All of IPv4 but 240.0.0.0/4. */
const ALMOST_ALL = ['0.0.0.0/1', '128.0.0.0/2', '192.0.0.0/3', '224.0.0.0/4'];

/** Full network maps and cost maps: RFC 7285, sections 6 and 11.2. */
export const mapFaults = [
  fault(
    'ranks-reversed',
    'rfc7285/6.1/modes-agree',
    'Ordinal cost maps give the highest cost the first rank',
    onAnswer(ordinalMap, (message) => {
      const ranks = entriesOf(costsIn(message)).flatMap(([, row]) => Object.values<number>(row));
      const last = ranks.reduce((a, b) => Math.max(a, b), 0);
      changeCosts(message, (rank) => last + 1 - rank);
    }),
  ),
  fault(
    'costs-as-strings',
    'rfc7285/6.1.2.1/numbers',
    'Numerical hopcount maps hold strings',
    onAnswer(hopcountMap, (message, { costType }) => isOrdinal(costType) || changeCosts(message, String)),
  ),
  fault(
    'fractional-ranks',
    'rfc7285/6.1.2.2/ranks',
    'Ordinal cost maps have ranks that end in .5',
    onAnswer(ordinalMap, (message) => changeCosts(message, (rank) => rank + 0.5)),
  ),
  changeFault('constant-tag', 'rfc7285/6.3/tag-follows-content', 'Network maps keep their first tag for ever', {
    load: (next, state, previous) =>
      retagged(next(state, previous), ({ id, tag }) => previous?.maps.get(id)?.tag ?? tag),
    readAdd: (next, ...args) => next(...args).map((substream) => ({ ...substream, tag: undefined })),
  }),
  fault(
    'map-without-vtag',
    'rfc7285/11.2.1.6/vtag',
    'The other network maps put their tag straight into "meta"',
    onOtherMaps((message) => {
      message.meta = message.meta.vtag;
    }),
  ),
  fault(
    'map-nested-twice',
    'rfc7285/11.2.1.6/format',
    'The other network maps have "network-map" inside "network-map"',
    onOtherMaps((message) => {
      message['network-map'] = { 'network-map': message['network-map'] };
    }),
  ),
  fault(
    'hidden-pid',
    'rfc7285/11.2.1.6/all-pids',
    'A filtered network map knows a PID that the full map lacks',
    onAnswer(
      ({ kind, listedIn }) => kind === 'network-filter' && listedIn === LINKED_IRD,
      (message, { pids, addressTypes }) => {
        const wantsIpv4 = addressTypes.length === 0 || addressTypes.includes('ipv4');
        if (pids.length > 0 && !pids.includes('hidden')) return;
        message['network-map'].hidden = wantsIpv4 ? { ipv4: ['198.18.0.0/15'] } : {};
      },
    ),
  ),
  fault(
    'map-with-gap',
    'rfc7285/11.2.2/complete',
    'No PID of the default map covers 240.0.0.0/4',
    startingUnlawfully((map) => {
      for (const [, group] of entriesOf(map['network-map'])) {
        group.ipv4 &&= group.ipv4.flatMap((prefix: string) => (prefix === '0.0.0.0/0' ? ALMOST_ALL : prefix));
      }
    }),
  ),
  fault(
    'partial-reach',
    'rfc7285/11.2.2/full-reach',
    'The only IPv6 prefix of the last map is 2000::/3',
    startingUnlawfully((_, map) => {
      for (const [index, [, group]] of entriesOf(map['network-map']).entries())
        group.ipv6 = index === 0 ? ['2000::/3'] : undefined;
    }),
  ),
  fault(
    'prefix-in-two-pids',
    'rfc7285/11.2.2/no-overlap',
    'Two PIDs of the last map have 198.18.0.0/15',
    startingUnlawfully((_, map) => {
      for (const [, group] of entriesOf(map['network-map']).slice(-2))
        group.ipv4 = [...(group.ipv4 ?? []), '198.18.0.0/15'];
    }),
  ),
  fault(
    'stale-dependent-tag',
    'rfc7285/11.2.3.6/dependent-vtag',
    'Ordinal cost maps depend on a tag that never existed',
    onAnswer(ordinalMap, (message) => {
      message.meta['dependent-vtags'][0].tag = 'initial';
    }),
  ),
  fault(
    'cost-map-wrong-type',
    'rfc7285/11.2.3.6/cost-type',
    'Ordinal cost maps say that they are numerical',
    onAnswer(ordinalMap, (message) => {
      message.meta['cost-type']['cost-mode'] = 'numerical';
    }),
  ),
  fault(
    'cost-rows-as-arrays',
    'rfc7285/11.2.3.6/format',
    'The rows of ordinal cost maps are arrays of pairs',
    onAnswer(ordinalMap, (message) => {
      for (const [src, row] of entriesOf(costsIn(message))) costsIn(message)[src] = entriesOf(row);
    }),
  ),
  fault(
    'costs-for-unknown-pid',
    'rfc7285/11.2.3.6/known-pids',
    'The last map has a routingcost for a PID that it lacks',
    startingUnlawfully((_, map) => {
      map.costs.routingcost = { ...map.costs.routingcost, retired: { retired: 1 } };
    }),
  ),
  fault(
    'full-map-lacks-costs',
    'rfc7285/11.2.3.6/all-costs',
    'Full hopcount maps leave out the cost from a PID to itself',
    onAnswer(hopcountMap, (message) => changeCosts(message, (cost, src, dst) => (src === dst ? undefined : cost))),
  ),
];
