import { must, untestable } from '../../../harness/index.ts';

export const costModeRules = [
  untestable(
    'MUST',
    'rfc9274/3.1/mode-for-any-metric',
    'A cost mode that is not tied to certain metrics can go with any metric',
    [1],
    'A server may refuse any cost type that it does not announce, so no request can tell the two reasons apart.',
  ),
  must('rfc9274/3.2/mode-name', 'A cost mode has at most 32 characters: ASCII letters, digits and - : _', {
    keywords: [2, 3],
  }),
  must('rfc9274/3.2/mode-registered', 'A cost mode is registered or starts with "priv:"', {
    keywords: [1, 4, 'rfc7285/10.5#1'],
    reading:
      'This replaces section 10.5 of RFC 7285, which allowed two modes only. Our copy of the registry is a ' +
      'snapshot: numerical, ordinal and array.',
  }),
];
