import { forAuthors, forClients, must, notOffered, permission, should, untestable } from '../../../harness/index.ts';

const SNAPSHOT = 'Our list is a snapshot of the registry.';
const NO_ADDRESSES = notOffered('No answer had an entity that it is about.');
const NO_SUCH_NAME = notOffered('No property map announces a name that it is about.');

/** Names, entities and inheritance. */
export const entityRequirements = [
  forAuthors('MUST', 'rfc9240/4.6.1/media-type-specified', 'A domain type says which resources can define it', [1]),
  forClients('MUST', 'rfc9240/4.6.1/client-ignores', 'A client ignores a domain with the wrong defining resource', [2]),
  must('rfc9240/4.6.1/defining-resource', 'The resource that a domain names is in the IRD, and can define it', {
    reading: 'Only a property map can stand before "ane". Addresses and PIDs have rules of their own.',
    unseen: NO_SUCH_NAME,
  }),
  should('rfc9240/4.6.1/global-domains', 'Entities that are the same everywhere have no defining resource', {
    reading: 'This warns for ".ipv4" and ".ipv6", and for an ID before "asn", "countrycode" or "subdivisioncode".',
    unseen: NO_SUCH_NAME,
  }),

  must('rfc9240/5.1.1/domain-type', 'A domain type has at most 64 characters, and no colon but that of "priv:"', {
    keywords: [1, 2, 3, 4, 5, 6, 7],
    reading: 'The limit is on the part after the dot. Something has to follow "priv:".',
  }),
  must('rfc9240/5.1.1/domain-registered', 'A domain type is registered or starts with "priv:"', {
    keywords: [8, 'rfc9240/3.2.1#1'],
    reading: SNAPSHOT,
  }),
  forAuthors('MUST', 'rfc9240/5.1.1/type-specified', 'A domain type defines its identifiers and its inheritance', [
    9,
    ...['5.1.3#1', '5.1.3#2', '5.1.3#3', '5.1.3#4', '5.1.4#1', '5.1.4#2', '6#1', '6#2'].map((id) => `rfc9240/${id}`),
  ]),
  untestable(
    'MUST',
    'rfc9240/5.1.1/private-meaning',
    'A private domain type means the same in all property maps',
    [10],
    'What a private type means is written down nowhere that we can read.',
  ),
  must(
    'rfc9240/5.1.2/domain-name',
    'A domain name is a type, with a dot or a resource ID and a dot before it, or none',
    {
      keywords: [1, 2, 'rfc9240/5.1.2.1#1'],
    },
  ),
  must('rfc9240/5.1.2.3/self-defined-domain', "A domain name leaves out the property map's own ID", {
    keywords: [1],
    reading: 'The own ID is accepted before "ane", since RFC 9275 spells persistent elements so.',
  }),
  must('rfc9240/5.1.3/entity-id', 'An entity is named by its domain, a colon, and an identifier of that domain', {
    reading:
      'Resource IDs, private types and PID names can hold colons, so we take the longest announced domain that fits. ' +
      'In a private domain any identifier is valid, and we ask only for those that the server has listed.',
  }),

  must('rfc9240/5.2.1/property-type', 'A property type has at most 32 letters, digits and - : _', {
    keywords: [1, 2, 5],
    reading: 'The limit is on the part after the dot. Colons can stand anywhere, and something has to follow "priv:".',
  }),
  must('rfc9240/5.2.1/property-registered', 'A property type is registered or starts with "priv:"', {
    keywords: [3, 'rfc9240/3.3#1'],
    reading: `${SNAPSHOT} A self-defined property has a rule of its own.`,
  }),
  should('rfc9240/5.2.1/self-defined-registered', 'A self-defined property type is registered or private too', {
    reading: 'Section 5.2.1 makes no exception for it, but section 5.2.2 has an unregistered one, so this only warns.',
    unseen: NO_SUCH_NAME,
  }),
  forAuthors('MUST', 'rfc9240/5.2.1/semantics-specified', 'A registered property type says what it means', [4]),
  must('rfc9240/5.2.2/property-name', 'What stands before the dot of a property name is a resource of the IRD', {
    reading: 'A name with nothing before its dot, or with no dot, is self-defined.',
  }),
  should('rfc9240/5.2.2/self-defined-property', "A property name leaves out the property map's own ID", {
    keywords: [1],
  }),
  forClients('SHOULD', 'rfc9240/5.2.3/client-values', 'A parser expects strings, unless it knows better', [
    1,
    'rfc9240/7.6#3',
  ]),

  must('rfc9240/6.1.1.2/aliases', 'An address and its full-length prefix are one entity', {
    reading:
      'An answer can use either spelling, or both with the same values. The same goes for two spellings of a prefix.',
    unseen: NO_ADDRESSES,
  }),
  should('rfc9240/6.1.1.2/host-bits', 'An IPv4 prefix has no bits set beyond its length', {
    reading: 'An IPv6 prefix can have them, as RFC 4291 allows.',
    unseen: NO_ADDRESSES,
  }),
  should('rfc9240/6.1.2.2/address-spelling', 'A single IPv6 address is spelt as RFC 5952 says', {
    reading:
      'Section 5.1.3 takes another spelling for valid, so this only warns. A prefix can have any valid spelling.',
    unseen: NO_ADDRESSES,
  }),
  must('rfc9240/6.1.3/null-stops-inheritance', 'An entity that is defined to have no value gets none by inheritance', {
    keywords: [5],
    reading:
      'An entity that is null in the whole answer must have no value when we ask for it, or for a block around it. ' +
      'For what lies inside such a block, we accept no value or that of the next block around it.',
    unseen: notOffered('No filtered property map has a null that stops an inheritance.'),
  }),
  permission('rfc9240/6.1.3/no-value', 'Where nothing is inherited, no value is null or left out', [2, 3, 4, 7, 9]),
  forClients('MUST', 'rfc9240/6.1.3/client-null', 'A client reads null as no value', [6, 8]),
  must('rfc9240/6.1.4/address-domain', 'Only a network map defines a domain of addresses', {
    keywords: [1],
    unseen: NO_SUCH_NAME,
  }),
  must('rfc9240/6.2.2/pid-entities', 'The entities of a PID domain are PIDs of its network map', {
    reading: 'This is judged on the whole answer. A PID that the map lacks can be refused or answered.',
  }),
  must('rfc9240/6.2.4/pid-domain', 'A domain of PIDs has the ID of a network map before it', {
    keywords: [1],
    unseen: NO_SUCH_NAME,
  }),
  permission('rfc9240/6.2.5/independent', 'A PID and its addresses can have different properties', [1, 2]),
  untestable(
    'SHOULD',
    'rfc9240/6.3/fitting-domain',
    'A property is given to addresses or to PIDs, whichever it stems from',
    [1, 2],
    'Only the operator knows where a property stems from.',
  ),
];
