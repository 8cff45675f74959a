import { changeFault, fault } from '../../core/fault.ts';
import { reply } from '../../core/messages.ts';
import { define, type Resource } from '../../core/resources.ts';
import { MEDIA } from '../../data/protocol.ts';
import {
  entriesOf,
  extraEntry,
  onDirectory,
  onEntry,
  onReply,
  ordinalMap,
  plainFilter,
  rename,
  retyping,
  withdrawing,
} from '../../edits/index.ts';
import { costMap } from '../services/maps.ts';

const isRoutingcostMap = ({ kind, costTypes }: Resource) =>
  kind === 'cost-map' && costTypes[0]?.['cost-metric'] === 'routingcost';

/** What the IRDs list, and how: RFC 7285, section 9, and the entry of each service. */
export const directoryFaults = [
  fault('cost-map-twice', 'rfc7285/6.1/one-map-per-cost-type', 'Two cost maps have one cost type and network map', {
    offer(next, snapshot) {
      const all = next(snapshot);
      const first = all.find(({ kind }) => kind === 'cost-map');
      return first ? [...all, define(all, 'same-costs', costMap, first.mapId, { costTypes: first.costTypes })] : all;
    },
  }),
  fault(
    'no-routingcost',
    ['rfc7285/6.1.1.1/routingcost', 'rfc7285/11.2.3/routingcost-map'],
    'No resource offers routingcost',
    retyping((type) => (type['cost-metric'] === 'routingcost' ? [] : [type])),
  ),
  fault(
    'private-mode-only',
    'rfc7285/6.1.2/numerical-or-ordinal',
    'Costs come only in a private mode',
    retyping((type) => {
      if (type['cost-mode'] === 'numerical') return [{ ...type, 'cost-mode': 'priv:score' }];
      return type['cost-mode'] === 'ordinal' ? [] : [type];
    }),
  ),
  fault(
    'id-twice',
    'rfc7285/9.1.1/unique-ids',
    'The linked IRD gives another resource the ID that it has itself',
    onDirectory((ird, isRoot, all) => {
      const filter = all.find(({ kind }) => kind === 'network-filter');
      const linked = all.findLast(({ kind }) => kind === 'directory');
      if (isRoot || !filter || !linked || !ird.resources) return;
      const entry = { uri: filter.path, 'media-type': MEDIA.networkMap, accepts: MEDIA.networkFilter };
      ird.resources[linked.id] = { ...entry, uses: [filter.mapId] };
    }),
  ),
  changeFault(
    'versioned-ids',
    'rfc7285/9.1.1/stable-ids',
    'Resources that nothing refers to get a new ID at each change',
    (core) =>
      onDirectory((ird) => {
        const used = core.resources.flatMap(({ carries, mapId }) => [mapId, ...carries.keys()]);
        const streams = core.resources.filter(({ kind }) => kind === 'stream').map(({ id }) => id);
        for (const [id] of entriesOf(ird.resources)) {
          if (!used.includes(id) && !streams.includes(id)) rename(ird.resources, id, `${id}-v${core.snapshot.serial}`);
        }
      }),
  ),
  fault(
    'linked-ird-empty',
    'rfc7285/9.2/directory',
    'The linked IRD lacks "resources"',
    onDirectory((ird, isRoot) => isRoot || delete ird.resources),
  ),
  fault(
    'no-default-map',
    'rfc7285/9.2.2/default-map',
    'The root IRD names no default network map',
    onDirectory((ird) => delete ird.meta['default-alto-network-map']),
  ),
  fault(
    'entry-without-type',
    'rfc7285/9.2.2/entry',
    'An entry has no "media-type"',
    extraEntry('untyped', 'network-filter', (entry) => delete entry['media-type']),
  ),
  fault(
    'uri-placeholder',
    'rfc7285/9.2.2/uri',
    'A URI still holds the placeholder of its route',
    extraEntry('templated', 'network-filter', (entry) => {
      entry.uri += '/{map id}';
    }),
  ),
  fault(
    'wrong-accepts',
    'rfc7285/9.2.2/accepts',
    'A filtered network map accepts a cost map filter',
    extraEntry('mismatched', 'network-filter', (entry) => {
      entry.accepts = MEDIA.costFilter;
    }),
  ),
  fault(
    'undefined-cost-type',
    'rfc7285/9.2.2/cost-type-names',
    'A filter names a cost type that its IRD does not define',
    onEntry(plainFilter, (entry) => entry.capabilities['cost-type-names'].push('retired-cost-type')),
  ),
  fault(
    'uses-nothing',
    'rfc7285/9.2.2/uses-exist',
    'An entry uses a resource that does not exist',
    onEntry('directory', (entry) => {
      entry.uses = ['retired-map'];
    }),
  ),
  fault(
    'dead-get',
    'rfc7285/9.2.2/serves-get',
    'Ordinal cost maps are listed, and answer 404',
    onReply(ordinalMap, () => reply(404)),
  ),
  fault(
    'dead-post',
    'rfc7285/9.2.2/serves-post',
    'One filter answers every valid request with 404',
    onReply(plainFilter, () => reply(404)),
  ),
  fault(
    'no-network-map',
    ['rfc7285/11.2.1/offered', 'rfc7285/9.2.2/default-map', 'rfc7285/11.2.3/routingcost-map'],
    'The server offers endpoint costs, and no maps',
    withdrawing(({ kind }) => kind !== 'directory' && kind !== 'endpoint-costs'),
  ),
  fault(
    'map-uses-map',
    'rfc7285/11.2.1.5/no-uses',
    'The other network maps use the default one',
    onEntry('network-map', (entry, { id }, ird) => {
      const defaultId = ird.meta['default-alto-network-map'];
      if (id !== defaultId) entry.uses = [defaultId];
    }),
  ),
  fault(
    'no-routingcost-map',
    'rfc7285/11.2.3/routingcost-map',
    'Only filters and endpoint costs offer routingcost',
    withdrawing(isRoutingcostMap),
  ),
  fault(
    'two-cost-types',
    'rfc7285/11.2.3.4/one-cost-type',
    'Ordinal cost maps announce a second cost type',
    onEntry(ordinalMap, (entry, { id, costTypes }, ird) => {
      ird.meta['cost-types'][`${id}-too`] = { ...costTypes[0], 'cost-mode': 'priv:rank' };
      entry.capabilities['cost-type-names'].push(`${id}-too`);
    }),
  ),
  fault(
    'cost-map-without-uses',
    'rfc7285/11.2.3.5/uses',
    'Ordinal cost maps have no "uses"',
    onEntry(ordinalMap, (entry) => delete entry.uses),
  ),
  fault(
    'map-filter-without-uses',
    'rfc7285/11.3.1.5/uses',
    'A filtered network map has no "uses"',
    extraEntry('loose-map-filter', 'network-filter', (entry) => delete entry.uses),
  ),
  fault(
    'cost-filter-capabilities',
    'rfc7285/11.3.2.4/capabilities',
    'A filtered cost map announces constraints as a string',
    onEntry(plainFilter, (entry) => {
      entry.capabilities['cost-constraints'] = 'false';
    }),
  ),
  fault(
    'cost-filter-without-uses',
    'rfc7285/11.3.2.5/uses',
    'A filtered cost map has no "uses"',
    extraEntry('loose-cost-filter', plainFilter, (entry) => delete entry.uses),
  ),
  fault(
    'no-properties-announced',
    'rfc7285/11.4.1.4/capabilities',
    'An endpoint property resource announces none',
    extraEntry('no-properties', 'properties', (entry) => {
      entry.capabilities['prop-types'] = [];
    }),
  ),
  fault(
    'map-without-lookup',
    'rfc7285/11.4.1.4/pid-for-every-map',
    'No resource looks up the pid of the last network map',
    {
      offer(next, snapshot) {
        const lost = `${[...snapshot.maps.keys()].at(-1)}.pid`;
        return next(snapshot)
          .map((each) => ({ ...each, properties: each.properties.filter((name) => name !== lost) }))
          .filter(({ kind, properties }) => kind !== 'properties' || properties.length > 0)
          .filter(({ service }) => service.type !== 'application/alto-propmap+json');
      },
    },
  ),
  fault(
    'endpoint-cost-capabilities',
    'rfc7285/11.5.1.4/capabilities',
    'An endpoint cost resource has no capabilities',
    extraEntry('incapable-endpoint-costs', 'endpoint-costs', (entry) => delete entry.capabilities),
  ),
  fault(
    'endpoint-costs-use-map',
    'rfc7285/11.5.1.5/no-uses',
    'Endpoint costs use the default network map',
    onEntry('endpoint-costs', (entry, { mapId }) => {
      entry.uses = [mapId];
    }),
  ),
];
