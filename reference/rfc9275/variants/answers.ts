import type { Service } from '../../core/resources.ts';
import { variant, waiving } from '../../core/variant.ts';
import { entriesOf, extraEntry, mapKeys, onEntry, onResource, withdrawing } from '../../edits/index.ts';
import { filteredPropertyMapService } from '../../rfc9240/index.ts';
import { announcing, betweenEndpoints, hasVectors, isRingMap, onParts, onProperty, onVectors } from '../edits/parts.ts';
import { BANDWIDTH, KIND, LENGTH, PERSISTENT_ID, RING_ENTITIES } from '../services/services.ts';

const ELEMENTS = ['rfc9275/7.2.6/each-element', 'rfc9275/7.2.6/no-other-elements'] as const;
const PERSISTENT = ['rfc9275/6.4.2/listed-in-its-map', 'rfc9275/7.2.6/defining-tags'] as const;
const AWKWARD: Record<string, string> = {
  'ring-0': '__proto__',
  'ring-1': '7',
  'ring-2': 'ane:a:b',
  'ring-3': 'constructor',
};

function filteredRingMap(id: string): Service {
  const entities = mapKeys(RING_ENTITIES, (entity) => id + entity);
  return filteredPropertyMapService(KIND, {
    mappings: { [`${id}.ane`]: [LENGTH] },
    uses: [],
    entities: () => entities,
  });
}

export const answerVariants = [
  waiving(
    ['rfc9275/7.2.6/two-parts', 'rfc9275/6.5/multipart-only'],
    variant('no-path-vectors', 'rfc7285/9.2.2/serves-post', 'There are no path vectors', withdrawing(KIND)),
  ),
  waiving(
    ['rfc9275/6.4.1/bandwidth', 'rfc9275/6.4.2/persistent-id', 'rfc9275/9.2/multi-cost', 'rfc9275/9.4/calendars'],
    variant(
      'bare-path-vectors',
      ['rfc9275/7.2.4/capabilities', 'rfc9275/7.2.3/refuses-unannounced', ...ELEMENTS],
      'Path vectors come with no properties, no other cost type and no extension',
      {
        ...onResource(hasVectors, ({ costTypes }) => ({
          properties: [],
          costTypes: costTypes.slice(0, 1),
          maxCostTypes: undefined,
          calendared: false,
        })),
        ...onEntry(hasVectors, ({ capabilities }) => delete capabilities['ane-property-names']),
      },
    ),
  ),
  variant(
    'awkward-element-names',
    ['rfc9275/6.1/element-name', 'rfc9275/6.2.4/ephemeral-domain', ...ELEMENTS],
    'Some elements have names such as "__proto__", "7" and "ane:a:b"',
    {
      elementName: (next, element, ...rest) => AWKWARD[element] ?? next(element, ...rest),
    },
  ),
  variant(
    'shuffled-vectors',
    ['rfc9275/6.5.1/vectors', 'rfc7285/8.3.7/unknown-members', 'rfc7285/11.3.2.3/repeated-pids', ...ELEMENTS],
    'Vectors come in a random order, with their first element twice',
    onVectors((names) => [...names, ...names.slice(0, 1)].sort()),
  ),
  variant(
    'extreme-bandwidths',
    'rfc9275/6.4.1/bandwidth',
    'Bandwidths are 0, fractions and beyond 2^53, and some elements have none',
    onProperty(BANDWIDTH, (value) => [0, 0.5, 1e19, undefined][Math.floor(value / 7) % 4]),
  ),
  variant(
    'private-element-property',
    ['rfc9275/6.3/property-name', 'rfc9275/7.2.3/asked-properties', 'rfc9275/7.2.6/no-other-properties'],
    'Elements have a private property whose value is an object',
    {
      ...announcing('priv:site'),
      ...onParts(({ elements }, { properties }) => {
        for (const [, each] of properties.includes('priv:site') ? entriesOf(elements['property-map']) : [])
          each['priv:site'] = { floor: [1, null] };
      }),
    },
  ),
  variant(
    'generous-part-tags',
    [
      'rfc9275/7.2.6/names-vector-tag',
      'rfc9275/7.2.6/defining-tags',
      'rfc9275/7.2.6/network-map-tag',
      'rfc7285/11.5.1.5/no-uses',
    ],
    'Both parts name the network map, also between endpoints, and the vector tag comes last',
    {
      ...onEntry(betweenEndpoints, (entry, { mapId }) => entry.uses.push(mapId)),
      ...onParts(({ paths, elements }, _, { maps }) => {
        const tags = [...maps.values()].slice(0, 1).map(({ id, tag }) => ({ 'resource-id': id, tag }));
        paths.meta['dependent-vtags'] = tags;
        elements.meta['dependent-vtags'] = [...tags, ...elements.meta['dependent-vtags'].toReversed()];
      }),
    },
  ),
  variant(
    'shared-persistent-id',
    ['rfc9275/6.4.2/persistent-id', ...PERSISTENT],
    'All links of the ring have one persistent ID',
    onProperty(PERSISTENT_ID, (id) => id.replace(/\d$/, '0')),
  ),
  variant(
    'filtered-ring-map',
    [...PERSISTENT, 'rfc9275/7.2.6/names-untagged-maps'],
    'The map of the persistent elements takes a POST, has no tag, and has its own ID in its domain',
    {
      offer: (next, snapshot) =>
        next(snapshot).map((each) => (isRingMap(each) ? { ...each, service: filteredRingMap(each.id) } : each)),
    },
  ),
  variant(
    'foreign-multipart',
    ['rfc7285/9.2.2/accepts', 'rfc9275/7.2.1/media-type'],
    'An IRD lists a multipart resource of an unknown type',
    extraEntry('weather', betweenEndpoints, (entry) => {
      entry['media-type'] = 'multipart/related;type=application/alto-weather+json';
      delete entry.capabilities;
    }),
  ),
];
