// Network maps, endpoint properties and errors.
import { anyOf, type Definitions, listOf, type MessageSchema, mapOf, object, ref, someOf, string } from './building.ts';

export const mapParts: Definitions = {
  addressGroup: {
    description: 'The prefixes of one PID, by address type (RFC 7285, 10.4.5).',
    ...object({}, { ipv4: listOf(ref('ipv4Prefix')), ipv6: listOf(ref('ipv6Prefix')) }),
    propertyNames: { enum: ['ipv4', 'ipv6'] },
  },
  endpointProperties: { type: 'object', patternProperties: { '\\.pid$': ref('pidName') } },
};

const networkMap: MessageSchema = {
  mediaType: 'application/alto-networkmap+json',
  about: 'A network map, full or filtered (RFC 7285, 11.2.1.6).',
  body: object({
    meta: object({ vtag: ref('versionTag') }),
    'network-map': mapOf(ref('pidName'), ref('addressGroup')),
  }),
  unstated: {
    'rfc7285/11.2.2/complete': 'a full map has a PID for every address',
    'rfc7285/11.2.2/no-overlap': 'no prefix stands in two PIDs',
  },
};

const networkMapFilter: MessageSchema = {
  mediaType: 'application/alto-networkmapfilter+json',
  about: 'A request for a filtered network map (RFC 7285, 11.3.1.3).',
  body: object({ pids: listOf(ref('pidName')) }, { 'address-types': listOf(string) }),
};

const endpointProperties: MessageSchema = {
  mediaType: 'application/alto-endpointprop+json',
  about: 'The properties of endpoints (RFC 7285, 11.4.1.6).',
  body: {
    ...object({ meta: { type: 'object' }, 'endpoint-properties': mapOf(ref('endpoint'), ref('endpointProperties')) }),
    anyOf: [
      object({ 'endpoint-properties': mapOf(undefined, mapOf({ not: { ...string, pattern: '\\.pid$' } }, true)) }),
      object({ meta: object({ 'dependent-vtags': someOf(ref('versionTag')) }) }),
    ],
  },
  unstated: { 'rfc7285/11.4.1.6/dependent-vtags': 'the tags are those of the maps whose "pid" it holds' },
};

const endpointPropertyRequest: MessageSchema = {
  mediaType: 'application/alto-endpointpropparams+json',
  about: 'A request for the properties of endpoints (RFC 7285, 11.4.1.3).',
  body: object({ properties: someOf(string), endpoints: someOf(ref('askedEndpoint')) }),
};

const CODE = { enum: ['E_SYNTAX', 'E_MISSING_FIELD', 'E_INVALID_FIELD_TYPE', 'E_INVALID_FIELD_VALUE'] };

const error: MessageSchema = {
  mediaType: 'application/alto-error+json',
  about: 'An error (RFC 7285, 8.5.2).',
  unstated: { 'rfc7285/8.5.2/value-is-string': '"value" is a list only in answer to stream control' },
  body: object({
    meta: {
      ...object({ code: CODE }, { 'syntax-error': true, field: true, value: anyOf(string, listOf(string)) }),
      dependencies: { value: ['field'] },
    },
  }),
};

export const mapSchemas = [networkMap, networkMapFilter, endpointProperties, endpointPropertyRequest, error];
