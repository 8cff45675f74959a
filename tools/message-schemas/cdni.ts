// CDNI advertisements and their filters.
import {
  anyOf,
  type Definitions,
  listOf,
  type MessageSchema,
  nothing,
  object,
  ref,
  type Schema,
  string,
  text,
  when,
} from './building.ts';

/** A pattern for the numbers from 0 to `most`, with no leading zeros. */
function upTo(most: number): string {
  const digits = String(most);
  const sameLength = [...digits].flatMap((digit, at) => {
    const lowest = at === 0 ? 1 : 0;
    const below = `[${lowest}-${Number(digit) - 1}][0-9]{${digits.length - at - 1}}`;
    return Number(digit) > lowest ? [digits.slice(0, at) + below] : [];
  });
  return `(?:0|[1-9][0-9]{0,${digits.length - 2}}|${sameLength.join('|')}|${digits})`;
}

export const AS_NUMBER = upTo(2 ** 32 - 1);

const CAPABILITY_VALUES: Record<string, Schema> = {
  'FCI.DeliveryProtocol': object({ 'delivery-protocols': listOf(string) }),
  'FCI.AcquisitionProtocol': object({ 'acquisition-protocols': listOf(string) }),
  'FCI.RedirectionMode': object({ 'redirection-modes': listOf(string) }),
  'FCI.Logging': object({ 'record-type': string }, { fields: listOf(string) }),
  'FCI.Metadata': object({ metadata: listOf(string) }),
};

const ofType = (type: string): Schema => object({ 'footprint-type': { const: type } });

const FOOTPRINT_VALUES: Record<string, Schema> = {
  ipv4cidr: ref('ipv4Prefix'),
  ipv6cidr: ref('ipv6Prefix'),
  asn: text(`as0*${AS_NUMBER}`),
  countrycode: text('[a-z]{2}'),
  subdivisioncode: text('[a-z]{2}-[A-Za-z0-9]{1,3}'),
  altopid: ref('pidName'),
  footprintunion: { allOf: [ref('footprint'), { not: ofType('footprintunion') }] },
};

export const cdniParts: Definitions = {
  capability: {
    description: 'What a CDN can do (RFC 8008, 5). A type that is not named here can have any value.',
    ...object({ 'capability-type': string, 'capability-value': true }),
    allOf: Object.entries(CAPABILITY_VALUES).map(([type, value]) =>
      when(object({ 'capability-type': { const: type } }), object({}, { 'capability-value': value })),
    ),
  },
  footprint: {
    description: 'Where a capability holds (RFC 8006, 4.2.2.2; RFC 9241, 4.1; RFC 9388, 2).',
    ...object({ 'footprint-type': text('[^A-Z]*'), 'footprint-value': { type: 'array' } }),
    allOf: Object.entries(FOOTPRINT_VALUES).map(([type, value]) =>
      when(ofType(type), object({}, { 'footprint-value': listOf(value) })),
    ),
  },
  advertisedObject: {
    allOf: [ref('capability'), object({}, { footprints: anyOf(listOf(ref('footprint')), nothing) })],
  },
};

const containing = (item: Schema): Schema => ({ type: 'array', contains: item });
const NAMES_PID = object({ 'footprint-type': { const: 'altopid' }, 'footprint-value': containing(true) });
const UNITES_PID = object({ 'footprint-type': { const: 'footprintunion' }, 'footprint-value': containing(NAMES_PID) });
const withObjects = (list: Schema): Schema => object({ 'capabilities-with-footprints': list });

const advertisement: MessageSchema = {
  mediaType: 'application/alto-cdni+json',
  about: 'A CDNI advertisement, full or filtered (RFC 9241, 3.6).',
  body: {
    ...object({
      meta: object({ vtag: ref('versionTag') }, { 'dependent-vtags': listOf(ref('versionTag')) }),
      'cdni-advertisement': withObjects(listOf(ref('advertisedObject'))),
    }),
    ...when(
      object({
        'cdni-advertisement': withObjects(containing(object({ footprints: containing(anyOf(NAMES_PID, UNITES_PID)) }))),
      }),
      object({ meta: object({ 'dependent-vtags': true }) }),
    ),
  },
};

const filter: MessageSchema = {
  mediaType: 'application/alto-cdnifilter+json',
  about: 'A request for a filtered CDNI advertisement (RFC 9241, 5.3).',
  body: object({
    'cdni-capabilities': listOf({ allOf: [ref('capability'), object({ 'capability-value': { not: nothing } })] }),
  }),
};

export const cdniSchemas = [advertisement, filter];
