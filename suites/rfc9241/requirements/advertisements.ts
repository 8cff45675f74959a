import { forClients, must, NEEDS_CHANGE, notOffered, should } from '../../../harness/index.ts';

const NO_FOOTPRINTS = notOffered('No advertisement has a footprint.');

export const advertisementRequirements = [
  must('rfc9241/3.5/no-empty-uses', 'An advertisement that depends on nothing has no "uses"', {
    keywords: [1],
    reading:
      'An empty list fails. A network map can stand there while no footprint is a PID, and so can any other ' +
      'resource, such as the full advertisement behind a filtered one.',
  }),

  must('rfc9241/3.6/vtag', 'An advertisement has a "vtag", and that of a full one names the resource itself', {
    keywords: [1],
    reading: 'Examples in the RFC have none, or one with no resource ID. The text wins over them.',
  }),
  must('rfc9241/3.6/tag-follows-content', 'An advertisement gets a different tag whenever its meaning changes', {
    reading:
      'Order is free, and objects can be split, merged or repeated. The tag can also change while the meaning ' +
      'stays. Of a filtered advertisement, only the answer to an empty list is judged so.',
    unseen: NEEDS_CHANGE,
  }),
  must('rfc9241/3.6/dependent-vtags', '"dependent-vtags" holds tags of resources in "uses", and of no others', {
    keywords: [2],
    reading:
      'Their order is free, and that of a network map has to be its present one. An answer with no PID in it needs ' +
      'no "dependent-vtags".',
  }),
  must('rfc9241/3.6/format', 'The data is a list of objects, each with a capability type and a capability value', {
    reading:
      'The list can be empty, or lack some of the five types, and unknown members can stand beside it. A key that ' +
      'stands twice fails rfc7285/8.2/unique-keys.',
  }),
  must('rfc9241/3.6/capability-value', 'The value of each of the five capability types has its mandatory member', {
    reading:
      'The value is an object, as in RFC 8008, so the bare list in the example of section 4.2.2 fails. Empty lists, ' +
      'strings that we do not know and other capability types all pass, since the registries grow.',
    unseen: notOffered('No advertisement has one of the five types of capability.'),
  }),
  must('rfc9241/3.6/footprints', 'A footprint has a type in lower case, and a list of values', {
    reading: 'A footprint can be repeated. With "footprints" absent, null or empty, a capability holds everywhere.',
    unseen: NO_FOOTPRINTS,
  }),
  must('rfc9241/3.6/footprint-value', 'Each value of a footprint is well-formed for its type', {
    reading:
      'A prefix needs its length, an AS number is "as" and 32 bits, and a country code is two lower-case letters, ' +
      'which we do not look up. RFC 9388 adds subdivision codes, and unions of footprints of any type but a union. ' +
      'The spelling of prefixes and PID names is judged under RFC 7285.',
    unseen: NO_FOOTPRINTS,
  }),
  should('rfc9241/3.6/known-footprint-type', 'Each footprint type is a registered one', {
    reading: 'We know those of RFC 8006, RFC 9241 and RFC 9388. The registry can have grown, so another only warns.',
    unseen: NO_FOOTPRINTS,
  }),
  should('rfc9241/3.6/usual-footprint-value', 'A footprint has at least one value, each in its usual spelling', {
    reading:
      'Only the informal notation forbids an empty list. Capitals after the hyphen of a subdivision code only warn, ' +
      'because RFC 9388 shows them too, and so do leading zeros in an AS number.',
    unseen: NO_FOOTPRINTS,
  }),
  forClients(
    'MUST',
    'rfc9241/3.6/client-footprints',
    'A client reads repeated footprints as one, and none as global',
    [3, 4],
  ),

  must('rfc9241/4.1/uses-map', 'An advertisement with "altopid" footprints has their network map in "uses"', {
    keywords: [1, 'rfc9241/3.5#2'],
  }),
  must('rfc9241/4.1/map-tag', 'An answer with "altopid" footprints has the tag of their map in "dependent-vtags"', {
    keywords: [2],
    reading:
      'With several network maps in "uses", any one will do. The tag can lag for half of --timeout, and for all of it after a change by the driver.',
  }),
  must('rfc9241/4.1/known-pids', 'Each "altopid" is a PID in the version of the network map that the answer names', {
    reading:
      'That holds for the members of a union too. A driver cannot set an advertisement, so after its changes only the PID that we added and removed counts.',
  }),
];
