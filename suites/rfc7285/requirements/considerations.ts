import { forAuthors, forClients, untestable } from '../../../harness/index.ts';

/** Sections 13 to 15. */
export const considerationRules = [
  forClients('SHOULD', 'rfc7285/13.3/client-uses-stun', 'A client learns its public address through STUN', [1]),
  forClients('MUST', 'rfc7285/13.3/client-binding-request', 'With STUN, a client sends a Binding Request', [2]),
  forAuthors('MUST', 'rfc7285/14.2/registering-metrics', 'A new cost metric is well-formed and documented', [1, 2]),
  forAuthors('MUST', 'rfc7285/14.3/registering-properties', 'A new property is well-formed and documented', [1, 2]),
  forAuthors('MUST', 'rfc7285/14.4/registering-types', 'A new address type is well-formed and documented', [1, 2]),
  forAuthors('MUST', 'rfc7285/14.5/registering-codes', 'A new error code is documented', [1]),
  untestable(
    'SHOULD',
    'rfc7285/15.1.2/certificates',
    'Those who request and issue certificates take RFC 6125 into account',
    [1],
    'It binds operators and certificate authorities, not servers.',
    'other',
  ),
  forClients('MAY', 'rfc7285/15.4.2/client-drops-cookies', 'A client can withhold cookies', [1]),
  forClients(
    'SHOULD',
    'rfc7285/15.4.2/client-blurs-addresses',
    'A client reveals as little of addresses as it can',
    [2],
  ),
];
