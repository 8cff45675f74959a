// Entity property maps, with the domains and properties that RFC 9241, 9275 and 9388 add.
import {
  anyOf,
  type Definitions,
  either,
  listOf,
  type MessageSchema,
  mapOf,
  nothing,
  number,
  object,
  ref,
  type Schema,
  text,
} from './building.ts';
import { AS_NUMBER } from './cdni.ts';
import { IPV4, IPV4_LENGTH, IPV6, IPV6_LENGTH, NAME, PRIVATE_TOKEN } from './names.ts';

const ANY_DEFINER = `(?:${NAME}\\.)?`;
const OTHER_DEFINER = '[A-Za-z0-9_:@-]{1,64}\\.';

/** The name of each type of domain, and its identifiers. */
const DOMAINS: [name: string, identifier: string][] = [
  [`${ANY_DEFINER}ipv4`, `${IPV4}(?:${IPV4_LENGTH})?`],
  [`${ANY_DEFINER}ipv6`, `${IPV6}(?:${IPV6_LENGTH})?`],
  [`${OTHER_DEFINER}pid`, NAME],
  [`${ANY_DEFINER}asn`, `as${AS_NUMBER}`],
  [`${ANY_DEFINER}countrycode`, '[a-z]{2}'],
  [`${ANY_DEFINER}subdivisioncode`, '[A-Za-z]{2}-[A-Za-z0-9]{1,3}'],
  [`${ANY_DEFINER}ane`, NAME],
  [`${ANY_DEFINER}priv:[A-Za-z0-9_-]{1,59}`, '[\\s\\S]*'],
];

export const propertyParts: Definitions = {
  domainName: text(either(...DOMAINS.map(([name]) => name)), 'An entity domain (RFC 9240, 5.1.2).'),
  entityId: {
    description: 'A domain, a colon and an identifier, such as ipv4:192.0.2.0/24 (RFC 9240, 5.1.3).',
    anyOf: DOMAINS.map(([name, identifier]) => text(`${name}:${identifier}`)),
  },
  propertyName: {
    description: 'A property (RFC 9240, 5.2.2). One that the map defines itself need not be registered.',
    anyOf: [
      text(`${OTHER_DEFINER}pid`),
      text(ANY_DEFINER + either('cdni-capabilities|max-reservable-bandwidth|persistent-entity-id', PRIVATE_TOKEN)),
      { ...text('\\.[A-Za-z0-9_:-]{1,32}'), not: { enum: ['.pid', '.priv:'] } },
    ],
  },
  entityProperties: {
    ...mapOf(ref('propertyName'), true),
    patternProperties: {
      '\\.pid$': anyOf(ref('pidName'), nothing),
      '(?:^|\\.)cdni-capabilities$': anyOf(listOf(ref('capability')), nothing),
      '(?:^|\\.)max-reservable-bandwidth$': anyOf({ ...number, minimum: 0 }, nothing),
    },
  },
};

const entitiesWith = (properties: Schema): Schema => mapOf(ref('entityId'), anyOf(properties, { const: '{}' }));
/** In the answer to a request with no "properties". */
const PLACEHOLDERS = mapOf(ref('propertyName'), { enum: [null, {}, '{}'] });

const propertyMap: MessageSchema = {
  mediaType: 'application/alto-propmap+json',
  about: 'A property map, full or filtered (RFC 9240, 7.6), or the second part of a path vector answer (RFC 9275).',
  body: object(
    { 'property-map': anyOf(entitiesWith(ref('entityProperties')), entitiesWith(PLACEHOLDERS)) },
    { meta: object({}, { vtag: ref('versionTag'), 'dependent-vtags': listOf(ref('versionTag')) }) },
  ),
  unstated: { 'rfc9240/6.1.1.2/aliases': 'two spellings of one entity have the same values' },
};

const request: MessageSchema = {
  mediaType: 'application/alto-propmapparams+json',
  about: 'A request for a filtered property map (RFC 9240, 8.3).',
  body: object({ entities: listOf(ref('entityId')) }, { properties: listOf(ref('propertyName')) }),
};

export const propertySchemas = [propertyMap, request];
