import { must, notOffered, notSeen, type Requirement, should } from '../../../harness/index.ts';

const noEntityOf = (type: string): Requirement['unseen'] =>
  notOffered(`No property map has an entity of the domain ${type}.`);

export const propertyRequirements = [
  must('rfc9241/6.1/pid-domain', 'Capabilities of PIDs are for the network map that the advertisement uses', {
    keywords: [1],
    reading:
      'Section 6.2 leaves PIDs out of its list of domains, and we accept them. It fails only where the ' +
      'advertisement uses another network map, and not this one.',
  }),
  must(
    'rfc9241/6.1/subdivision-entity',
    'A subdivision is a country code, a hyphen and up to three letters or digits',
    {
      reading: 'RFC 9388 adds this domain, and names no case for its entities. We accept either, and send lower case.',
      unseen: noEntityOf('subdivisioncode'),
    },
  ),
  must('rfc9241/6.1/no-inheritance', 'A subdivision inherits no capabilities from its country', {
    reading:
      'One that the whole answer does not list can still get the capabilities that hold everywhere, and one that is ' +
      'not assigned can be refused.',
  }),
  must('rfc9241/6.1.1.2/asn-entity', 'An entity of the domain asn is "as" and a number with no leading zeros', {
    keywords: [1],
    reading: 'The number has 32 bits, and "as" is in lower case.',
    unseen: noEntityOf('asn'),
  }),
  must('rfc9241/6.1.2.2/country-entity', 'An entity of the domain countrycode is two letters in lower case', {
    reading: 'We do not look codes up, and a server can refuse one that is not assigned.',
    unseen: noEntityOf('countrycode'),
  }),

  must('rfc9241/6.2.1/defining-resource', 'The ID of a CDNI advertisement stands before "cdni-capabilities"', {
    keywords: [1],
    reading: 'The bare name fails, and so does a self-defined one: nothing would say whose capabilities they are.',
  }),
  must('rfc9241/6.2.2/property-value', 'The value of "cdni-capabilities" is a list of capabilities', {
    keywords: [1, 2],
    reading: 'It can be null, which is no value. Lists are compared by meaning.',
    unseen: notOffered('No entity has the property "cdni-capabilities".'),
  }),
  must(
    'rfc9241/6.2.2/footprint-capabilities',
    'The list of an entity has each capability advertised for just that footprint',
    {
      keywords: [3],
      reading:
        'It fails where an object with one footprint names the entity, and its list, own or inherited, lacks the ' +
        'capability. An inner list replaces an outer one. A block that smaller ones fill can be gone. Several ' +
        'footprints in one object can be read to narrow each other or to add up, so they demand nothing.',
      unseen: notSeen('No object with one footprint names an entity that has a list.'),
    },
  ),
  should('rfc9241/6.2.2/no-gaps', 'An entity has the capabilities that hold around it, in a union, or everywhere', {
    reading:
      'The RFC is not plain about these, so they warn: a footprint whose entity has no list, a block inside a ' +
      'footprint, a member of a union, and a capability with no footprints.',
    unseen: notOffered('No list has such a capability to hold.'),
  }),
  should('rfc9241/6.2.2/only-advertised', 'A list has no capability that the advertisement has nowhere', {
    unseen: notOffered('No entity has a list of capabilities.'),
  }),
];
