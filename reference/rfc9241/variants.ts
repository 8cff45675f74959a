import type { RuleId } from '../core/fault.ts';
import type { Twist } from '../core/seams.ts';
import { through } from '../core/through.ts';
import { changeVariant, variant, waiving } from '../core/variant.ts';
import { Version } from '../core/versions.ts';
import { AltoError, invalidValue } from '../data/protocol.ts';
import { hashOf, type Snapshot } from '../data/snapshot.ts';
import {
  copy,
  type Loose,
  mapKeys,
  onAnswer,
  onReadError,
  onResource,
  picks,
  refusing,
  withdrawing,
} from '../edits/index.ts';
import { propertyMapService } from '../rfc9240/index.ts';
import {
  ADVERTISEMENTS,
  FILTER,
  FULL,
  filteringBy,
  isFiltering,
  objectsIn,
  onObjects,
  setObjects,
  withValues,
} from './edits/advertisements.ts';
import { onLists, withSource } from './edits/properties.ts';
import { mandatoryMemberOf, mandatoryValuesOf, satisfies } from './services/capabilities.ts';
import { PROPERTIES } from './services/properties.ts';

const EMPTY_LIST = 'rfc9241/5.3/empty-list';
const FULL_TAG = 'rfc9241/5.6/full-tag';
const CURRENT = 'rfc8895/6.7.2/copy-current';
const FORMATS: RuleId[] = ['rfc9241/3.6/format', 'rfc9241/3.6/capability-value', 'rfc9241/3.6/footprints'];
const MATCHES: RuleId[] = ['rfc9241/5.6/all-matches', 'rfc9241/5.6/only-matches', 'rfc9241/5.3/omits-unoffered'];
const LISTS: RuleId[] = [
  'rfc9241/6.2.2/property-value',
  'rfc9241/6.2.2/footprint-capabilities',
  'rfc9241/6.2.2/no-gaps',
];

/** One object for each value, in reverse order. */
function split(objects: Loose[]): Loose[] {
  return objects.flatMap((object) => mandatoryValuesOf(object).map((value) => withValues(object, [value]))).reverse();
}

/** The whole answer is split, and a filter still finds what matches only together. */
const matchingTogether: Twist = onObjects((objects, query) => (isFiltering(query) ? objects : split(objects)));

const namingItself = onResource(FILTER, () => ({ advertisementId: undefined }));

const extension = {
  'capability-type': 'FCI.EdgeCompute',
  'capability-value': ['wasm'],
  footprints: [{ 'footprint-type': 'countrycode', 'footprint-value': ['zz'] }],
};

/** An entity that is asked for by name, and is not listed, gets what holds everywhere. */
const globalForUnlisted = onAnswer(PROPERTIES, (message, { entities = [], keysOnly }) => {
  const property = `${message.meta['dependent-vtags'].at(-1)['resource-id']}.cdni-capabilities`;
  const metadata = { 'capability-type': 'FCI.Metadata', 'capability-value': { metadata: ['MI.SourceMetadata'] } };
  for (const id of entities.filter((each) => !each.startsWith('ipv')))
    message['property-map'][id] ??= keysOnly ? {} : { [property]: [metadata] };
});

const LAG_MS = 30;

const laggingAdvertisements: Twist = (core) => {
  let behind: Snapshot | undefined;
  return {
    publish(next, snapshot) {
      const before = core.snapshot;
      behind = before;
      core.later(LAG_MS, () => {
        if (behind === before) behind = undefined;
      });
      next(snapshot);
    },
    fetch: (next, resource, query, snapshot) =>
      next(resource, query, (picks(ADVERTISEMENTS, resource) && behind) || snapshot),
  };
};

export const cdniVariants = [
  waiving(
    [...FORMATS, ...MATCHES],
    variant(
      'no-cdni',
      'rfc7285/9.2.2/serves-get',
      'The server has no CDNI advertisement',
      withdrawing(({ kind }) => kind.startsWith(FULL)),
    ),
  ),
  variant(
    'filter-names-itself',
    [EMPTY_LIST, FULL_TAG],
    'The tag of a filtered advertisement has the ID of that resource',
    namingItself,
  ),
  waiving(
    EMPTY_LIST,
    variant(
      'unlisted-full-advertisement',
      [FULL_TAG, ...MATCHES],
      'No IRD lists the full advertisement',
      withdrawing(({ kind }) => kind.startsWith(FULL) && kind !== FILTER),
    ),
  ),
  variant(
    'split-filtered-objects',
    [EMPTY_LIST, ...MATCHES, 'rfc9241/5.6/whole-objects'],
    'A filtered answer has an object for each value, in reverse order',
    onObjects((objects, query) => (isFiltering(query) ? split(objects) : objects), FILTER),
  ),
  variant(
    'objects-match-together',
    [EMPTY_LIST, ...MATCHES],
    'The whole advertisement has an object for each value, and filtered answers merge them',
    matchingTogether,
  ),
  variant(
    'repeated-footprints',
    [...FORMATS, EMPTY_LIST, ...MATCHES, 'rfc9241/5.3/repeated-entries'],
    'Each object and each footprint stands twice, and "footprints" is null where there are none',
    onObjects((objects) =>
      [...objects, ...objects].map(({ footprints, ...capability }) => ({
        ...capability,
        footprints: footprints ? [...footprints, ...footprints] : null,
      })),
    ),
  ),
  variant(
    'global-objects-left-out',
    [EMPTY_LIST, ...MATCHES],
    'A filter leaves out the objects with no footprints',
    filteringBy((objects, asked) =>
      objects.filter((object) => object.footprints && asked.some((entry) => satisfies(object, entry))),
    ),
  ),
  variant(
    'extended-advertisement',
    [...FORMATS, EMPTY_LIST, ...MATCHES],
    'The advertisement has a capability of another type, an empty list of values, and an unknown member',
    onAnswer(ADVERTISEMENTS, (message, query) => {
      const none = { 'capability-type': 'FCI.Metadata', 'capability-value': { metadata: [] }, footprints: [] };
      if (!isFiltering(query)) objectsIn(message).push(extension, none);
      message['cdni-advertisement'].operator = 'example';
    }),
  ),
  waiving(
    ['rfc9241/5.6/all-matches', 'rfc9241/4.1/map-tag'],
    variant(
      'empty-advertisement',
      ['rfc9241/3.6/format', 'rfc9241/3.5/no-empty-uses', EMPTY_LIST, FULL_TAG],
      'The advertisement is empty and has no "dependent-vtags", while "uses" names a network map',
      {
        ...withdrawing(PROPERTIES),
        ...onAnswer(ADVERTISEMENTS, (message) => {
          setObjects(message, []);
          delete message.meta['dependent-vtags'];
        }),
      },
    ),
  ),
  variant(
    'refuses-invented-capabilities',
    MATCHES,
    'A capability type or a delivery protocol that is not registered is refused',
    refusing(FILTER, (_, { capabilities = [] }) => {
      const invented = capabilities.find(
        (entry) =>
          mandatoryMemberOf(entry['capability-type']) === '' ||
          mandatoryValuesOf(entry).some((value) => `${value}`.endsWith('/1.0')),
      );
      return invented && invalidValue('cdni-capabilities', invented);
    }),
  ),
  variant(
    'capability-errors-as-values',
    ['rfc7285/8.5.2/missing-field', 'rfc7285/8.5.2/invalid-type', 'rfc9241/5.3/list-required'],
    'Every mistake in a capability filter gets E_INVALID_FIELD_VALUE',
    onReadError(FILTER, ({ details }) => new AltoError('E_INVALID_FIELD_VALUE', details)),
  ),
  variant(
    'full-capability-map',
    LISTS,
    'The property map with "cdni-capabilities" takes a GET',
    withSource(() => ({}), propertyMapService),
  ),
  variant(
    'split-capability-lists',
    [...LISTS, 'rfc9241/6.2.2/only-advertised'],
    'The list of an entity has a capability for each value, in reverse order',
    onLists(/./, split),
  ),
  variant(
    'upper-case-subdivision-entities',
    [...LISTS, 'rfc9241/6.1/subdivision-entity'],
    'Subdivisions in a property map are in capitals',
    onAnswer(PROPERTIES, (message) => {
      const respelt = (id: string) => id.replace(/(?<=^subdivisioncode:).*/, (code) => code.toUpperCase());
      message['property-map'] = mapKeys(message['property-map'], respelt);
    }),
  ),
  variant(
    'global-capabilities-for-all',
    [...LISTS, 'rfc9241/6.1/no-inheritance', 'rfc9240/8.3/empty-entities'],
    'An entity that the whole answer does not list gets the capabilities that hold everywhere',
    globalForUnlisted,
  ),
  variant(
    'narrowing-footprints',
    [...LISTS, ...MATCHES],
    'A capability has a country and an AS as its footprints, and is in the list of neither',
    onObjects((objects, { capabilities = [] }) => {
      const footprints = [
        { 'footprint-type': 'countrycode', 'footprint-value': ['is'] },
        { 'footprint-type': 'asn', 'footprint-value': ['as64500'] },
      ];
      const narrow = { 'capability-type': 'FCI.Metadata', 'capability-value': { metadata: ['MI.Cache'] }, footprints };
      const isWanted = capabilities.length === 0 || capabilities.some((entry) => satisfies(narrow, entry));
      return isWanted ? [...objects, narrow] : objects;
    }),
  ),
  through(
    ADVERTISEMENTS,
    changeVariant(
      'cdni-tag-for-each-state',
      ['rfc9241/3.6/tag-follows-content', CURRENT],
      'The advertisement gets a new tag with each state, also if it stays the same',
      onAnswer([...ADVERTISEMENTS, PROPERTIES], ({ meta }, _, { serial }) => {
        for (const vtag of [meta?.vtag, ...(meta?.['dependent-vtags'] ?? [])])
          if (vtag?.['resource-id'] === FULL) vtag.tag = hashOf(serial);
      }),
    ),
  ),
  through(
    FULL,
    changeVariant(
      'lagging-advertisements',
      ['rfc9241/3.6/tag-follows-content', 'rfc9241/4.1/map-tag', 'rfc9241/4.1/known-pids'],
      'For a moment after each change, advertisements still come from the earlier network map',
      laggingAdvertisements,
    ),
  ),
  through(
    ADVERTISEMENTS,
    changeVariant('split-objects-on-streams', CURRENT, 'Streams send an object for each value, in reverse order', {
      view(next, substream, snapshot) {
        const version = next(substream, snapshot);
        if (!picks(ADVERTISEMENTS, substream.resource)) return version;
        const message = copy(version.message);
        setObjects(message, split(objectsIn(message)));
        return new Version(substream.resource, message, snapshot);
      },
    }),
  ),
];
