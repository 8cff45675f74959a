import { LINKED_IRD } from '../../core/resources.ts';
import type { Wrappers } from '../../core/seams.ts';
import { through } from '../../core/through.ts';
import { changeVariant, variant, waiving } from '../../core/variant.ts';
import { MEDIA } from '../../data/protocol.ts';
import {
  anything,
  entriesOf,
  extraCostType,
  isOrdinal,
  onAnswer,
  onDirectory,
  onEntry,
  onError,
  onResource,
  plainFilter,
  retyping,
  withdrawing,
} from '../../edits/index.ts';
import { usualNameOf } from '../services/directory.ts';
import { COST_TYPES, EACH_EXCHANGE, ENDPOINT_COSTS, FILTERED_COSTS, SERVED, TAGS } from './rules.ts';

const EXTENSION = { 'example-extension': { nested: [1, null, { deep: true }] } };

const unknownMembers = {
  ...onDirectory((ird) => {
    const entries = entriesOf(ird.resources).flatMap(([, entry]) => [entry, entry.capabilities ?? {}]);
    const costTypes = entriesOf(ird.meta['cost-types']).map(([, type]) => type);
    for (const object of [ird, ird.meta, ...entries, ...costTypes]) Object.assign(object, EXTENSION);
  }),
  ...onAnswer(
    ({ kind }) => kind !== 'path-vector',
    (message) => {
      const { meta } = message;
      for (const object of [message, meta, meta.vtag, meta['cost-type'], ...(meta['dependent-vtags'] ?? [])]) {
        Object.assign(object ?? {}, EXTENSION);
      }
    },
  ),
  ...onError(['query', 'stream', 'control'], (meta) => Object.assign(meta, EXTENSION)),
};

const localNames: Wrappers = {
  offer(next, snapshot) {
    const all = next(snapshot);
    const names = [...new Set(all.flatMap(({ costTypes }) => costTypes.map(usualNameOf)))];
    return all.map((each) => {
      const order = each.listedIn === LINKED_IRD ? names.toReversed() : names;
      return { ...each, nameOf: (type) => `type-${order.indexOf(usualNameOf(type))}` };
    });
  },
};

const AWKWARD_IDS = [
  '__proto__',
  'constructor',
  'prototype',
  'hasOwnProperty',
  'toJSON',
  '7',
  'A:b@c_'.padEnd(64, '-'),
];

/** What the IRDs list. */
export const directoryVariants = [
  variant(
    'unknown-members',
    [
      ...EACH_EXCHANGE,
      ...COST_TYPES,
      ...TAGS,
      'rfc7285/9.2.2/entry',
      'rfc8895/6.3/capabilities',
      'rfc8895/6.6/missing-add',
      'rfc8895/7.6/unknown-remove',
    ],
    'IRDs, answers and errors have unknown members at every depth',
    unknownMembers,
  ),
  variant(
    'later-rfcs',
    ['rfc7285/9.2.2/entry', 'rfc7285/9.2.2/accepts', 'rfc7285/9.2.2/uses-exist', ...SERVED],
    'The IRD lists resources of types that a later RFC could define',
    onDirectory((ird, isRoot, [map]) => {
      if (!isRoot) return;
      const uses = [map?.id];
      Object.assign(ird.resources, {
        'extended-filter': {
          uri: '/extended',
          'media-type': MEDIA.costMap,
          accepts: 'application/example-filter+json',
          uses,
        },
        manual: { uri: '/manual', 'media-type': 'text/html' },
      });
    }),
  ),
  variant(
    'relative-uris',
    ['rfc7285/9.2.2/uri', ...EACH_EXCHANGE],
    'The root IRD has relative URIs too',
    onEntry(anything, (entry) => {
      if (URL.canParse(entry.uri)) entry.uri = `.${new URL(entry.uri).pathname}`;
    }),
  ),
  variant(
    'local-cost-type-names',
    [...COST_TYPES, 'rfc7285/11.2.3.6/cost-type', 'rfc7285/11.3.2.6/cost-type', 'rfc7285/11.5.1.6/cost-type'],
    'The two IRDs use the same names for different cost types',
    localNames,
  ),
  variant(
    'delegated',
    [
      'rfc7285/9.2.2/uses-exist',
      'rfc7285/11.2.3/routingcost-map',
      'rfc7285/11.2.3.5/uses',
      'rfc7285/11.2.3.6/dependent-vtag',
    ],
    'The cost maps stand in the linked IRD, and their network maps in the root',
    onResource('cost-map', () => ({ listedIn: LINKED_IRD })),
  ),
  variant(
    'listed-twice',
    ['rfc7285/9.1.1/unique-ids', 'rfc7285/9.2.2/default-map'],
    'Both IRDs list the default network map, alike',
    {
      directory(next, ird, all, origin) {
        const [map] = all;
        if (ird.path !== LINKED_IRD || !map) return next(ird, all, origin);
        const listing = next(ird, all, origin);
        const entry = { uri: origin + map.path, 'media-type': MEDIA.networkMap };
        return { ...listing, resources: { ...(listing.resources as object), [map.id]: entry } };
      },
    },
  ),
  variant(
    'awkward-ids',
    [
      'rfc7285/9.1.1/unique-ids',
      'rfc7285/10.2/resource-id',
      ...SERVED,
      'rfc8895/6.4/uses',
      'rfc8895/6.4/full-replacement',
    ],
    'Resources have IDs such as "__proto__" and "7"',
    {
      offer(next, snapshot) {
        const free = AWKWARD_IDS.filter((id) => !snapshot.maps.has(id));
        return next(snapshot).map((each) =>
          each.kind === 'network-map' ? each : { ...each, id: free.shift() ?? each.id },
        );
      },
    },
  ),
  waiving(
    ['rfc7285/6.1/modes-agree', 'rfc7285/6.1.2.2/ranks'],
    variant(
      'numerical-only',
      [...COST_TYPES, 'rfc7285/11.3.2.3/unsupported-cost-type'],
      'No resource offers the ordinal mode',
      retyping((type) => (isOrdinal(type) ? [] : [type])),
    ),
  ),
  waiving(
    ['rfc7285/6.1/modes-agree', 'rfc7285/6.1.2.1/numbers'],
    through(
      'cost-filter',
      changeVariant(
        'ordinal-only',
        [...COST_TYPES, ...FILTERED_COSTS, 'rfc8895/9.4/ranks-current'],
        'No resource offers the numerical mode',
        retyping((type) => (type['cost-mode'] === 'numerical' ? [] : [type])),
      ),
    ),
  ),
  variant('routingcost-once', COST_TYPES, 'Only the default network map has routingcost', {
    offer(next, snapshot) {
      const all = next(snapshot);
      return all.flatMap((each) => {
        if (each.mapId === all[0]?.mapId || each.costTypes.length === 0) return [each];
        const costTypes = each.costTypes.filter((type) => type['cost-metric'] !== 'routingcost');
        return costTypes.length > 0 ? [{ ...each, costTypes }] : [];
      });
    },
  }),
  waiving(
    [...FILTERED_COSTS, ...ENDPOINT_COSTS, 'rfc7285/11.3.1.6/matches-full-map', 'rfc8895/6.2/opens'],
    variant(
      'minimal',
      [...SERVED, 'rfc7285/11.2.1/offered', 'rfc7285/11.2.3/routingcost-map', 'rfc7285/11.4.1.4/pid-for-every-map'],
      'Only what every server must offer: no filters, endpoint costs or streams',
      {
        ...withdrawing(['network-filter', 'cost-filter', 'endpoint-costs', 'path-vector']),
        offerCarriers: () => [],
      },
    ),
  ),
  variant(
    'constraints-unmentioned',
    ['rfc7285/11.3.2.4/capabilities', 'rfc7285/11.3.2.3/refuses-constraints'],
    'A filter without constraints leaves "cost-constraints" out',
    onEntry(plainFilter, (entry) => delete entry.capabilities['cost-constraints']),
  ),
  variant(
    'statistic-metric',
    ['rfc7285/10.6/metric-name', 'rfc7285/10.6/metric-registered', 'rfc7285/11.3.2.6/cost-type'],
    'A filter offers a percentile of RFC 9439',
    extraCostType('numerical', 'delay-ow:p99.9'),
  ),
  variant(
    'private-metric',
    ['rfc7285/10.6/metric-name', 'rfc7285/10.6/private-metric', 'rfc7285/11.3.2.6/cost-type'],
    'A filter offers a private metric',
    extraCostType('numerical', 'priv:example-price'),
  ),
];
