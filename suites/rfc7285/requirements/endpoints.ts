import { forClients, must, notOffered, permission, should } from '../../../harness/index.ts';
import { CLIENT_FAULT } from './filters.ts';
import { LAG } from './maps.ts';

/** Sections 11.4 and 11.5. */
export const endpointRules = [
  permission('rfc7285/11.4.1/more-properties', 'A server can offer properties besides pid', [1]),
  forClients('MUST', 'rfc7285/11.4.1.3/client-asks-announced', 'A client asks only for announced properties', [1]),
  should('rfc7285/11.4.1.3/refuses-unannounced', 'A request for a property that is not announced is refused', {
    reading: CLIENT_FAULT,
  }),
  should('rfc7285/11.4.1.3/refuses-empty-lists', 'A request with no properties or no endpoints is refused', {
    reading: `Any of the four codes will do. ${CLIENT_FAULT}`,
  }),
  must('rfc7285/11.4.1.3/repeated-properties', 'A property asked for twice counts once', { keywords: [2] }),
  must('rfc7285/11.4.1.3/repeated-endpoints', 'An endpoint whose properties are asked twice counts once', {
    keywords: [3],
  }),
  must('rfc7285/11.4.1.4/capabilities', 'An endpoint property resource announces at least one property'),
  must('rfc7285/11.4.1.4/pid-for-every-map', 'Each network map has a resource that looks up its pid property', {
    keywords: [1],
    reading: 'A filtered network map needs none.',
  }),
  must('rfc7285/11.4.1.6/dependent-vtags', 'An answer about pid carries the version tag of each map asked about', {
    keywords: [1],
    reading: `It is needed only when a pid is asked for. ${LAG}`,
  }),
  should('rfc7285/11.4.1.6/vtags-once', 'meta.dependent-vtags names each network map once'),
  must('rfc7285/11.4.1.6/format', '"endpoint-properties" maps each endpoint to an object of properties'),
  must('rfc7285/11.4.1.6/every-endpoint', 'The answer has a member for each endpoint asked about', {
    reading: 'It can be spelt differently from the request.',
  }),
  must('rfc7285/11.4.1.6/only-asked', 'The answer holds only the endpoints and properties asked for'),
  should('rfc7285/11.4.1.6/string-values', 'Property values are strings', {
    keywords: [2],
    reading: 'An extension can define other types, so they only warn, and so does null. A pid must be a PID name.',
    unseen: notOffered('No answer held a property other than pid.'),
  }),
  must('rfc7285/11.4.1.6/omits-undefined', 'A property with no value is left out, for that endpoint alone', {
    keywords: [3],
  }),

  permission('rfc7285/11.5.1/optional', 'A server can offer endpoint costs', [1]),
  must('rfc7285/11.5.1.3/unsupported-cost-type', 'Endpoint costs of an unsupported type get E_INVALID_FIELD_VALUE', {
    keywords: [1],
    reading: 'Section 4 of RFC 9274 names this answer.',
  }),
  must('rfc7285/11.5.1.3/ignores-description', 'A "description" in the cost type changes no endpoint cost', {
    keywords: [3],
  }),
  must('rfc7285/11.5.1.3/constraints', 'Constraints keep exactly the endpoint costs that meet them all', {
    reading: 'Bounds and ranks are treated as for filtered cost maps.',
  }),
  must('rfc7285/11.5.1.3/client-address', 'An empty or absent "srcs" or "dsts" stands for the address of the client', {
    keywords: [4],
    reading: 'Our address can be translated on the way, so any single address is accepted.',
  }),
  forClients('MUST', 'rfc7285/11.5.1.3/client-names-endpoints', 'A client names a source or a destination', [5]),
  should('rfc7285/11.5.1.3/refuses-both-empty', 'A request with neither sources nor destinations is refused', {
    reading: CLIENT_FAULT,
  }),
  must('rfc7285/11.5.1.3/repeated-endpoints', 'An endpoint whose costs are asked twice counts once', { keywords: [6] }),
  must('rfc7285/11.5.1.4/capabilities', 'Endpoint costs announce their cost types, and constraints as a boolean'),
  must('rfc7285/11.5.1.5/no-uses', 'An endpoint cost resource names no network map or cost map in "uses"', {
    keywords: [1],
  }),
  must('rfc7285/11.5.1.6/cost-type', 'meta.cost-type of an endpoint cost answer is the type asked for', {
    keywords: [1],
  }),
  must('rfc7285/11.5.1.6/format', '"endpoint-cost-map" maps each source to an object of costs by destination'),
  must('rfc7285/11.5.1.6/only-asked-pairs', 'An endpoint cost answer holds only the pairs asked for', {
    reading: 'Endpoint costs need not agree with any cost map, and any pair can be absent.',
  }),
  forClients('SHOULD', 'rfc7285/11.5.1.6/client-expects-numbers', 'A client rejects a cost that is no number', [2]),
  permission('rfc7285/11.5.1.6/may-omit', 'An answer can leave out pairs of endpoints that have no cost', [3]),
];
