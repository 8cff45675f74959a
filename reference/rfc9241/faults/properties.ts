import { fault, spreadingTo } from '../../core/fault.ts';
import type { Twist } from '../../core/seams.ts';
import { copy, type Loose, mapKeys, mapValues, onAnswer, picks } from '../../edits/index.ts';
import { FULL } from '../edits/advertisements.ts';
import { onLists, withSource } from '../edits/properties.ts';
import { PROPERTIES } from '../services/properties.ts';

const VALUE = 'rfc9241/6.2.2/property-value';
const NAMED = 'rfc9241/6.2.2/footprint-capabilities';
const NO_GAPS = 'rfc9241/6.2.2/no-gaps';

function respelling(pattern: RegExp, replacement: string): Twist {
  return onAnswer(PROPERTIES, (message) => {
    message['property-map'] = mapKeys(message['property-map'], (id) => id.replace(pattern, replacement));
  });
}

const without = (type: string) => (capabilities: Loose[]) =>
  capabilities.filter((capability) => capability['capability-type'] !== type);

/** The property gets another name, in the IRD and in the answers. */
function renamingProperty(nameFor: (mapId: string) => string): Twist {
  return withSource((source) => {
    const name = nameFor(source.uses[0] ?? '');
    return {
      mappings: mapValues(source.mappings, () => [name]),
      entities: (...args) => mapValues(source.entities(...args), (values) => mapKeys(values, () => name)),
    };
  });
}

/** The PIDs of the last network map take the place of those of the first. */
const pidsOfAnotherMap: Twist = withSource((source, { maps }) => {
  const [first, last] = [source.uses[0], [...maps.keys()].at(-1) ?? ''];
  return {
    mappings: mapKeys(source.mappings, (domain) => (domain === `${first}.pid` ? `${last}.pid` : domain)),
    uses: [...new Set([last, ...source.uses])],
    entities: (...args) =>
      Object.fromEntries(
        Object.entries(source.entities(...args)).filter(([id]) => first === last || !id.includes('.pid:')),
      ),
  };
});

const inheritingFromCountry: Twist = {
  answer(next, resource, query, snapshot) {
    if (!picks(PROPERTIES, resource)) return next(resource, query, snapshot);
    const message = copy(next(resource, query, snapshot));
    for (const id of query.entities ?? []) {
      const [, code] = /^subdivisioncode:(..)-/.exec(id) ?? [];
      if (!code) continue;
      const country = `countrycode:${code}`;
      message['property-map'][id] ??= copy(next(resource, { ...query, entities: [country] }, snapshot))['property-map'][
        country
      ];
    }
    return copy(message);
  },
};

export const propertyFaults = [
  spreadingTo(
    ['rfc8895/6.4/uses-closed'],
    fault(
      'capabilities-of-other-pids',
      'rfc9241/6.1/pid-domain',
      'Capabilities are announced for the PIDs of a network map that the advertisement does not use',
      pidsOfAnotherMap,
    ),
  ),
  fault(
    'subdivision-without-hyphen',
    'rfc9241/6.1/subdivision-entity',
    'Subdivisions in a property map have no hyphen',
    respelling(/^(subdivisioncode:..)-/, '$1'),
  ),
  fault(
    'subdivisions-inherit',
    'rfc9241/6.1/no-inheritance',
    'A subdivision with no capabilities gets those of its country',
    inheritingFromCountry,
  ),
  fault(
    'asn-without-as',
    'rfc9241/6.1.1.2/asn-entity',
    'AS numbers in a property map are bare numbers',
    respelling(/^asn:as/, 'asn:'),
  ),
  fault(
    'upper-case-country-entity',
    'rfc9241/6.1.2.2/country-entity',
    'A country in a property map is in capitals',
    respelling(/^countrycode:is/, 'countrycode:IS'),
  ),
  fault(
    'bare-cdni-capabilities',
    'rfc9241/6.2.1/defining-resource',
    'The property "cdni-capabilities" has no resource ID',
    renamingProperty(() => 'cdni-capabilities'),
  ),
  fault(
    'capabilities-of-network-map',
    'rfc9241/6.2.1/defining-resource',
    'The ID of a network map stands before "cdni-capabilities"',
    renamingProperty((mapId) => `${mapId}.cdni-capabilities`),
  ),
  fault(
    'capability-without-list',
    VALUE,
    'An AS has its first capability as a value, and no list',
    onLists(/^asn:/, ([first]) => first),
  ),
  fault(
    'capability-types-as-list',
    VALUE,
    'The list of a country has just the names of capability types',
    onLists(/^countrycode:/, (capabilities) => capabilities.map((capability) => capability['capability-type'])),
  ),
  fault(
    'list-lacks-own-capability',
    NAMED,
    'The list of an AS lacks the acquisition protocol that is advertised for it',
    onLists(/^asn:/, without('FCI.AcquisitionProtocol')),
  ),
  fault(
    'lists-lack-global-capability',
    NO_GAPS,
    'No list has the capability that holds everywhere',
    onLists(/./, without('FCI.Metadata')),
  ),
  fault(
    'inner-lists-lack-outer',
    NO_GAPS,
    'A block inside a footprint lacks the capability of that footprint',
    onLists(/^ipv4:/, (capabilities) => capabilities.slice(-2)),
  ),
  fault(
    'list-has-unadvertised',
    'rfc9241/6.2.2/only-advertised',
    'The list of a country has a redirection mode that is not advertised',
    onLists(/^countrycode:/, (capabilities) => [
      ...capabilities,
      { 'capability-type': 'FCI.RedirectionMode', 'capability-value': { 'redirection-modes': ['DNS-R'] } },
    ]),
  ),
  fault(
    'capabilities-before-advertisement',
    'rfc8895/6.7.1/dependency-order',
    'A stream sends the advertisement after the property map that uses it',
    {
      order: (next, substreams) =>
        next(substreams).toSorted((a, b) => Number(picks(FULL, a.resource)) - Number(picks(FULL, b.resource))),
    },
  ),
];
