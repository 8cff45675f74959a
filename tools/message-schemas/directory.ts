// The IRD, with the entry of each kind of resource.
import { PROPERTIES } from '../../suites/rfc7285/index.ts';
import {
  anyOf,
  boolean,
  type Definitions,
  either,
  listOf,
  type MessageSchema,
  mapOf,
  number,
  object,
  ref,
  type Schema,
  someOf,
  string,
  text,
  when,
} from './building.ts';
import { INTERVALS } from './costs.ts';
import { NAME, PERCENTILES, PRIVATE_TOKEN } from './names.ts';

const alto = (name: string): string => `application/alto-${name}+json`;
const multipart = (name: string): Schema =>
  text(`multipart/related *;(?:.*;)? *type="?application/alto-${name}\\+json"?(?: *;.*)?`);

const NO_INPUT = anyOf({ const: '' }, { const: [] });
const MERGE_PATCH = 'application/merge-patch+json';
const JSON_PATCH = 'application/json-patch+json';

export const directoryParts: Definitions = {
  costCapabilities: {
    description: 'Of a resource that is asked for costs (RFC 7285, 11.3.2.4; RFC 8189, 4.1.1; RFC 8896, 4.1).',
    ...object(
      { 'cost-type-names': someOf(string) },
      {
        'cost-constraints': boolean,
        'max-cost-types': number,
        'testable-cost-type-names': listOf(string),
        'calendar-attributes': someOf(object({ 'cost-type-names': someOf(string), ...INTERVALS })),
      },
    ),
    not: object({ 'cost-constraints': { const: true }, 'testable-cost-type-names': true }),
  },
  pathVectorCapabilities: {
    description: 'Of a resource that gives path vectors (RFC 9275, 7.2.4).',
    allOf: [
      ref('costCapabilities'),
      object({}, { 'cost-constraints': { const: false }, 'ane-property-names': listOf(ref('propertyName')) }),
    ],
  },
  mappings: {
    description: 'The properties of each entity domain (RFC 9240, 7.4).',
    ...mapOf(ref('domainName'), someOf(ref('propertyName'))),
  },
};

/** A kind of resource: its media type, that of its requests, and what else its entry has. */
type EntryKind = [mediaType: string | Schema, accepts: string | undefined, members: Schema];

const endpointProperty = text(`(?:${NAME}\\.)?${either(...PROPERTIES, PRIVATE_TOKEN)}`);
const withMappings = object({ capabilities: object({ mappings: ref('mappings') }) });
const noEmptyUses = object({}, { uses: someOf(true) });
const patchTypes = (types: Schema): Definitions => ({ 'incremental-change-media-types': mapOf(undefined, types) });

const KINDS: EntryKind[] = [
  [alto('networkmap'), undefined, true],
  [alto('networkmap'), alto('networkmapfilter'), object({ uses: someOf(true) })],
  [
    alto('costmap'),
    undefined,
    object({ uses: someOf(true), capabilities: object({ 'cost-type-names': { ...someOf(string), maxItems: 1 } }) }),
  ],
  [alto('costmap'), alto('costmapfilter'), object({ uses: someOf(true), capabilities: ref('costCapabilities') })],
  [
    alto('endpointprop'),
    alto('endpointpropparams'),
    object({ capabilities: object({ 'prop-types': someOf(endpointProperty) }) }),
  ],
  [alto('endpointcost'), alto('endpointcostparams'), object({ capabilities: ref('costCapabilities') })],
  [
    'text/event-stream',
    alto('updatestreamparams'),
    object({ uses: someOf(true), capabilities: object({ ...patchTypes(string), 'support-stream-control': boolean }) }),
  ],
  [alto('propmap'), undefined, withMappings],
  [alto('propmap'), alto('propmapparams'), withMappings],
  [alto('cdni'), undefined, noEmptyUses],
  [alto('cdni'), alto('cdnifilter'), noEmptyUses],
  [
    multipart('costmap'),
    alto('costmapfilter'),
    object({ uses: someOf(true), capabilities: ref('pathVectorCapabilities') }),
  ],
  [multipart('endpointcost'), alto('endpointcostparams'), object({ capabilities: ref('pathVectorCapabilities') })],
  [
    alto('tips'),
    alto('tipsparams'),
    object({
      uses: true,
      capabilities: object(patchTypes({ enum: [MERGE_PATCH, JSON_PATCH, `${MERGE_PATCH},${JSON_PATCH}`] })),
    }),
  ],
];

const typeSchema = (mediaType: string | Schema): Schema =>
  typeof mediaType === 'string' ? { const: mediaType } : mediaType;

function entryRule([mediaType, accepts, members]: EntryKind): Schema[] {
  const type = { 'media-type': typeSchema(mediaType) };
  const isOfKind = accepts ? object({ ...type, accepts: { const: accepts } }) : object(type, { accepts: NO_INPUT });
  return members === true ? [] : [when(isOfKind, members)];
}

/** The media types that only a POST can get. */
const ALWAYS_ASKED = KINDS.map(([mediaType]) => mediaType).filter(
  (mediaType) => !KINDS.some(([other, accepts]) => other === mediaType && !accepts),
);
const needsInput = when(
  object({ 'media-type': anyOf(...ALWAYS_ASKED.map(typeSchema)) }),
  object({ accepts: { ...string, minLength: 1 } }),
);

/** The requests that only one media type answers. */
const ownAnswers = [
  ['updatestreamparams', 'text/event-stream'],
  ['tipsparams', alto('tips')],
].map(([input = '', mediaType]) =>
  when(object({ accepts: { const: alto(input) } }), object({ 'media-type': { const: mediaType } })),
);

const entry = {
  ...object(
    { uri: { ...string, format: 'uri-reference' }, 'media-type': string },
    { accepts: anyOf(string, { const: [] }), capabilities: { type: 'object' }, uses: listOf(string) },
  ),
  allOf: [...KINDS.flatMap(entryRule), needsInput, ...ownAnswers],
};

const ONE_MAP = 'a cost map or a filter uses just one network map';

export const directory: MessageSchema = {
  mediaType: alto('directory'),
  about: 'An information resource directory (RFC 7285, 9.2), with the entries of all later RFCs.',
  body: object(
    { resources: mapOf(ref('resourceId'), entry) },
    { meta: object({}, { 'cost-types': mapOf(undefined, ref('costType')), 'default-alto-network-map': string }) },
  ),
  unstated: {
    'rfc7285/9.2.2/default-map': 'a root IRD names a network map as the default',
    'rfc7285/9.2.2/uses-exist': 'each ID in "uses" names a resource',
    'rfc7285/9.2.2/cost-type-names': 'each name of a cost type is defined in "meta"',
    'rfc8189/4.1.1/testable-subset': 'a testable name is one of "cost-type-names"',
    'rfc8896/4.1/own-names': 'a name with a calendar is one of "cost-type-names"',
    'rfc8896/4.1/names-once': 'no name has two calendars',
    'rfc8895/6.4/uses': 'a resource with a patch type is in "uses"',
    'rfc7285/11.2.3.5/uses': ONE_MAP,
    'rfc7285/11.3.1.5/uses': ONE_MAP,
    'rfc7285/11.3.2.5/uses': ONE_MAP,
    'rfc9275/7.2.5/uses-network-map': ONE_MAP,
    'rfc9240/8.7/pid-property': 'the ID before ".pid" names a network map',
    'rfc7285/10.8.1/specific-property': 'the ID before the dot of a property names a resource',
    'rfc9275/7.2.1/media-type': 'a multipart resource with path vectors names the type of its first part',
    ...PERCENTILES,
  },
};
