import { forAuthors, should, untestable } from '../../../harness/index.ts';

export const considerations = [
  untestable(
    'SHOULD',
    'rfc9240/11/update-streams',
    'A server whose clients need to hear of changes at once offers update streams',
    [1],
    'Whether its clients have that need cannot be seen. Streams that it does offer are judged under RFC 8895.',
  ),
  untestable(
    'MUST',
    'rfc9240/11/aware-of-sensitivity',
    'The operator knows how sensitive its entities and properties are',
    [2],
    'It is about what the operator knows, which no answer shows.',
    'other',
  ),
  forAuthors('MUST', 'rfc9240/11/registrations', 'A registration discusses security', [3, 4]),
  should('rfc9240/11/tls-1-3', 'The server speaks TLS 1.3', {
    keywords: [5],
    reading: 'An http URL does not show that it is lacking.',
  }),
  forAuthors(
    'MUST',
    'rfc9240/12.3.1/consistent-registries',
    'Domain types and address types are registered alike',
    [1, 2, 3, 4, 5],
  ),
  forAuthors('MUST', 'rfc9240/12.3.2/registration', 'A new domain type is registered in full', [1, 2, 3, 4, 5, 6]),
  forAuthors('MUST', 'rfc9240/12.4/registration', 'A new property type is registered in full', [1, 2, 3, 4, 5, 6, 7]),
];
