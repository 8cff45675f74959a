import { type Fault, fault, spreadingTo } from '../../core/fault.ts';
import type { Query } from '../../core/queries.ts';
import type { Wrappers } from '../../core/seams.ts';
import { prefixOf, WIDTH } from '../../data/addresses.ts';
import { AltoError, invalidValue } from '../../data/protocol.ts';
import type { Snapshot } from '../../data/snapshot.ts';
import { type Loose, mapValues, onQuery, onReadError, refusing } from '../../edits/index.ts';
import {
  allEntities,
  askedOf,
  entityOf,
  FILTER,
  isNamed,
  keeping,
  keepingValues,
  mending,
  onEntities,
  onNamed,
} from '../edits/property-maps.ts';
import { inheritedBy } from '../services/filter.ts';
import { AGGREGATE, PREFIX_COUNT } from '../services/offer.ts';
import { canonicalId, type Entities } from '../services/source.ts';

const asked = ({ entities = [] }: Query): string[] => entities;
const hasRepeats = (list: string[] = []): boolean => new Set(list).size < list.length;
const isEmpty = (values: Loose): boolean => Object.keys(values).length === 0;

/** Gives each asked entity of the answer the values that `valuesOf` finds for it. */
function inheriting(valuesOf: (id: string, all: Entities, snapshot: Snapshot) => Loose): Wrappers {
  return onNamed((entities, query, snapshot) => {
    const isAsked = (id: string): boolean => asked(query).includes(id);
    return mapValues(entities, (values, id) =>
      isAsked(id) ? askedOf(valuesOf(id, allEntities(snapshot), snapshot), query) : values,
    );
  });
}

/** The listed blocks that hold an entity, from the smallest. */
function blocksAround(id: string, snapshot: Snapshot): string[] {
  const { domain, prefix } = entityOf(id, snapshot);
  if (!prefix) return [id];
  const lengths = Array.from({ length: prefix.length + 1 }, (_, shorter) => prefix.length - shorter);
  return lengths
    .map((length) => canonicalId(domain, prefixOf(prefix, length)))
    .filter((each) => each in allEntities(snapshot));
}

function onBadValue(field: string, change: (error: AltoError) => AltoError): Wrappers {
  return onReadError(FILTER, (error) => {
    const isInvalid = error.code === 'E_INVALID_FIELD_VALUE' && typeof error.details.value === 'string';
    return isInvalid && error.details.field === field && change(error);
  });
}

/** Leaves out the strings of a list that the server would refuse. */
function skipping(list: string, fallback: string[]): Wrappers {
  return mending((input, isValid) => {
    if (!Array.isArray(input[list]) || input[list].length === 0) return input;
    const kept = input[list].filter(
      (name: unknown) => typeof name !== 'string' || isValid({ entities: [], [list]: [name] }),
    );
    return { ...input, [list]: kept.length > 0 ? kept : fallback };
  });
}

export const filterFaults: Fault[] = [
  fault(
    'empty-entities-gives-nothing',
    'rfc9240/8.3/empty-entities',
    'An empty "entities" gets an empty property map',
    onEntities(FILTER, (entities, query) => (isNamed(query) ? entities : {})),
  ),
  fault(
    'empty-entities-gives-addresses',
    'rfc9240/8.3/empty-entities',
    'An empty "entities" gets the addresses, and no PIDs',
    onEntities(FILTER, (entities, query) => keeping(entities, (id) => isNamed(query) || id.startsWith('ipv'))),
  ),
  fault(
    'empty-properties-as-absent',
    'rfc9240/8.3/empty-properties',
    'An empty "properties" counts as an absent one',
    onQuery(FILTER, ({ properties }) => ({ keysOnly: properties.length === 0 })),
  ),
  fault(
    'refuses-repeated-entities',
    'rfc9240/8.3/repeated-entities',
    'An entity that stands twice is refused',
    refusing(FILTER, ({ entities }) => hasRepeats(entities) && invalidValue('entities', entities[0])),
  ),
  fault(
    'refuses-repeated-entity-properties',
    'rfc9240/8.3/repeated-properties',
    'An entity property that stands twice is refused',
    refusing(FILTER, ({ properties }) => hasRepeats(properties) && invalidValue('properties', properties[0])),
  ),
  fault(
    'values-without-properties',
    'rfc9240/8.3/no-properties',
    'With no "properties", all values come',
    onQuery(FILTER, () => ({ keysOnly: false })),
  ),
  fault(
    'nothing-without-properties',
    'rfc9240/8.3/no-properties',
    'With no "properties", named entities are not listed',
    onEntities(FILTER, (entities, query) => (query.keysOnly && isNamed(query) ? {} : entities)),
  ),
  fault(
    'lists-valueless-entities',
    'rfc9240/8.3/no-valueless',
    'With no "properties", every asked entity is listed',
    onEntities(FILTER, (entities, query) =>
      query.keysOnly ? { ...entities, ...Object.fromEntries(asked(query).map((id) => [id, {}])) } : entities,
    ),
  ),

  spreadingTo(
    ['rfc8895/6.6/no-stream', 'rfc8895/6.6/bad-input'],
    fault(
      'absent-entities-as-empty',
      'rfc9240/8.6/missing-entities',
      'A request with no "entities" gets all of them',
      mending((input) => ({ entities: [], ...input })),
    ),
  ),
  fault(
    'invalid-entity-as-syntax',
    'rfc9240/8.6/invalid-entity',
    'An invalid entity gets E_SYNTAX',
    onBadValue('entities', () => new AltoError('E_SYNTAX')),
  ),
  fault(
    'skips-invalid-entities',
    'rfc9240/8.6/invalid-entity',
    'Invalid entities are left out of the answer',
    skipping('entities', ['ipv4:192.0.2.1']),
  ),
  fault(
    'skips-invalid-properties',
    'rfc9240/8.6/invalid-property',
    'Properties that are not announced are left out of the answer',
    skipping('properties', [AGGREGATE]),
  ),
  fault(
    'entity-error-without-value',
    'rfc9240/8.6/error-value',
    'The error for an invalid entity has no "value"',
    onBadValue('entities', ({ code }) => new AltoError(code, { field: 'entities' })),
  ),
  fault(
    'pid-blamed-on-entities',
    'rfc9240/8.6/ambiguous-name',
    'The error for the property "pid" names the field "entities"',
    onBadValue('properties', (error) => (error.details.value === 'pid' ? invalidValue('entities', 'pid') : error)),
  ),
  fault(
    'refuses-valueless-entities',
    'rfc9240/8.6/valid-entity',
    'A request for the last IPv4 address, or for a /9, is refused',
    refusing(FILTER, (_, query) => {
      const culprit = asked(query).find((id) => id === 'ipv4:255.255.255.255' || id.endsWith('/9'));
      return culprit !== undefined && invalidValue('entities', culprit);
    }),
  ),

  fault(
    'ignores-asked-properties',
    'rfc9240/8.6/only-requested',
    'All properties come, whichever were asked for',
    onQuery(FILTER, () => ({ properties: [] })),
  ),
  fault(
    'ignores-asked-pids',
    'rfc9240/8.6/only-requested',
    'All PIDs come as entities, whichever were asked for',
    onNamed((entities, query, snapshot) =>
      asked(query).some((id) => !id.startsWith('ipv'))
        ? {
            ...mapValues(
              keeping(allEntities(snapshot), (id) => !id.startsWith('ipv')),
              (values) => askedOf(values, query),
            ),
            ...entities,
          }
        : entities,
    ),
  ),
  fault(
    'answers-with-enclosing-blocks',
    'rfc9240/8.6/no-wider-blocks',
    'For an address, the block that holds it comes too',
    onNamed((entities, query, snapshot) => {
      const addresses = asked(query).filter((id) => id.startsWith('ipv') && !id.includes('/'));
      const blocks = addresses.flatMap((id) => blocksAround(id, snapshot).slice(0, 1));
      const values = (id: string): Loose => askedOf(inheritedBy(entityOf(id, snapshot), allEntities(snapshot)), query);
      return { ...Object.fromEntries(blocks.map((id) => [id, values(id)])), ...entities };
    }),
  ),
  fault(
    'keeps-filled-blocks',
    'rfc9240/8.6/compact',
    'An asked block comes beside its two halves',
    onNamed((entities, query, snapshot) => {
      const halves = asked(query).flatMap((id) => {
        const { domain, prefix } = entityOf(id, snapshot);
        if (!prefix || prefix.length === WIDTH[prefix.type] || !(id in entities)) return [];
        const half = 1n << BigInt(WIDTH[prefix.type] - prefix.length - 1);
        return [0n, half].map((offset) =>
          canonicalId(domain, { ...prefix, bits: prefix.bits + offset, length: prefix.length + 1 }),
        );
      });
      const values = (id: string): Loose => askedOf(inheritedBy(entityOf(id, snapshot), allEntities(snapshot)), query);
      return { ...entities, ...Object.fromEntries(halves.map((id) => [id, values(id)])) };
    }),
  ),

  fault(
    'no-inheritance',
    'rfc9240/8.6/inherited-values',
    'An asked entity gets only values of its own',
    inheriting((id, all, snapshot) => ({
      ...keeping(inheritedBy(entityOf(id, snapshot), all), (_, value) => value === null),
      ...all[id],
    })),
  ),
  fault(
    'inherits-from-one-block',
    'rfc9240/8.6/inherited-values',
    'An asked entity gets the values of the smallest block around it, and none from further out',
    inheriting((id, all, snapshot) => all[blocksAround(id, snapshot)[0] ?? '']),
  ),
  fault(
    'leaves-out-inner-blocks',
    'rfc9240/8.6/covered-entities',
    'The pids of the blocks inside an asked one are left out',
    onNamed((entities, query) =>
      keeping(
        keepingValues(entities, (name, _, id) => name === AGGREGATE || asked(query).includes(id)),
        (_, values) => !isEmpty(values),
      ),
    ),
  ),
  fault(
    'inherits-through-null',
    'rfc9240/6.1.3/null-stops-inheritance',
    'An asked entity that is null gets the value of the block around it',
    inheriting((id, all, snapshot) => {
      const entity = entityOf(id, snapshot);
      return {
        ...inheritedBy(entity, all),
        ...inheritedBy(
          entity,
          keepingValues(all, (_, value) => value !== null),
        ),
      };
    }),
  ),
  fault(
    'leaves-out-inner-nulls',
    'rfc9240/6.1.3/null-stops-inheritance',
    'A null block inside an asked one is left out, so that it inherits a value',
    onNamed((entities, query) =>
      keepingValues(entities, (_, value, id) => value !== null || asked(query).includes(id) || !id.includes('/')),
    ),
  ),
  fault(
    'invents-entity-values',
    'rfc9240/8.6/omits-undefined',
    'An asked PID with no value gets 0',
    onNamed((entities, query) => {
      const invented = asked(query)
        .filter((id) => !id.startsWith('ipv'))
        .map((id) => [id, askedOf({ [PREFIX_COUNT]: 0 }, query)]);
      return { ...Object.fromEntries(invented), ...entities };
    }),
  ),
];
