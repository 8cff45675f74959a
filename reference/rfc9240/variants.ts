import type { RuleId } from '../core/fault.ts';
import { Refusal, reply } from '../core/messages.ts';
import type { Wrappers } from '../core/seams.ts';
import { through } from '../core/through.ts';
import { changeVariant, type Variant, variant, waiving } from '../core/variant.ts';
import { Version } from '../core/versions.ts';
import { formatAddress, ipv6Groups, type Prefix, WIDTH } from '../data/addresses.ts';
import { AltoError, invalidValue, MEDIA } from '../data/protocol.ts';
import { hashOf, type Snapshot } from '../data/snapshot.ts';
import {
  type Loose,
  mapKeys,
  mapValues,
  onAnswer,
  onEntry,
  onReadError,
  refusing,
  withdrawing,
} from '../edits/index.ts';
import {
  allEntities,
  announcing,
  askedOf,
  BOTH,
  entityOf,
  FILTER,
  FULL,
  isNamed,
  keeping,
  keepingValues,
  losingNulls,
  nullsComeAndGo,
  onEntities,
  onNamed,
  onTags,
} from './edits/property-maps.ts';
import { inheritedBy } from './services/filter.ts';
import { AGGREGATE, PREFIX_COUNT } from './services/offer.ts';
import { PARAMS } from './services/property-maps.ts';
import { canonicalId } from './services/source.ts';

const VALUES: RuleId[] = [
  'rfc9240/8.6/inherited-values',
  'rfc9240/8.6/covered-entities',
  'rfc9240/8.6/omits-undefined',
];
const PIDS: RuleId[] = ['rfc9240/8.7/pid-values', 'rfc9240/7.6/all-properties'];
const NULL = 'rfc9240/6.1.3/null-stops-inheritance';
const LISTING = 'rfc9240/8.3/no-properties';
const COPIES: RuleId[] = ['rfc8895/6.7.2/copy-current'];

/** Blocks that do not overlap, each with all of its values, for the same addresses. */
function flattened(entities: Loose, snapshot: Snapshot): Loose {
  const parsed = Object.keys(entities).map((id) => entityOf(id, snapshot));
  const blocks = parsed.flatMap(({ prefix }) => prefix ?? []);
  const isInside = (inner: Prefix, outer: Prefix): boolean => {
    const shift = BigInt(WIDTH[outer.type] - outer.length);
    return inner.type === outer.type && inner.length > outer.length && inner.bits >> shift === outer.bits >> shift;
  };
  const cut = (prefix: Prefix): Prefix[] => {
    if (!blocks.some((inner) => isInside(inner, prefix))) return [prefix];
    const half = 1n << BigInt(WIDTH[prefix.type] - prefix.length - 1);
    return [0n, half].flatMap((offset) => cut({ ...prefix, bits: prefix.bits + offset, length: prefix.length + 1 }));
  };
  const pieces = blocks.filter((prefix) => !blocks.some((outer) => isInside(prefix, outer))).flatMap(cut);
  const ids = [
    ...parsed.filter(({ prefix }) => !prefix).map(({ id }) => id),
    ...pieces.map((each) => canonicalId(each.type, each)),
  ];
  return Object.fromEntries(ids.map((id) => [id, inheritedBy(entityOf(id, snapshot), entities)]));
}

function respelt(id: string, snapshot: Snapshot): string {
  const { domain, prefix } = entityOf(id, snapshot);
  if (!prefix) return id;
  if (prefix.type === 'ipv4') return `${domain}:${formatAddress(prefix)}/${prefix.length}`;
  const withHostBit = prefix.length < WIDTH.ipv6 ? prefix.bits + 1n : prefix.bits;
  return `${domain}:${ipv6Groups(withHostBit).join(':').toUpperCase()}/${prefix.length}`;
}

const onListing = (change: (id: string) => unknown): Wrappers =>
  onEntities(FILTER, (entities, { keysOnly }) => (keysOnly ? mapValues(entities, (_, id) => change(id)) : entities));

/** Racks inherit from their row, in a way that only the server knows. */
const privateDomain: Wrappers = {
  ...onEntry(BOTH, ({ capabilities }) => {
    capabilities.mappings['priv:rack'] = ['.priv:example:power', 'priv:example-cooling'];
  }),
  read(next, resource, input: Loose, client) {
    const isRack = (id: unknown): boolean => resource.kind === FILTER && String(id).startsWith('priv:rack:');
    if (resource.kind !== FILTER || !Array.isArray(input?.entities)) return next(resource, input, client);
    const isOwn = (name: unknown): boolean => name !== '.priv:example:power' && name !== 'priv:example-cooling';
    const properties = Array.isArray(input.properties) ? input.properties.filter(isOwn) : input.properties;
    const rest = {
      ...input,
      entities: input.entities.filter((id: unknown) => !isRack(id)),
      ...(properties && { properties }),
    };
    const query = next(resource, rest, client);
    return {
      ...query,
      entities: [...(query.entities ?? []), ...input.entities.filter(isRack)],
      properties: input.properties ?? [],
    };
  },
  ...onEntities(BOTH, (entities, query) => {
    const row = { '.priv:example:power': { volts: 230, feeds: ['a', null] } };
    const racks = {
      'priv:rack:row:1': row,
      'priv:rack:row:1.2': { ...(isNamed(query) && row), 'priv:example-cooling': false },
    };
    const asked = keeping(racks, (id) => !isNamed(query) || (query.entities ?? []).some((each) => id.startsWith(each)));
    return { ...entities, ...mapValues(asked, (values) => (query.keysOnly ? {} : askedOf(values, query))) };
  }),
};

export const propertyVariants: Variant[] = [
  waiving(
    ['rfc9240/7.6/format', 'rfc9240/8.6/inherited-values'],
    variant(
      'no-property-maps',
      'rfc7285/11.4.1.4/pid-for-every-map',
      'No property map is offered',
      withdrawing(({ service }) => service.type === MEDIA.propertyMap),
    ),
  ),
  variant(
    'pid-by-property-map',
    ['rfc7285/11.4.1.4/pid-for-every-map', ...PIDS],
    'Only property maps look up the pid of an address',
    withdrawing('properties'),
  ),
  variant(
    'flat-property-maps',
    [...VALUES, ...PIDS, 'rfc9240/8.6/compact'],
    'Blocks are cut up so that none lies inside another, except in the whole answer of the filter',
    {
      answer: (next, resource, query, snapshot) => {
        const message = next(resource, query, snapshot);
        const isFlat = resource.kind === FULL || (resource.kind === FILTER && isNamed(query));
        return isFlat ? { ...message, 'property-map': flattened(message['property-map'], snapshot) } : message;
      },
    },
  ),
  variant(
    'repeats-inherited-values',
    [...VALUES, ...PIDS, NULL],
    'Each listed block repeats the values that it inherits',
    onEntities(FULL, (entities, _, snapshot) =>
      mapValues(entities, (_values, id) => inheritedBy(entityOf(id, snapshot), entities)),
    ),
  ),
  variant(
    'other-entity-spellings',
    [...VALUES, ...PIDS, LISTING, 'rfc9240/6.1.1.2/aliases', 'rfc9240/8.6/only-requested'],
    'Addresses come as full-length prefixes, and IPv6 prefixes in upper case, in full and with a host bit',
    onEntities(BOTH, (entities, _, snapshot) => mapKeys(entities, (id) => respelt(id, snapshot))),
  ),
  variant(
    'null-for-no-value',
    [...VALUES, NULL],
    'An asked entity has null for each asked property of which it has no value',
    onNamed((entities, query, snapshot) => {
      const padded = (query.entities ?? [])
        .filter((id) => id in entities || !id.includes('/'))
        .map((id) => {
          const property = id.startsWith('ipv') ? AGGREGATE : PREFIX_COUNT;
          return [
            id,
            {
              ...askedOf({ [property]: null }, query),
              ...askedOf(inheritedBy(entityOf(id, snapshot), allEntities(snapshot)), query),
            },
          ];
        });
      return { ...entities, ...Object.fromEntries(padded) };
    }),
  ),
  variant(
    'null-only-for-itself',
    [...VALUES, NULL],
    'What lies inside a null block inherits from the next block around it',
    onNamed((entities, query, snapshot) => {
      const all = allEntities(snapshot);
      const valued = keepingValues(all, (_, value) => value !== null);
      const isInner = (id: string): boolean => !(id in all) && (query.entities ?? []).includes(id);
      return mapValues(entities, (values, id) =>
        isInner(id) ? { ...values, ...askedOf(inheritedBy(entityOf(id, snapshot), valued), query) } : values,
      );
    }),
  ),
  variant(
    'braces-as-text',
    LISTING,
    'With no "properties", each entity has the string "{}"',
    onListing(() => '{}'),
  ),
  variant(
    'braces-for-each-property',
    LISTING,
    'With no "properties", a property of each entity has the string "{}"',
    onListing((id) => ({ [id.startsWith('ipv') ? AGGREGATE : PREFIX_COUNT]: '{}' })),
  ),
  variant(
    'lists-only-own-entities',
    LISTING,
    'With no "properties", an entity that only inherits is not listed',
    onEntities(FILTER, (entities, { keysOnly }, snapshot) =>
      keeping(entities, (id) => !keysOnly || id in allEntities(snapshot)),
    ),
  ),
  waiving(
    [...VALUES, 'rfc9240/8.3/empty-entities'],
    variant(
      'whole-answer-too-large',
      ['rfc9240/8.6/only-requested', 'rfc9240/8.6/invalid-entity', 'rfc9240/8.3/empty-properties', ...PIDS],
      'An empty "entities" gets 413',
      refusing(
        ({ service }) => service.accepts === PARAMS,
        (_, query) => !isNamed(query) && new Refusal(reply(413)),
      ),
    ),
  ),
  variant(
    'tags-that-are-needed',
    ['rfc9240/8.6/dependent-vtags', 'rfc9240/7.6/dependent-vtags'],
    'For PIDs alone the filtered property map names only their network map, and otherwise one resource more',
    onTags(BOTH, (tags, query) =>
      isNamed(query) && !query.entities?.some((id) => id.startsWith('ipv'))
        ? tags.slice(0, 1)
        : [{ 'resource-id': 'inventory', tag: '7' }, ...tags],
    ),
  ),
  variant(
    'tagged-property-maps',
    ['rfc9240/7.6/dependent-vtags', 'rfc9240/7.6/format'],
    'The full property map has a tag of its own',
    onAnswer(FULL, (message) => {
      message.meta.vtag = { 'resource-id': 'entity-properties', tag: hashOf(message) };
    }),
  ),
  variant(
    'coarser-full-map',
    [...VALUES, 'rfc9240/7.6/announced'],
    'The full property map has other values for a self-defined property than the filtered one, and announces more than it has',
    {
      ...announcing(({ mapId }) => ({ asn: ['.priv:example-owner'], [`${mapId}.ipv4`]: ['.priv:example-owner'] })),
      ...onEntities(FULL, (entities) =>
        keepingValues(entities, (property, _, id) => property !== AGGREGATE || id.endsWith('/8')),
      ),
    },
  ),
  variant(
    'private-entity-domain',
    [...VALUES, 'rfc9240/5.1.3/entity-id', 'rfc9240/8.6/only-requested', LISTING],
    'A private domain has colons in its identifiers, values of any type and a hierarchy of its own',
    privateDomain,
  ),
  variant(
    'refuses-unknown-pid-entities',
    ['rfc9240/8.6/valid-entity', LISTING],
    'A PID that the network map lacks is refused as an entity',
    (core) =>
      refusing(FILTER, (_, { entities = [] }) => {
        const [{ id, pids } = { id: '', pids: {} }] = core.snapshot.maps.values();
        const unknown = entities.find(
          (each) => each.startsWith(`${id}.pid:`) && !Object.hasOwn(pids, each.slice(id.length + 5)),
        );
        return unknown !== undefined && invalidValue('entities', unknown);
      }),
  ),
  variant(
    'entity-errors-in-words',
    ['rfc9240/8.6/error-value', 'rfc9240/8.6/invalid-entity'],
    'The "value" of the error for an invalid entity is a sentence that contains it',
    onReadError(
      FILTER,
      ({ code, details }) =>
        typeof details.value === 'string' &&
        new AltoError(code, { ...details, value: `cannot use ${details.value} here` }),
    ),
  ),
  through(
    FULL,
    changeVariant(
      'merge-patch-loses-idle-null',
      COPIES,
      'A merge patch removes a property that should be null, where nothing could be inherited',
      {
        ...nullsComeAndGo({ stopping: false }),
        ...losingNulls,
      },
    ),
  ),
  through(
    FULL,
    changeVariant(
      'stopping-null-kept',
      [...COPIES, 'rfc8895/6.3/null-values'],
      'After every other change a block is null inside one with a value, and no merge patch carries that',
      nullsComeAndGo({ stopping: true }),
    ),
  ),
  through(
    BOTH,
    changeVariant(
      'streams-spell-entities-otherwise',
      [...COPIES, 'rfc8895/6.4/full-replacement'],
      'Direct answers spell their entities otherwise than streams do',
      {
        fetch(next, resource, query, snapshot) {
          const version = next(resource, query, snapshot);
          if (!BOTH.includes(resource.kind)) return version;
          const entities = mapKeys(version.message['property-map'], (id) => respelt(id, snapshot));
          return new Version(resource, { ...version.message, 'property-map': entities }, snapshot);
        },
      },
    ),
  ),
];
