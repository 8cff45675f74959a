import { must, NEEDS_CHANGE, notSeen, permission, should } from '../../../harness/index.ts';

export const entryRequirements = [
  must(
    'rfc9569/5/entry',
    'The entry of a TIPS resource has its media type, and accepts no other input than that of TIPS',
    { keywords: [1] },
  ),
  should('rfc9569/5/accepts', 'The entry of a TIPS resource has "accepts"', {
    reading:
      'Section 5 does not list "accepts", although the resource takes a POST, so an entry without it only warns.',
  }),
  must('rfc9569/5.2/capabilities', '"incremental-change-media-types" maps resource IDs to strings', {
    reading: 'The capability has to be there. It can be empty, and need not name every resource.',
  }),
  must('rfc9569/5.2/patch-types', 'The patch types of a resource are spelt in one of the three given ways', {
    keywords: [1],
    reading:
      'Case does not count. Both types in the other order, or with a space, fail, and we still take them as announced. A later extension can add types.',
    unseen: notSeen('No patch type is announced.'),
  }),
  should('rfc9569/5.2/types-for-uses', 'Patch types are announced only for resources in "uses"'),
  must('rfc9569/5.2/announced-patches', 'A patch has a type that is announced for its resource', {
    reading: 'Any edge but a snapshot can also be a full replacement.',
    unseen: NEEDS_CHANGE,
  }),
  must('rfc9569/5.2/null-values', 'A value that becomes null is not sent in a merge patch', {
    keywords: [2, 3],
    unseen: notSeen('No value became null while we followed a view.'),
  }),
  must('rfc9569/5.3/uses', '"uses" lists the resources of which there are views', {
    keywords: [1],
    reading: 'Without it, we go on with the resources that have patch types.',
  }),
  permission('rfc9569/5.3/any-subset', '"uses" can be any set of resources, also of linked IRDs', [2, 3]),
  should('rfc9569/5.3/uses-closed', '"uses" also holds whatever its resources use', { keywords: [4] }),
];
