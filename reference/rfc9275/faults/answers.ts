import { fault } from '../../core/fault.ts';
import { entriesOf, type Loose, mapKeys, mapValues, onAnswer, rename } from '../../edits/index.ts';
import { isRingMap, onParts, onProperty, onVectors } from '../edits/parts.ts';
import { BANDWIDTH, PERSISTENT_ID } from '../services/services.ts';

const MEMBERS = 'property-map';
const TAGS = 'dependent-vtags';

function onMembers(change: (members: Loose, asked: string[]) => Loose) {
  return onParts(({ elements }, { properties }) => {
    elements[MEMBERS] = change(elements[MEMBERS], properties);
  });
}

const withoutRingTag = onParts(({ elements }) => elements.meta[TAGS].splice(1));

const vectorFaults = [
  fault('dotted-element-names', 'rfc9275/6.1/element-name', 'The names of elements have a dot', {
    elementName: (next, ...args) => `link.${next(...args)}`,
  }),
  fault(
    'entity-ids-in-vectors',
    'rfc9275/6.1/element-name',
    'Vectors have ".ane:" before each name',
    onVectors((names) => names.map((name) => `.ane:${name}`)),
  ),
  fault(
    'vectors-as-text',
    'rfc9275/6.5.1/vectors',
    'A vector is one string of names',
    onVectors((names) => names.join(' ')),
  ),
  fault(
    'null-for-empty-vector',
    'rfc9275/6.5.1/vectors',
    'An empty vector is null',
    onVectors((names) => (names.length > 0 ? names : null)),
  ),
  fault(
    'endpoint-vectors-as-cost-map',
    'rfc9275/7.2.6/vector-part',
    'Vectors between endpoints stand under "cost-map"',
    onParts(({ paths }) => paths['endpoint-cost-map'] && rename(paths, 'endpoint-cost-map', 'cost-map')),
  ),
  fault('fixed-element-names', 'rfc9275/11/fresh-names', 'A link has the same name in every answer', {
    elementName: (next, element, query, snapshot) => next(element, { ...query, salt: '' }, snapshot),
  }),
];

const tagFaults = [
  fault(
    'vector-vtags',
    'rfc9275/7.2.6/vtag',
    'The vector part has "vtags" for "vtag"',
    onParts(({ paths }) => rename(paths.meta, 'vtag', 'vtags')),
  ),
  fault(
    'vector-tag-without-part',
    'rfc9275/7.2.6/vtag',
    'The tag of the vector part has the bare resource ID',
    onParts(({ paths: { meta } }) => {
      meta.vtag['resource-id'] = meta.vtag['resource-id'].split('.')[0];
    }),
  ),
  fault(
    'constant-vector-tag',
    'rfc9275/7.2.6/tag-follows-vectors',
    'Every vector part has the same tag',
    onParts(({ paths, elements }) => {
      for (const vtag of [paths.meta.vtag, elements.meta[TAGS][0]]) vtag.tag = 'v1';
    }),
  ),
  fault(
    'vectors-name-all-uses',
    'rfc9275/7.2.6/network-map-tag',
    'The vector part of a cost map also names the map of persistent elements',
    onParts(({ paths, elements }) => paths.meta[TAGS]?.push(...elements.meta[TAGS].slice(1))),
  ),
  fault(
    'parts-tagged-apart',
    'rfc9275/7.2.6/names-vector-tag',
    'The property part names another tag than the vector part has',
    onParts(({ elements }) => Object.assign(elements.meta[TAGS][0], { tag: 'other' })),
  ),
  fault(
    'ring-tag-left-out',
    'rfc9275/7.2.6/defining-tags',
    'The property part lacks the tag of the map of persistent elements',
    withoutRingTag,
  ),
  fault(
    'old-ring-tag',
    'rfc9275/7.2.6/defining-tags',
    'The property part has an old tag of that map',
    onParts(({ elements }) => Object.assign(elements.meta[TAGS][1] ?? {}, { tag: 'old' })),
  ),
  fault(
    'untagged-ring-left-out',
    'rfc9275/7.2.6/names-untagged-maps',
    'That map has no tag, and the property part does not name it',
    {
      ...withoutRingTag,
      ...onAnswer(isRingMap, ({ meta }) => delete meta.vtag),
    },
  ),
];

const elementFaults = [
  fault(
    'elements-without-dot',
    'rfc9275/6.2.4/ephemeral-domain',
    'The property part has the domain "ane"',
    onMembers((members) => mapKeys(members, (id) => id.slice(1))),
  ),
  fault(
    'properties-in-arrays',
    'rfc9275/7.2.6/property-part',
    'The properties of an element stand in an array',
    onMembers((members) => mapValues(members, (properties) => [properties])),
  ),
  fault(
    'element-braces-as-text',
    'rfc9275/7.2.6/empty-objects',
    'With no property asked for, each element has the string "{}"',
    onMembers((members, asked) => (asked.length > 0 ? members : mapValues(members, () => '{}'))),
  ),
  fault(
    'bare-elements-left-out',
    'rfc9275/7.2.6/each-element',
    'An element with no properties has no member',
    onMembers((members) => Object.fromEntries(entriesOf(members).filter(([, each]) => entriesOf(each).length > 0))),
  ),
  fault(
    'spare-element',
    'rfc9275/7.2.6/no-other-elements',
    'The property part has an element that is in no vector',
    onMembers((members) => (entriesOf(members).length > 0 ? { ...members, '.ane:spare': {} } : members)),
  ),
  fault(
    'element-labels',
    'rfc9275/7.2.6/no-other-properties',
    'Each element has a property that is not announced',
    onMembers((members) => mapValues(members, (properties) => ({ ...properties, 'priv:label': 'link' }))),
  ),
  fault(
    'elements-without-vectors',
    'rfc9275/7.2.6/empty-without-vectors',
    'An answer of numerical costs has an element',
    onParts(({ elements }, { costType, multiCost }) => {
      if (costType?.['cost-mode'] !== 'array' && !multiCost) elements[MEMBERS]['.ane:core'] = {};
    }),
  ),
  fault(
    'bandwidth-with-unit',
    'rfc9275/6.4.1/bandwidth',
    'A bandwidth is a string with a unit',
    onProperty(BANDWIDTH, (value) => `${value} bps`),
  ),
  fault(
    'calendared-bandwidth',
    'rfc9275/6.4.1/bandwidth',
    'Beside a calendar of vectors, a bandwidth is an array',
    onProperty(BANDWIDTH, (value, { places }) => (places ? [value, value] : value)),
  ),
  fault(
    'null-persistent-id',
    'rfc9275/6.4.1/no-null',
    'An element that is not persistent has null for its ID',
    onMembers((members, asked) =>
      mapValues(members, (each) => (asked.includes(PERSISTENT_ID) ? { [PERSISTENT_ID]: null, ...each } : each)),
    ),
  ),
  fault(
    'bare-persistent-id',
    'rfc9275/6.4.2/persistent-id',
    'A persistent ID is just the name',
    onProperty(PERSISTENT_ID, (id) => id.split(':').at(-1)),
  ),
  fault(
    'persistent-id-without-map',
    'rfc9275/6.2.4/defining-resource',
    'A persistent ID starts with ".ane"',
    onProperty(PERSISTENT_ID, (id) => id.slice(id.indexOf('.'))),
  ),
  fault(
    'unlisted-persistent-id',
    'rfc9275/6.4.2/listed-in-its-map',
    'Persistent IDs have names that their map lacks',
    onProperty(PERSISTENT_ID, (id) => `${id}-old`),
  ),
];

export const answerFaults = [...vectorFaults, ...tagFaults, ...elementFaults];
