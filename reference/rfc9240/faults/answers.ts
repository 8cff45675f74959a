import { type Fault, fault } from '../../core/fault.ts';
import type { Wrappers } from '../../core/seams.ts';
import { type Loose, mapValues, onAnswer, onEntry } from '../../edits/index.ts';
import { FILTER, FULL, isNamed, keepingValues, onEntities, onTags } from '../edits/property-maps.ts';
import { AGGREGATE, PREFIX_COUNT } from '../services/offer.ts';

const pidDomainOf = (snapshot: Loose): string => `${[...snapshot.maps.keys()][0]}.pid`;

function adding(entities: (pidDomain: string) => Loose): Wrappers {
  return onEntities(FULL, (own, _, snapshot) => ({ ...own, ...entities(pidDomainOf(snapshot)) }));
}

const isPid = (property: string): boolean => property.endsWith('.pid');
const stale = (tags: Loose[]): Loose[] => tags.map((vtag) => ({ ...vtag, tag: 'long-ago' }));

/** Leaves the full map with addresses alone, whose tags are then only those of properties. */
const addressesOnly = (edit: (meta: Loose) => unknown): Wrappers => ({
  ...onEntry(FULL, ({ capabilities }) => {
    capabilities.mappings = { ipv4: capabilities.mappings.ipv4, ipv6: capabilities.mappings.ipv6 };
  }),
  ...onAnswer(FULL, (message) => {
    for (const id of Object.keys(message['property-map']))
      if (!/^ipv[46]:/.test(id)) delete message['property-map'][id];
    edit(message.meta);
  }),
});

export const answerFaults: Fault[] = [
  fault(
    'meta-among-entities',
    'rfc9240/5.1.3/entity-id',
    'The full property map has a key "meta" among its entities',
    adding(() => ({ meta: {} })),
  ),
  fault(
    'malformed-entity-key',
    'rfc9240/5.1.3/entity-id',
    'The full property map has a prefix of the length 33',
    adding(() => ({ 'ipv4:192.0.2.0/33': { [AGGREGATE]: 'none' } })),
  ),
  fault(
    'aliases-differ',
    'rfc9240/6.1.1.2/aliases',
    'An address and its /32 have different values',
    adding(() => ({ 'ipv4:192.0.2.9': { [AGGREGATE]: 'one' }, 'ipv4:192.0.2.9/32': { [AGGREGATE]: 'another' } })),
  ),
  fault(
    'entity-with-host-bits',
    'rfc9240/6.1.1.2/host-bits',
    'An IPv4 entity has bits set beyond its length',
    adding(() => ({ 'ipv4:192.0.2.9/30': { [AGGREGATE]: 'one' } })),
  ),
  fault(
    'entity-in-upper-case',
    'rfc9240/6.1.2.2/address-spelling',
    'A single IPv6 address is spelt in upper case',
    adding(() => ({ 'ipv6:2001:DB8::A': { [AGGREGATE]: 'one' } })),
  ),
  fault(
    'entity-of-no-pid',
    'rfc9240/6.2.2/pid-entities',
    'The full property map lists a PID that the network map lacks',
    adding((domain) => ({ [`${domain}:long-gone`]: { [PREFIX_COUNT]: 1 } })),
  ),
  fault(
    'values-in-a-list',
    'rfc9240/7.6/format',
    'An entity has a list in place of its properties',
    adding(() => ({ 'ipv4:192.0.2.9': ['one', 'another'] })),
  ),
  fault(
    'unannounced-entity-property',
    'rfc9240/7.6/announced',
    'The full property map has a property that it does not announce',
    adding(() => ({ 'ipv4:192.0.2.9': { '.priv:example-owner': 'us' } })),
  ),
  fault(
    'pid-with-foreign-property',
    'rfc9240/7.6/same-resource',
    'The PIDs of one network map have a property that another defines',
    {
      ...onEntry(
        FULL,
        ({ capabilities: { mappings }, uses }) =>
          uses[1] && mappings[`${uses[0]}.pid`].push(`${uses[1]}.priv:example-rank`),
      ),
      ...onEntities(FULL, (entities, _, { maps }) => {
        const [, other] = maps.keys();
        return mapValues(entities, (values) =>
          other && PREFIX_COUNT in values ? { ...values, [`${other}.priv:example-rank`]: 1 } : values,
        );
      }),
    },
  ),
  fault(
    'property-map-without-tags',
    'rfc9240/7.6/dependent-vtags',
    'The full property map lacks the tag of the network map that defines its PIDs',
    onTags(FULL, (tags) => tags.slice(1)),
  ),
  fault(
    'property-map-with-old-tags',
    'rfc9240/7.6/dependent-vtags',
    'The full property map names tags that the network maps never have',
    onTags(FULL, stale),
  ),
  fault(
    'pid-properties-without-tags',
    'rfc9240/7.6/property-vtags',
    'A full property map of addresses and their pids has no tags',
    addressesOnly((meta) => delete meta['dependent-vtags']),
  ),
  fault(
    'property-tags-reversed',
    'rfc9240/7.6/vtag-order',
    'The tags of the full property map are in the reverse order of "uses"',
    onTags(FULL, (tags) => tags.toReversed()),
  ),
  fault(
    'filter-tags-reversed',
    'rfc9240/7.6/vtag-order-elsewhere',
    'The tags of the filtered property map are in the reverse order of "uses"',
    onTags(FILTER, (tags) => tags.toReversed()),
  ),
  fault(
    'tags-of-asked-pids-only',
    'rfc9240/8.6/dependent-vtags',
    'For addresses, the filtered property map names only the network maps whose pid was asked for',
    onTags(FILTER, (tags, query) =>
      isNamed(query) && query.properties.length > 0 && query.entities?.every((id) => id.startsWith('ipv'))
        ? tags.filter((vtag) => query.properties.includes(`${vtag['resource-id']}.pid`))
        : tags,
    ),
  ),
  fault(
    'default-route-without-pid',
    'rfc9240/7.6/all-properties',
    'The full property map gives no pid to a /0',
    onEntities(FULL, (entities) => keepingValues(entities, (_name, _value, id) => !id.endsWith('/0'))),
  ),
  fault(
    'inner-prefixes-without-pid',
    'rfc9240/8.7/pid-values',
    'In the full property map, a /28 inherits the pid of the prefix around it',
    onEntities(FULL, (entities) => keepingValues(entities, (name, _, id) => !(isPid(name) && id.endsWith('/28')))),
  ),
];
