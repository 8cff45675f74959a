import { forClients, must, notOffered, should, untestable } from '../../../harness/index.ts';

const SNAPSHOT = 'Our copy of the registry is a snapshot of what the RFCs up to 9569 registered.';

/** Section 10. */
export const dataTypeRules = [
  must('rfc7285/10.1/pid-name', 'A PID name has at most 64 characters: ASCII letters, digits and - : @ _', {
    keywords: [1, 2],
    reading: 'There is no minimum length. Names such as "7", "constructor" and "__proto__" are valid.',
  }),
  must('rfc7285/10.1/no-dot', 'A PID name has no dot, which is reserved', { keywords: [3] }),
  must('rfc7285/10.2/resource-id', 'A resource ID is spelt like a PID name'),
  must('rfc7285/10.3/version-tag', 'A version tag is an object with the strings "resource-id" and "tag"'),
  must('rfc7285/10.3/tag', 'A tag has at most 64 characters, all visible ASCII', { keywords: [1, 2] }),
  untestable(
    'SHOULD',
    'rfc7285/10.3/tags-rarely-collide',
    'Tags are made so that they are unlikely to collide',
    [3],
    'A tag is opaque, so its odds do not show. A collision that we do see fails rfc7285/6.3/tag-follows-content.',
  ),
  must('rfc7285/10.4.1/typed-address', 'An endpoint in an answer is an address type, a colon and a valid address', {
    reading: 'IPv4 is four decimal numbers with no leading zeros. We compare addresses by value, not by spelling.',
  }),
  must('rfc7285/10.4.2/address-type', 'Only registered address types appear: ipv4 and ipv6', {
    keywords: [1],
    reading: SNAPSHOT,
  }),
  must('rfc7285/10.4.3/accepts-addresses', 'Requests with IPv4 and with IPv6 endpoints are served', {
    reading: 'A server can refuse, with a 4xx, an address type that its network maps do not use. A 5xx always fails.',
  }),
  should('rfc7285/10.4.3.2/ipv6-spelling', 'IPv6 endpoints in answers are spelt as RFC 5952 says', {
    reading: 'Clients are told to expect other spellings, so they only warn. A dotted IPv4 tail is lawful.',
    unseen: notOffered('No answer held an IPv6 endpoint.'),
  }),
  must('rfc7285/10.4.4/prefix', 'A prefix is a valid address of its type, a slash and a length that fits', {
    reading: 'We compare prefixes by value, and lists of them as sets.',
  }),
  should('rfc7285/10.4.4/prefix-spelling', 'A prefix has no host bits set, and IPv6 is spelt as RFC 5952 says', {
    reading: 'Clients are told to expect other spellings, so they only warn. A dotted IPv4 tail is lawful.',
  }),
  must('rfc7285/10.6/metric-name', 'A cost metric has at most 32 characters: ASCII letters, digits and - : _', {
    keywords: [1, 2, 3],
    reading: 'A statistic of RFC 9439, such as that of delay-ow:p99.9, can have a dot, and is judged under that RFC.',
  }),
  must('rfc7285/10.6/metric-registered', 'A cost metric is registered or starts with "priv:"', {
    keywords: [4],
    reading: `A statistic of RFC 9439 can follow after a colon. ${SNAPSHOT}`,
  }),
  must('rfc7285/10.6/private-metric', 'A private cost metric has a name after "priv:"', {
    keywords: [5],
    unseen: notOffered('The server has no private cost metric.'),
  }),
  must('rfc7285/10.7/cost-type', 'A cost type is an object with the strings "cost-metric" and "cost-mode"'),
  must('rfc7285/10.7/description', 'The "description" of a cost type is a string', {
    keywords: [1],
    unseen: notOffered('No cost type has the optional "description".'),
  }),
  forClients('MAY', 'rfc7285/10.7/client-shows-description', 'A client can show a description to a developer', [2]),
  must('rfc7285/10.8.1/specific-property', 'A property with a dot is the ID of a resource, the dot and a name', {
    keywords: [1],
    unseen: notOffered('No property belongs to a resource.'),
  }),
  must('rfc7285/10.8.2/property-name', 'A property name has at most 32 characters: ASCII letters, digits and - : _', {
    keywords: [1, 2],
  }),
  must('rfc7285/10.8.2/property-registered', 'A property name is registered or starts with "priv:"', {
    keywords: [3],
    reading: `The entity properties of RFC 9240 and its successors count too. ${SNAPSHOT}`,
  }),
  must('rfc7285/10.8.2/private-property', 'A private property has a name after "priv:"', {
    keywords: [4],
    unseen: notOffered('The server has no private property.'),
  }),
];
