import { forClients, must, notOffered, permission, should } from '../../../harness/index.ts';

const MAPPINGS = '"mappings" gives each entity domain a list of one or more properties';
const NO_DEPENDENCY = notOffered('No property map depends on a resource with a version tag in this way.');
const EXACT = 'Only this code will do, in an ALTO error.';

/** The two kinds of resource. */
export const mapRequirements = [
  must('rfc9240/7.4/mappings', MAPPINGS),
  should('rfc9240/7.5/uses', '"uses" lists each resource that defines a domain or a property', {
    reading: 'RFC 7285 makes "uses" a SHOULD. Further entries are accepted, and the map need not list itself.',
    unseen: notOffered('No property map names another resource in its "mappings".'),
  }),

  must('rfc9240/7.6/format', '"property-map" gives each entity an object of properties', {
    reading:
      'A value can be any JSON. Blocks can be merged, cut up or nested. An entity with no values can be empty or ' +
      'absent, and an announced name need not occur.',
  }),
  should('rfc9240/7.6/announced', 'An answer has only the domains and properties that "mappings" announces'),
  must('rfc9240/7.6/dependent-vtags', 'An answer names the present tag of each resource that defines a domain', {
    keywords: [1],
    reading: 'Further tags are accepted. A resource that has no tag needs no entry, and a property map needs no tag.',
    unseen: NO_DEPENDENCY,
  }),
  should('rfc9240/7.6/property-vtags', 'A full map also names the tag of each resource that defines a property', {
    reading: 'The MUST of this section speaks only of domains.',
    unseen: NO_DEPENDENCY,
  }),
  must('rfc9240/7.6/vtag-order', 'The tags of a full map with a resource-specific domain are in the order of "uses"', {
    keywords: [2],
    unseen: notOffered('No such map names two tags.'),
  }),
  should('rfc9240/7.6/vtag-order-elsewhere', 'The tags of any other property map are in the order of "uses" too', {
    reading: 'Section 8.6 has its own rules for tags, and they name no order.',
    unseen: notOffered('No such map names two tags.'),
  }),
  must('rfc9240/7.6/same-resource', 'An entity of one resource has no property of another', {
    keywords: [4],
    reading:
      'A name with no dot counts as self-defined. "cdni-capabilities" is accepted in a domain of the network map ' +
      'that its advertisement uses.',
    unseen: notOffered('No answer had an entity of a resource-specific domain with a property.'),
  }),
  forClients(
    'MUST',
    'rfc9240/7.6/client-reads',
    'A client skips unannounced properties, and infers inherited ones',
    [5, 8, 9],
  ),
  should('rfc9240/7.6/all-properties', 'Each address that a network map places has the announced pid', {
    keywords: [6],
    reading: 'Only for "pid" does another resource say which values there should be.',
  }),
  permission('rfc9240/7.6/omits-inherited', 'Inherited values can be left out', [7]),

  must('rfc9240/8.3/empty-entities', 'An empty "entities" asks for all entities', {
    keywords: [1],
    reading:
      'It fails if the answer has no value while named entities get some. If the server finds the whole answer too ' +
      'large (413 or 503), what we compare with that answer stays untested.',
  }),
  must('rfc9240/8.3/empty-properties', 'An empty "properties" asks for all properties', { keywords: [4] }),
  forClients('MUST', 'rfc9240/8.3/client-names', 'A request has only announced domains and properties', [2, 5]),
  must('rfc9240/8.3/repeated-entities', 'An entity that is asked for twice counts once', { keywords: [3] }),
  must('rfc9240/8.3/repeated-properties', 'A property that is asked for twice counts once', { keywords: [6] }),
  must('rfc9240/8.3/no-properties', 'With no "properties", the entities that have values are listed without them', {
    reading:
      'We accept {} or "{}", for the entity or for each of its properties. Listed blocks can cover an entity ' +
      'together. An address can be missing unless it also comes when "entities" is empty, since its values may be ' +
      'inherited.',
  }),
  should('rfc9240/8.3/no-valueless', 'With no "properties", an entity with no value anywhere in it is not listed', {
    reading: 'One that only inherits, or has only null, can be listed or not.',
    unseen: notOffered('We found no entity without a value to ask for.'),
  }),
  must('rfc9240/8.4/mappings', MAPPINGS),

  must('rfc9240/8.6/missing-entities', 'A request with no "entities" gets E_MISSING_FIELD', {
    keywords: [2],
    reading: EXACT,
  }),
  must('rfc9240/8.6/invalid-entity', 'A malformed entity, or one of another domain, gets E_INVALID_FIELD_VALUE', {
    keywords: [1, 3],
    reading: EXACT,
  }),
  must('rfc9240/8.6/invalid-property', 'A property that is not announced gets E_INVALID_FIELD_VALUE', {
    keywords: [6],
    reading: `${EXACT} The "properties" capability that the text speaks of is read as all the lists of "mappings".`,
  }),
  should('rfc9240/8.6/error-value', 'The "value" of such an error shows the entity or the property', {
    keywords: [4, 7],
    reading: 'Any text that contains it will do.',
  }),
  should('rfc9240/8.6/ambiguous-name', 'The "field" of the error for a bare "pid" is the list that it stood in', {
    keywords: [8],
    reading: 'The text that it points to leaves "field" optional, so only a wrong one warns.',
    unseen: notOffered('No such error had a "field".'),
  }),
  must('rfc9240/8.6/valid-entity', 'A valid entity is served, even if it has no values', {
    reading:
      'A server can refuse a PID or an element that its defining map lacks, an address outside the network map of ' +
      'its domain, and a property that none of the asked domains has. We send none of these.',
  }),
  must('rfc9240/8.6/omits-undefined', 'An entity gets no value where the whole answer gives it none', {
    keywords: [5],
    reading: 'Null is accepted, since it can be what is defined.',
    unseen: notOffered('Each entity that we could ask for has a value for each property.'),
  }),
  must('rfc9240/8.6/dependent-vtags', 'A filtered answer names the present tag of each resource that it depends on', {
    keywords: [9, 10],
    reading:
      'One resource-agnostic entity calls for all of "uses". Otherwise the asked domains and properties decide, or ' +
      'those of the answer where a list is empty.',
    unseen: NO_DEPENDENCY,
  }),
  must('rfc9240/8.6/only-requested', 'An answer has only the asked properties, and entities that overlap asked ones'),
  should('rfc9240/8.6/no-wider-blocks', 'An answer has no block that reaches beyond the asked ones', {
    reading: 'A block that the asked ones fill is accepted.',
    unseen: notOffered('No filtered answer had an address.'),
  }),
  must('rfc9240/8.6/inherited-values', 'An asked entity has its own values, and those that it inherits', {
    keywords: [12, 13, 14, 15, 'rfc9240/6.1.3#1'],
    reading:
      'We compare with the answer to two empty lists, by meaning: for each property, the longest prefix that names ' +
      'it decides, wherever a block of either answer begins or ends. The asked key itself can be absent. Two ' +
      'resources can differ on a self-defined property.',
  }),
  must('rfc9240/8.6/covered-entities', 'An asked block brings the values of the entities inside it', {
    keywords: [11, 16, 17],
    unseen: notOffered('No filtered property map has addresses with values.'),
  }),
  should('rfc9240/8.6/compact', 'A block that smaller ones of the answer fill is left out', {
    keywords: [18, 19, 20],
    reading:
      'It warns only if each of the smaller ones has all of its properties. A block inside another is no fault, and ' +
      'neither full maps nor requests with no "properties" are judged.',
    unseen: notOffered('No filtered answer had an address.'),
  }),

  must('rfc9240/8.7/pid-property', 'The property "pid" has the ID of a network map before it', {
    keywords: [1, 'rfc9240/4.3#1'],
    unseen: notOffered('No property map announces "pid".'),
  }),
  must('rfc9240/8.7/pid-values', 'The pid of each address is the one that its network map gives it', {
    unseen: notOffered('No answer gave an address a pid.'),
    reading: 'We look wherever a block of either map begins or ends.',
  }),
];
