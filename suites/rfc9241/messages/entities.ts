// Footprints as entities of a property map, and their capabilities as a property.
import type { Path, RequirementId } from '../../../harness/index.ts';
import { isObject, misshapen, Observations, Recorder } from '../../../harness/index.ts';
import { networkMap } from '../../rfc7285/index.ts';
import type { DomainType, PropertyType } from '../../rfc9240/index.ts';
import { CAPABILITIES } from './advertisement.ts';
import { type Capability, readCapability } from './capabilities.ts';
import { ASN, COUNTRY, SUBDIVISION } from './footprints.ts';

const PROPERTY_VALUE = 'rfc9241/6.2.2/property-value';

export const footprintDomains: DomainType[] = [
  {
    type: 'asn',
    canonical: ASN.parse,
    expected: ASN.expected,
    rule: 'rfc9241/6.1.1.2/asn-entity',
    malformed: ['asx'],
    alwaysValid: ['as64496', 'as65551'],
  },
  {
    type: 'countrycode',
    canonical: COUNTRY.parse,
    expected: COUNTRY.expected,
    rule: 'rfc9241/6.1.2.2/country-entity',
    malformed: ['u1'],
    alwaysValid: ['br', 'jp'],
  },
  {
    type: 'subdivisioncode',
    canonical: (identifier) => SUBDIVISION.parse(identifier.toLowerCase()),
    expected: SUBDIVISION.expected,
    rule: 'rfc9241/6.1/subdivision-entity',
    malformed: ['u1-toolong'],
    alwaysValid: ['br-sp', 'jp-13'],
  },
];

export const ENTITY_RULES: RequirementId[] = [...footprintDomains.map(({ rule }) => rule), PROPERTY_VALUE];

/** Undefined if the value is not a list of objects. */
function readList(value: unknown, path: Path, recorder: Recorder): Capability[] | undefined {
  if (!Array.isArray(value)) {
    recorder.fail(PROPERTY_VALUE, () => misshapen(path, value, 'an array of capabilities'));
    return undefined;
  }
  const at = value.findIndex((each) => !isObject(each));
  if (!recorder.that(PROPERTY_VALUE, at < 0, () => misshapen([...path, at], value[at], 'a capability object')))
    return undefined;
  const rules = { members: PROPERTY_VALUE, value: PROPERTY_VALUE } as const;
  return value.map((json, index) => readCapability(json, [...path, index], rules, recorder));
}

/** The capabilities of a value that has been judged, or undefined if we cannot tell what they are. */
export function capabilitiesIn(value: unknown): Capability[] | undefined {
  const capabilities = readList(value, [], new Recorder(new Observations(), ''));
  return capabilities?.every(({ type, offers, sound }) => sound || (type !== '' && offers.length > 0))
    ? capabilities
    : undefined;
}

export const capabilitiesProperty: PropertyType = {
  type: CAPABILITIES,
  judge(value, path, { recorder }) {
    if (value !== null) readList(value, path, recorder);
  },
  meaning(value) {
    const offers = capabilitiesIn(value)?.flatMap((capability) => capability.offers);
    if (!offers) return value;
    return offers.length > 0 ? [...new Set(offers)].sort() : undefined;
  },
  // Whether it is the right network map shows in the IRD, and has a rule of its own.
  suits: (_advertisement, domainDefiner) => domainDefiner.is(networkMap),
  mayHoldEverywhere: true,
};
