// What this RFC adds to property maps of their own.
import { isIdentifier } from '../../rfc7285/index.ts';
import type { DomainType, PropertyType } from '../../rfc9240/index.ts';
import { BANDWIDTH } from './capabilities.ts';
import { judgeBandwidth } from './elements.ts';
import { ELEMENT_NAME } from './vectors.ts';

export const elementDomain: DomainType = {
  type: 'ane',
  canonical: (identifier) => (isIdentifier(identifier) ? identifier : undefined),
  expected: 'the name of an element, spelt like a PID name',
  rule: ELEMENT_NAME,
  malformed: ['not an element!'],
};

/** In a property map of its own, null is how RFC 9240 says "no value". */
export const bandwidthProperty: PropertyType = {
  type: BANDWIDTH,
  judge(value, path, { recorder }) {
    if (value !== null) judgeBandwidth(value, path, recorder);
  },
};
