// Generators of valid messages, written from the RFCs and apart from the schemas.
import fc from 'fast-check';

const { constantFrom: among, oneof, array, record, constant, tuple, dictionary } = fc;
const few = (item, minLength = 0) => array(item, { minLength, maxLength: 3 });
const mapOf = (key, value, minKeys = 1) => dictionary(key, value, { minKeys, maxKeys: 3, noNullPrototype: true });
const object = (required, optional = {}) =>
  record({ ...required, ...optional }, { requiredKeys: Object.keys(required), noNullPrototype: true });
const joined = (...parts) =>
  tuple(...parts.map((part) => (typeof part === 'string' ? constant(part) : part))).map((texts) => texts.join(''));

const name = oneof(fc.stringMatching(/^[A-Za-z0-9:@_-]{1,8}$/), among('constructor', '7', 'x'.repeat(64)));
const ipv4 = fc.ipV4();
const ipv6 = oneof(fc.ipV6(), among('::', '2001:db8::1', '::ffff:192.0.2.1'));
const ipv4Prefix = joined(ipv4, '/', fc.nat(32));
const ipv6Prefix = joined(ipv6, '/', fc.nat(128));
const endpoint = oneof(joined('ipv4:', ipv4), joined('ipv6:', ipv6));
const vtag = object({ 'resource-id': constant('one'), tag: fc.stringMatching(/^[!-~]{1,12}$/) });
const dependent = { 'dependent-vtags': tuple(vtag) };
const count = fc.nat(1000);
const amount = count.map((each) => each / 8);

const type = (mode, metric) => ({ 'cost-mode': mode, 'cost-metric': metric });
const VECTOR = type('array', 'ane-path');
/** Each with the values that it can have. */
const COST_TYPES = [
  [type('numerical', 'routingcost'), fc.integer({ min: -50, max: 50 })],
  [type('ordinal', 'routingcost'), count],
  [type('numerical', 'hopcount'), count],
  [type('numerical', 'hopcount:mean'), amount],
  [{ ...type('numerical', 'delay-ow:p99.9'), 'cost-context': { 'cost-source': 'nominal' } }, amount],
  [{ ...type('numerical', 'priv:price'), description: 'In cents.' }, amount],
  [type('priv:colour', 'priv:state'), among('red', 'green')],
  [VECTOR, few(name)],
];

const timing = { 'time-interval-size': constant(3600), 'number-of-intervals': constant(2) };
const calendars = tuple(
  object({ ...timing, 'calendar-start-time': constant('Tue, 01 Jul 2025 13:00:00 GMT') }, { repeated: among(1, 4) }),
);

function costs(member, key, tags) {
  const answer = (meta, cost) => object({ meta: object({ ...tags, ...meta }), [member]: mapOf(key, mapOf(key, cost)) });
  const plain = among(...COST_TYPES).chain(([costType, cost]) => answer({ 'cost-type': constant(costType) }, cost));
  const calendared = among(...COST_TYPES).chain(([costType, cost]) =>
    answer({ 'cost-type': constant(costType), 'calendar-response-attributes': calendars }, tuple(cost, cost)),
  );
  const multi = fc.shuffledSubarray(COST_TYPES, { minLength: 1, maxLength: 3 }).chain((types) => {
    const meta = { 'cost-type': constant({}), 'multi-cost-types': constant(types.map(([each]) => each)) };
    return answer(meta, tuple(...types.map(([, cost]) => fc.option(cost))));
  });
  return oneof(plain, plain, calendared, multi);
}

function costRequest(required, optional) {
  const asked = among(...COST_TYPES.map(([each]) => type(each['cost-mode'], each['cost-metric'])));
  const constraint = joined(among('gt', 'lt', 'ge', 'le', 'eq'), ' ', among('5', '-1.5', '2e3'));
  const indexed = joined(among('', '[0] ', '[1] '), constraint);
  const forms = [
    [{ 'cost-type': asked }, { constraints: few(constraint) }],
    [{ 'cost-type': asked, calendared: tuple(fc.boolean()) }, {}],
    [{ 'cost-type': constant(VECTOR) }, { 'ane-property-names': tuple(constant('max-reservable-bandwidth')) }],
    [{ 'multi-cost-types': tuple(asked, asked) }, { constraints: few(indexed) }],
    [
      { 'multi-cost-types': few(asked, 1), 'testable-cost-types': tuple(asked, asked) },
      { 'or-constraints': few(few(indexed, 1), 1) },
    ],
  ];
  return oneof(...forms.map(([needed, free]) => object({ ...required, ...needed }, { ...optional, ...free })));
}

const capability = (more = {}) =>
  oneof(
    ...Object.entries({
      'FCI.DeliveryProtocol': object({ 'delivery-protocols': few(among('http/1.1', 'https/1.1')) }),
      'FCI.AcquisitionProtocol': object({ 'acquisition-protocols': few(constant('http/1.1')) }),
      'FCI.RedirectionMode': object({ 'redirection-modes': few(among('DNS-I', 'HTTP-R')) }),
      'FCI.Logging': object({ 'record-type': constant('cdni_http_request_v1') }, { fields: few(constant('s-sid')) }),
      'FCI.Metadata': object({ metadata: few(constant('MI.SourceMetadata')) }),
      'FCI.Other': among(1, 'any', { limit: 2 }),
    }).map(([each, value]) => object({ 'capability-type': constant(each), 'capability-value': value }, more)),
  );

const asn = joined('as', oneof(fc.nat(70_000), among(2 ** 32 - 1, 4_199_999_999)));
const country = among('nz', 'br');
const subdivision = among('au-nsw', 'jp-13');
const footprintOf = (each, value) => object({ 'footprint-type': constant(each), 'footprint-value': few(value, 1) });
const plainFootprint = oneof(
  ...Object.entries({
    ipv4cidr: ipv4Prefix,
    ipv6cidr: ipv6Prefix,
    asn,
    countrycode: country,
    subdivisioncode: subdivision,
    altopid: name,
  }).map(([each, value]) => footprintOf(each, value)),
);
const footprints = fc.option(few(oneof(plainFootprint, plainFootprint, footprintOf('footprintunion', plainFootprint))));

const entity = oneof(
  joined(among('ipv4:', 'one.ipv4:'), oneof(ipv4, ipv4Prefix)),
  joined('ipv6:', oneof(ipv6, ipv6Prefix)),
  joined(among('one.pid:', '.ane:', 'priv:site:'), name),
  joined('asn:', asn),
  joined('countrycode:', country),
  joined('subdivisioncode:', subdivision),
);
const PROPERTIES = {
  'one.pid': fc.option(name),
  '.priv:owner': among('a', 1, { b: [null] }),
  'one.cdni-capabilities': few(capability()),
  'max-reservable-bandwidth': amount,
};
const property = among(...Object.keys(PROPERTIES));

function entry(answer, input, members = {}) {
  const alto = (each) => constant(each.includes('/') ? each : `application/alto-${each}+json`);
  const uri = among('https://alto.example.com/a', '/b?c=d', 'e');
  return object({ uri, 'media-type': alto(answer), ...(input && { accepts: alto(input) }), ...members });
}

const uses = constant(['one']);
const typeNames = { 'cost-type-names': constant(['hops', 'cost']) };
const costCapabilities = object(typeNames, {
  'cost-constraints': constant(false),
  'max-cost-types': among(0, 2),
  'testable-cost-type-names': constant(['hops']),
  'calendar-attributes': tuple(object({ 'cost-type-names': constant(['cost']), ...timing })),
});
const vectorCapabilities = object(
  { 'cost-type-names': constant(['path']) },
  { 'cost-constraints': constant(false), 'ane-property-names': constant(['max-reservable-bandwidth']) },
);
const mappings = object({ mappings: mapOf(among('ipv4', 'ipv6', 'asn'), few(among('one.pid', '.priv:owner'), 1)) });
const patches = { 'incremental-change-media-types': constant({ one: 'application/merge-patch+json' }) };
const multipart = (part) => `multipart/related;type=application/alto-${part}+json`;

const otherEntry = oneof(
  entry('networkmap', 'networkmapfilter', { uses }),
  entry('costmap', '', { uses, capabilities: constant({ 'cost-type-names': ['cost'] }) }),
  entry('costmap', 'costmapfilter', { uses, capabilities: costCapabilities }),
  entry('endpointprop', 'endpointpropparams', { capabilities: constant({ 'prop-types': ['one.pid', 'priv:x'] }) }),
  entry('endpointcost', 'endpointcostparams', { capabilities: costCapabilities }),
  entry('text/event-stream', 'updatestreamparams', {
    uses,
    capabilities: object({ ...patches, 'support-stream-control': fc.boolean() }),
  }),
  entry('propmap', '', { uses, capabilities: mappings }),
  entry('propmap', 'propmapparams', { uses, capabilities: mappings }),
  entry('cdni', '', { uses }),
  entry('cdni', 'cdnifilter'),
  entry(multipart('costmap'), 'costmapfilter', { uses, capabilities: vectorCapabilities }),
  entry(multipart('endpointcost'), 'endpointcostparams', { capabilities: vectorCapabilities }),
  entry('tips', 'tipsparams', { uses, capabilities: object(patches) }),
  entry('directory', ''),
);

const filter = object({ pids: few(name) }, { 'address-types': fc.subarray(['ipv4', 'ipv6']) });
const added = object({ 'resource-id': name }, { tag: name, 'incremental-changes': fc.boolean() });
const code = among('E_SYNTAX', 'E_MISSING_FIELD', 'E_INVALID_FIELD_TYPE', 'E_INVALID_FIELD_VALUE');

/** By the middle of the media type. */
export const VALID = {
  directory: object({
    meta: constant({
      'default-alto-network-map': 'one',
      'cost-types': { cost: COST_TYPES[0][0], hops: COST_TYPES[2][0], delay: COST_TYPES[4][0], path: VECTOR },
    }),
    resources: object({ one: entry('networkmap', ''), other: otherEntry }),
  }),
  networkmap: object({
    meta: object({ vtag }),
    'network-map': mapOf(name, object({}, { ipv4: few(ipv4Prefix), ipv6: few(ipv6Prefix) })),
  }),
  networkmapfilter: filter,
  costmap: costs('cost-map', name, dependent),
  costmapfilter: costRequest({}, { pids: object({ srcs: few(name), dsts: few(name) }) }),
  endpointprop: object({
    meta: object(dependent),
    'endpoint-properties': mapOf(endpoint, object({}, { 'one.pid': name, 'priv:x': name })),
  }),
  endpointpropparams: object({ properties: few(among('one.pid', 'priv:x'), 1), endpoints: few(endpoint, 1) }),
  endpointcost: costs('endpoint-cost-map', endpoint, {}),
  endpointcostparams: costRequest({ endpoints: object({ dsts: few(endpoint, 1) }, { srcs: few(endpoint) }) }, {}),
  error: object({
    meta: oneof(object({ code }, { 'syntax-error': name }), object({ code, field: name }, { value: name })),
  }),
  updatestreamparams: oneof(
    object({ add: mapOf(name, added) }, { remove: few(name, 1) }),
    object({ remove: few(name) }),
  ),
  updatestreamcontrol: object(
    {},
    {
      'control-uri': among('https://alto.example.com/c', '/c', null),
      started: few(name, 1),
      stopped: few(name, 1),
      description: name,
    },
  ),
  propmap: object(
    { 'property-map': mapOf(entity, object({}, PROPERTIES)) },
    { meta: object({}, { vtag, ...dependent }) },
  ),
  propmapparams: object({ entities: few(entity) }, { properties: few(property) }),
  cdni: object({
    meta: object({ vtag, ...dependent }),
    'cdni-advertisement': object({ 'capabilities-with-footprints': few(capability({ footprints })) }),
  }),
  cdnifilter: object({ 'cdni-capabilities': few(capability()) }),
  tipsparams: object({ 'resource-id': name }, { tag: name, input: constant({}) }),
  tips: object({
    'tips-view-uri': among('https://alto.example.com/tips/1', 'http://[2001:db8::1]:8080/v'),
    'tips-view-summary': object({
      'updates-graph-summary': object({
        'start-seq': among(1, 101),
        'end-seq': among(106, 2 ** 33),
        'start-edge-rec': object({ 'seq-i': among(0, 105), 'seq-j': constant(106) }),
      }),
    }),
  }),
};
