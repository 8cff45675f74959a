import { type Fault, fault, type RuleId } from '../../core/fault.ts';
import type { Resource } from '../../core/resources.ts';
import { MEDIA } from '../../data/protocol.ts';
import { entriesOf, type Loose, onDirectory, onEntry } from '../../edits/index.ts';
import { announcing, FILTER, FULL } from '../edits/property-maps.ts';

const NOTE = '.priv:example-note';

const costMapIn = (entries: Loose): string =>
  entriesOf(entries).find(([, entry]) => entry['media-type'] === MEDIA.costMap)?.[0] ?? '';

type Name = string | ((resource: Resource, entries: Loose) => string);
const spell = (name: Name, resource: Resource, entries: Loose): string =>
  typeof name === 'string' ? name : name(resource, entries);

/** The resource that a name starts with joins "uses", so that only the name is wrong. */
function announcingName(more: (resource: Resource, entries: Loose) => Record<string, string[]>): Fault['twist'] {
  return onEntry(FULL, (entry, resource, { resources }) => {
    for (const [domain, names] of Object.entries(more(resource, resources))) {
      entry.capabilities.mappings[domain] = [...(entry.capabilities.mappings[domain] ?? []), ...names];
      const ids = [domain, ...names].map((name) => name.split('.')[0] ?? '');
      entry.uses.push(
        ...ids.filter((id) => id !== resource.id && Object.hasOwn(resources, id) && !entry.uses.includes(id)),
      );
    }
  });
}

function badDomain(name: string, rule: RuleId, what: string, domain: Name): Fault {
  const twist = announcingName((resource, entries) => ({ [spell(domain, resource, entries)]: [NOTE] }));
  return fault(name, rule, `The full property map announces ${what}`, twist);
}

function badProperty(name: string, rule: RuleId, what: string, property: Name): Fault {
  const twist = announcingName((resource, entries) => ({ ipv4: [spell(property, resource, entries)] }));
  return fault(name, rule, `The full property map announces ${what}`, twist);
}

export const entryFaults: Fault[] = [
  badDomain(
    'elements-of-network-map',
    'rfc9240/4.6.1/defining-resource',
    'elements that a network map defines',
    ({ mapId }) => `${mapId}.ane`,
  ),
  badDomain('self-defined-addresses', 'rfc9240/4.6.1/global-domains', 'the domain ".ipv4"', '.ipv4'),
  badDomain(
    'domain-type-with-colon',
    'rfc9240/5.1.1/domain-type',
    'a domain type with a second colon',
    'priv:example:racks',
  ),
  badDomain('unregistered-domain', 'rfc9240/5.1.1/domain-registered', 'the domain "racks"', 'racks'),
  badDomain(
    'domain-with-two-dots',
    'rfc9240/5.1.2/domain-name',
    'a domain with two dots',
    ({ mapId }) => `${mapId}.local.pid`,
  ),
  badDomain(
    'domain-with-own-id',
    'rfc9240/5.1.2.3/self-defined-domain',
    'a domain with its own ID',
    ({ id }) => `${id}.priv:racks`,
  ),
  badDomain(
    'addresses-of-cost-map',
    'rfc9240/6.1.4/address-domain',
    'addresses that a cost map defines',
    (_, entries) => `${costMapIn(entries)}.ipv4`,
  ),
  badDomain('bare-pid-domain', 'rfc9240/6.2.4/pid-domain', 'the domain "pid", with no network map', 'pid'),
  badProperty(
    'long-entity-property',
    'rfc9240/5.2.1/property-type',
    'a property type of 33 characters',
    `.priv:${'x'.repeat(28)}`,
  ),
  badProperty('unregistered-entity-property', 'rfc9240/5.2.1/property-registered', 'the property "owner"', 'owner'),
  badProperty('unregistered-own-property', 'rfc9240/5.2.1/self-defined-registered', 'the property ".owner"', '.owner'),
  badProperty(
    'property-of-no-resource',
    'rfc9240/5.2.2/property-name',
    'a property of a resource that no IRD lists',
    'nowhere.priv:owner',
  ),
  badProperty(
    'property-with-own-id',
    'rfc9240/5.2.2/self-defined-property',
    'a property with its own ID',
    ({ id }) => `${id}.priv:owner`,
  ),
  badProperty(
    'pid-of-cost-map',
    'rfc9240/8.7/pid-property',
    'the pid of a cost map',
    (_, entries) => `${costMapIn(entries)}.pid`,
  ),
  fault(
    'domain-without-properties',
    'rfc9240/7.4/mappings',
    'The full property map announces a domain with an empty list',
    announcing(() => ({ 'priv:racks': [] })),
  ),
  fault(
    'property-map-without-uses',
    'rfc9240/7.5/uses',
    'The full property map has no "uses"',
    onEntry(FULL, (entry) => delete entry.uses),
  ),
  fault(
    'property-filter-without-capabilities',
    'rfc9240/8.4/mappings',
    'The filtered property map has no "capabilities"',
    onEntry(FILTER, (entry) => delete entry.capabilities),
  ),
  {
    ...fault(
      'property-maps-without-tls-1.3',
      'rfc9240/11/tls-1-3',
      'Over https, only TLS 1.2 is spoken, and no calendars are offered',
      {
        tlsVersions: () => ({ maxVersion: 'TLSv1.2' }),
        ...onDirectory((ird) => {
          for (const [, entry] of entriesOf(ird.resources)) delete entry.capabilities?.['calendar-attributes'];
        }),
      },
    ),
    needsTls: true,
  },
];
