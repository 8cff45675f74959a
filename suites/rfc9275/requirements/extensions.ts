import { must, NEEDS_CHANGE, notSeen, should, untestable } from '../../../harness/index.ts';

const OPERATOR_DECIDES =
  'It depends on what the operator holds to be sensitive, public or coarse, which no answer shows. So neither an ' +
  'answer without credentials nor a fixed name fails.';

/** Sections 9 to 12. */
export const extensionRules = [
  must(
    'rfc9275/9.2/multi-cost',
    'A path vector can stand in any place of a multi-cost answer, beside the usual costs',
    {
      reading:
        'Its place holds a vector or null, and is never compared with another answer. A numerical cost beside it is ' +
        'the one that its type alone gives, and a test on that type selects the pairs.',
    },
  ),
  must('rfc9275/9.3/parts-agree', 'Once an update stream is quiet, the property part of a copy has each element', {
    keywords: [1],
    reading:
      'The updates of the two parts can come in either order. The rest of this keyword is judged under RFC 8895: a ' +
      'copy needs the pairs and the other costs of a fresh answer, and its elements can have any names.',
    unseen: NEEDS_CHANGE,
  }),
  should(
    'rfc9275/9.3/tags-agree',
    'Once a stream is quiet, the property part of a copy names the tag of its vector part',
    {
      reading: 'A tag that lags while the data is right only warns.',
      unseen: NEEDS_CHANGE,
    },
  ),
  should('rfc9275/9.3/same-elements', 'After a change, a copy has the elements and properties of a fresh answer', {
    reading:
      'Names and order are set aside. A server can blur each answer differently, so we compare only where the copy ' +
      'matched before the change and fresh answers match each other, and a difference only warns.',
    unseen: NEEDS_CHANGE,
  }),
  should('rfc9275/9.3/same-content-ids', 'The Content-IDs stay the same in a substream that gets patches', {
    reading: 'RFC 8895 wants them static, and speaks only of the first message, so a change only warns.',
    unseen: NEEDS_CHANGE,
  }),
  must('rfc9275/9.4/calendars', 'An announced calendar of path vectors is served, with a vector for each interval', {
    reading: 'Its length and its attributes are judged under RFC 8896.',
  }),
  untestable(
    'MUST',
    'rfc9275/9.4/element-per-value',
    'An element whose properties differ between two intervals has two names',
    [1, 2],
    'An answer has one value for each name, and does not show whether that holds in each interval.',
  ),
  untestable(
    'MUST',
    'rfc9275/11/protects-vectors',
    'Sensitive vectors go only to authorised clients, and do not give the topology away',
    [1, 2, 3, 4, 5, 10, 'rfc9275/12.4.1#1'],
    OPERATOR_DECIDES,
  ),
  should('rfc9275/11/fresh-names', 'Elements get other names in each answer', {
    keywords: [6, 7],
    reading:
      'It warns if four answers to one request have the same vectors, name for name. Streams are left out, and so ' +
      'are answers whose vectors are all empty.',
    unseen: notSeen('No vector had an element.'),
  }),
  untestable(
    'SHOULD',
    'rfc9275/11/considers-obfuscation',
    'The operator considers ways to reduce or blur what vectors reveal',
    [8, 9],
    'What an operator has considered cannot be seen.',
  ),
];
