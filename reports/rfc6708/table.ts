/** One requirement of RFC 6708, section 3. That RFC speaks of protocols, so only some of it shows in a server. */
export interface Goal {
  id: string;
  summary: string;
  /** The requirements whose results decide it. */
  decidedBy: string[];
  /** Why no requirement decides it. */
  undecided?: { applies: boolean; reason: string };
}

function decided(number: number, summary: string, ...decidedBy: string[]): Goal {
  return { id: `AR-${number}`, summary, decidedBy };
}

function undecided(applies: boolean, reason: string): (number: number, summary: string) => Goal {
  return (number, summary) => ({ id: `AR-${number}`, summary, decidedBy: [], undecided: { applies, reason } });
}

const forClients = undecided(false, 'It binds clients.');
const forAuthors = undecided(false, 'It binds the design of the protocol.');
const forDiscovery = undecided(false, 'It is about finding a server, which happens before ALTO is spoken.');
const hidden = undecided(true, 'A client cannot see it.');
const unspecified = undecided(true, 'RFC 7285 leaves it to HTTP caching, and sets no rule that we could test.');

export const goals: readonly Goal[] = [
  decided(
    1,
    'Queries reach the server, and answers come back',
    'rfc7285/8.2/json',
    'rfc7285/9.2/directory',
    'rfc7285/9.2.2/serves-get',
    'rfc7285/9.2.2/serves-post',
    'rfc9569/6.2/opens',
  ),
  hidden(2, 'The service can be operated and managed'),
  decided(
    3,
    'Groups of hosts can be named in more than one way',
    'rfc7285/11.2.1/offered',
    'rfc7285/11.2.1.6/format',
    'rfc7285/10.1/pid-name',
    'rfc9240/7.4/mappings',
    'rfc9241/3.6/footprint-value',
  ),
  decided(
    4,
    'Each name of a group shows its type',
    'rfc7285/10.4.1/typed-address',
    'rfc7285/10.4.2/address-type',
    'rfc9240/5.1.3/entity-id',
    'rfc9241/3.6/footprints',
  ),
  decided(5, 'IPv4 and IPv6 prefixes both work', 'rfc7285/10.4.3/accepts-addresses', 'rfc7285/10.4.4/prefix'),
  forAuthors(6, 'New ways to name groups can be added'),
  decided(
    7,
    'A group that is no prefix points to the means of turning it into prefixes',
    'rfc7285/11.2.3.5/uses',
    'rfc7285/11.2.3.6/dependent-vtag',
    'rfc7285/11.2.3.6/known-pids',
    'rfc9240/4.6.1/defining-resource',
    'rfc9240/6.2.4/pid-domain',
    'rfc9241/4.1/uses-map',
  ),
  decided(
    8,
    'Whoever uses such groups also supplies their prefixes',
    'rfc7285/11.2.1.6/all-pids',
    'rfc7285/11.2.2/longest-prefix',
    'rfc7285/11.4.1.4/pid-for-every-map',
    'rfc9240/6.2.2/pid-entities',
    'rfc9240/8.7/pid-values',
    'rfc9241/4.1/known-pids',
  ),
  decided(
    9,
    'The server can refuse a type of group that it does not know',
    'rfc7285/8.5.2/invalid-value',
    'rfc9240/8.6/invalid-entity',
  ),
  forClients(10, 'The client can refuse a type of group that it does not know'),
  decided(
    11,
    'Ratings can express what the operator prefers',
    'rfc7285/6.1.1.1/routingcost',
    'rfc7285/6.1.2/numerical-or-ordinal',
    'rfc7285/11.2.3/routingcost-map',
  ),
  forAuthors(12, 'New criteria for ratings can be added'),
  forAuthors(13, 'No criterion tracks congestion from moment to moment'),
  forClients(14, 'Applications keep their own congestion control'),
  decided(
    15,
    'A client that names no targets can choose which attributes it gets',
    'rfc7285/11.2.3.4/one-cost-type',
    'rfc7285/11.2.3.6/cost-type',
    'rfc7285/11.3.2.6/cost-type',
    'rfc8189/4.1.1/any-combination',
    'rfc9240/8.6/only-requested',
    'rfc9241/5.6/only-matches',
  ),
  decided(
    16,
    'A client that names targets can choose the criterion, and learns which was used',
    'rfc7285/11.5.1.4/capabilities',
    'rfc7285/11.5.1.6/cost-type',
    'rfc7285/11.5.1.3/constraints',
    'rfc8189/4.1.3/repeats-types',
    'rfc9275/7.2.3/asked-properties',
    'rfc9439/3.1/context-is-no-key',
  ),
  decided(
    17,
    'An unknown criterion can be reported',
    'rfc7285/11.3.2.3/unsupported-cost-type',
    'rfc7285/11.5.1.3/unsupported-cost-type',
    'rfc8189/4.1.2/unsupported-type',
    'rfc9240/8.6/invalid-property',
    'rfc9275/7.2.3/refuses-unannounced',
  ),
  decided(18, 'A host can ask for itself', 'rfc7285/9.2.2/serves-get', 'rfc7285/11.5.1.3/client-address'),
  decided(
    19,
    'A third party can ask on behalf of a host',
    'rfc7285/11.4.1.6/every-endpoint',
    'rfc7285/11.5.1.6/only-asked-pairs',
  ),
  forAuthors(20, 'Others than the network’s operator can provide the service'),
  forAuthors(21, 'Services of several providers can run side by side'),
  decided(22, 'At least one mode of query exists', 'rfc7285/11.2.1/offered', 'rfc7285/11.2.3/routingcost-map'),
  decided(
    23,
    'Queries work with and without targets, and the client learns which are on offer',
    'rfc7285/9.2.2/entry',
    'rfc7285/11.2.3.6/format',
    'rfc7285/11.4.1.6/format',
    'rfc7285/11.5.1.6/format',
    'rfc9240/7.6/format',
  ),
  decided(
    24,
    'A client can tell whether an answer is still current',
    'rfc7285/6.3/tag-follows-content',
    'rfc7285/10.3/version-tag',
    'rfc7285/11.2.1.6/vtag',
    'rfc7285/11.2.3.6/dependent-vtag',
    'rfc8896/5.1.2/response-attributes',
    'rfc9240/7.6/dependent-vtags',
    'rfc9241/3.6/vtag',
    'rfc9275/7.2.6/vtag',
    'rfc9439/6.2/last-modified',
    'rfc9569/3.1/latest-version',
  ),
  unspecified(25, 'An answer can say who may reuse it'),
  decided(26, 'A client behind NAT is served, as it is over plain HTTP', 'rfc7285/8.3/http'),
  decided(
    27,
    'Extensions do not break older peers',
    'rfc7285/8.3.7/unknown-members',
    'rfc8896/5.1.2/single-when-false',
  ),
  decided(28, 'Incompatible versions can be told apart', 'rfc7285/8.3.3/media-type', 'rfc7285/8.5.1/media-type'),
  decided(29, 'The transport backs off under congestion', 'rfc7285/8.3/http'),
  decided(30, 'An overloaded server can drop, redirect or slow a client', 'rfc7285/8.5.3/overload'),
  decided(31, 'A server that is out of order can drop, redirect or put off a client', 'rfc7285/8.5.3/overload'),
  forDiscovery(32, 'A host can find a server for itself'),
  forDiscovery(33, 'A third party can find a server for a host'),
  forDiscovery(34, 'A host behind NAT can find its server'),
  forDiscovery(35, 'A third party behind NAT can find a server'),
  forDiscovery(36, 'A third party can find a server for a host behind NAT'),
  forDiscovery(37, 'Discovery builds on protocols that exist'),
  forDiscovery(38, 'Discovery can give several servers'),
  forDiscovery(39, 'Discovery can rank the servers that it gives'),
  decided(40, 'The server can prove who it is', 'rfc7285/8.3.5/tls'),
  decided(41, 'A client can prove who it is', 'rfc7285/8.3.5/digest'),
  decided(42, 'Messages can be encrypted', 'rfc7285/8.3.5/tls', 'rfc8896/7/tls-versions', 'rfc9240/11/tls-1-3'),
  forClients(43, 'Clients need not limit how they pass answers on'),
  decided(
    44,
    'A client can choose how much it reveals, from whole maps to single addresses',
    'rfc7285/11.2.1.6/format',
    'rfc7285/11.2.3.6/format',
    'rfc7285/11.3.2.3/empty-lists',
    'rfc7285/11.4.1.6/every-endpoint',
    'rfc9240/8.3/empty-entities',
  ),
  decided(
    45,
    'Guidance comes without naming the content that is sought',
    'rfc7285/9.2.2/serves-get',
    'rfc7285/11.2.3/routingcost-map',
  ),
  decided(
    46,
    'The service can defend itself against a flood of requests',
    'rfc7285/8.5.3/overload',
    'rfc8895/10.1/limit-status',
  ),
];
