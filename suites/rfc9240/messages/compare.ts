// Compares property maps by meaning.
import type { Comparison, Difference, Family, Range } from '../../../harness/index.ts';
import {
  BITS,
  isObject,
  jsonDifference,
  member,
  prefixesBetween,
  shorten,
  show,
  sortedByKey,
} from '../../../harness/index.ts';
import { allAddresses, type Block, type BlockTable, type Entry, names, type Span, type Stretch } from './blocks.ts';
import { type Domain, type Entity, entityAt, idOf } from './entities.ts';
import type { PropertyMap, PropertyMapContent } from './property-map.ts';
import { DATA } from './read.ts';

/** Addresses for which one block of each table decides a property. */
export interface Overlay extends Range {
  expected?: Block;
  actual?: Block;
}

/** Cuts `range` wherever a block of either table begins or ceases to decide the property. */
export function* overlay(expected: BlockTable, actual: BlockTable, property: string, range: Range): Generator<Overlay> {
  const [left, right] = [expected.stretches(property, range), actual.stretches(property, range)];
  let a: Stretch | undefined = left.next().value;
  let b: Stretch | undefined = right.next().value;
  for (let first = range.first; a && b; ) {
    const { end }: Stretch = a.end < b.end ? a : b;
    yield { first, end, expected: a.block, actual: b.block };
    first = end;
    if (a.end === end) a = left.next().value;
    if (b.end === end) b = right.next().value;
  }
}

export function valueIn(entry: Entry | undefined, property: string): unknown {
  return member(entry?.values, property);
}

/** The largest block at the start of a range. */
export function leadingEntity(domain: Domain, { first, end }: Range): Entity {
  return entityAt(domain, prefixesBetween(domain.family as Family, first, end).next().value as Span);
}

const MOST_LINKS = 6;

/** The blocks from an entity outwards, up to the one that decides the property. */
export function chainText(map: PropertyMap, entity: Entity, property: string): string {
  const chain = map.chainOf(entity);
  const deciding = chain.findIndex((entry) => names(entry, property));
  const links = (deciding < 0 ? chain : chain.slice(0, deciding + 1)).map(({ key, values }) => {
    const value = member(values, property);
    return `${shorten(key, 80)} ${value === undefined ? 'does not name it' : `has ${show(value, 80)}`}`;
  });
  if (links.length > MOST_LINKS) links.splice(1, links.length - MOST_LINKS + 1, '…');
  return links.join(' → ') || (entity.span ? 'no block holds it' : 'it is not listed');
}

/** Whether two entries give a property the same meaning, for all that could be read of them. */
export function agree(maps: [PropertyMap, PropertyMap], property: string, expected?: Entry, actual?: Entry): boolean {
  if ((expected && !expected.values) || (actual && !actual.values)) return true;
  const wanted = valueIn(expected, property);
  const held = valueIn(actual, property);
  if (wanted === held || maps[0].isSame(property, wanted, held)) return true;
  return maps[0].mayGive(property, held) || maps[1].mayGive(property, wanted);
}

function differenceAt(maps: [PropertyMap, PropertyMap], entity: Entity, property: string): Difference {
  const [wanted, held] = maps.map((map) => map.chainOf(entity).find((entry) => names(entry, property)));
  // A null matters as such only where its loss lets a value be inherited. Otherwise it is simply no value.
  const inherits = entity.span && wanted && held && (held as Block).length < (wanted as Block).length;
  const expected = valueIn(wanted, property) ?? (inherits ? null : undefined);
  const actual = valueIn(held, property);
  const path = [DATA, idOf(entity), property];
  const byValue = !maps[0].typeOf(property)?.meaning && isObject(expected) && isObject(actual);
  const difference = (byValue && jsonDifference(expected, actual, path)) || { path, expected, actual };
  const [should, does] = maps.map((map) => chainText(map, entity, property));
  return entity.span
    ? { ...difference, detail: `differs: it should follow from [${should}], and follows from [${does}]` }
    : difference;
}

const union = <T>(a: Iterable<T> = [], b: Iterable<T> = []): Set<T> => new Set([...a, ...b]);

function firstDiffering(maps: [PropertyMap, PropertyMap], domain: Domain, property: string): Entity | undefined {
  if (domain.family) {
    const parts = overlay(maps[0].tableOf(domain), maps[1].tableOf(domain), property, allAddresses(domain.family));
    for (const part of parts)
      if (!agree(maps, property, part.expected, part.actual)) return leadingEntity(domain, part);
    return undefined;
  }
  const [expected, actual] = maps.map(({ named }) => named.get(domain.name));
  for (const identifier of union(expected?.keys(), actual?.keys())) {
    if (!agree(maps, property, expected?.get(identifier), actual?.get(identifier))) return { domain, identifier };
  }
  return undefined;
}

export function propertyDifference(expected: PropertyMap, actual: PropertyMap): Difference | undefined {
  if (expected === actual) return undefined;
  for (const name of union(expected.occurring.keys(), actual.occurring.keys())) {
    for (const property of union(expected.occurring.get(name), actual.occurring.get(name))) {
      const entity = firstDiffering([expected, actual], expected.parser.domain(name), property);
      if (entity) return differenceAt([expected, actual], entity, property);
    }
  }
  return undefined;
}

/** The same text for values of the same meaning, and none for no value. */
function meaningText(map: PropertyMap, property: string, entry: Entry | undefined): string | undefined {
  const meaning = map.meaningOf(property, valueIn(entry, property));
  if (typeof meaning !== 'object') return JSON.stringify(meaning);
  return JSON.stringify(meaning, (_key, value) =>
    isObject(value) ? Object.fromEntries(sortedByKey(Object.entries(value))) : value,
  );
}

/** Each place where the value of a property changes, or each entity that has one. */
function* changesOf(map: PropertyMap, domain: string, property: string): Generator<string[]> {
  let before: string | undefined;
  for (const { first, block } of map.tables.get(domain)?.stretches(property) ?? []) {
    const text = meaningText(map, property, block);
    if (text !== before) yield [domain, property, String(first), text ?? ''];
    before = text;
  }
  for (const [identifier, entry] of sortedByKey(map.named.get(domain) ?? [])) {
    const text = meaningText(map, property, entry);
    if (text !== undefined) yield [domain, property, identifier, text];
  }
}

export const propertyMapComparison: Comparison<PropertyMapContent> = {
  differs: (expected, actual) => propertyDifference(expected.properties, actual.properties),
  valueAt({ properties: map }, [, id, property]) {
    const entity = map.parser.parse(String(id));
    const { family } = entity?.domain ?? {};
    // A difference names a block in which the value does not change, so its first address stands for it.
    const place = entity?.span && family ? entityAt(entity.domain, { ...entity.span, length: BITS[family] }) : entity;
    const deciding = place && map.chainOf(place).find((entry) => names(entry, String(property)));
    return String(meaningText(map, String(property), deciding));
  },
  *canonical({ properties: map }) {
    for (const [domain, properties] of sortedByKey(map.occurring)) {
      for (const property of [...properties].sort()) yield* changesOf(map, domain, property);
    }
  },
  isEmpty: ({ properties }) => !properties.hasValues(),
  doubt({ properties: map }, [key], cause) {
    const entry = map.entryOf(key);
    if (entry) entry.values = undefined;
    map.loss ??= cause;
  },
};
