import type { Blocked, Content, JsonObject } from '../../../harness/index.ts';
import { jsonDifference, member } from '../../../harness/index.ts';
import { BlockTable, type Entry, names } from './blocks.ts';
import type { Domain, Entity, EntityParser } from './entities.ts';
import type { PropertyType } from './extensions.ts';
import { splitName } from './names.ts';

export interface PropertyMapContent extends Content {
  properties: PropertyMap;
}

/** What a property map means: which value each entity has, by itself or by inheritance. */
export class PropertyMap {
  /** The domains of addresses, by name. */
  readonly tables = new Map<string, BlockTable>();
  /** The other domains by name, and their entities by canonical identifier. */
  readonly named = new Map<string, Map<string, Entry>>();
  /** The properties that occur in each domain. */
  readonly occurring = new Map<string, Set<string>>();
  /** The values under keys that are no entities. */
  readonly strays: JsonObject[] = [];
  /** Set if a part could not be read. */
  loss?: Blocked;
  /** How many keys it has. */
  size = 0;

  constructor(readonly parser: EntityParser) {}

  get domains(): Domain[] {
    return [...this.occurring.keys()].map((name) => this.parser.domain(name));
  }

  /** An empty one if the map has no such domain. */
  tableOf({ name, family = 'ipv4' }: Domain): BlockTable {
    return this.tables.get(name) ?? new BlockTable(family, []);
  }

  /** The entities of a domain as the answer lists them, or all of them. */
  *entries(domain?: string): Generator<Entry> {
    for (const name of domain === undefined ? this.occurring.keys() : [domain]) {
      yield* this.tables.get(name)?.blocks ?? this.named.get(name)?.values() ?? [];
    }
  }

  /** The entries from which an entity can have values: its own, and then those around it from the smallest. */
  chainOf({ domain, identifier, span }: Entity): Entry[] {
    if (span) return this.tableOf(domain).around(span);
    const entry = this.named.get(domain.name)?.get(identifier);
    return entry ? [entry] : [];
  }

  /** The entity's own entry, under any spelling of its ID. */
  entryOf(id: string): Entry | undefined {
    const entity = this.parser.parse(id);
    if (!entity?.span) return entity && this.chainOf(entity)[0];
    const [smallest] = this.tableOf(entity.domain).around(entity.span);
    return smallest?.length === entity.span.length ? smallest : undefined;
  }

  /** Own or inherited. Undefined for no value, which is what null means too. */
  valueOf(id: string, property: string): unknown {
    const entity = this.parser.parse(id);
    const entry = entity && this.chainOf(entity).find((each) => names(each, property));
    return member(entry?.values, property) ?? undefined;
  }

  typeOf(property: string): PropertyType | undefined {
    return this.parser.types.properties.get(splitName(property).type);
  }

  /** JSON that is equal for values of the same meaning, and undefined for no value. */
  meaningOf(property: string, value: unknown): unknown {
    if (value === null || value === undefined) return undefined;
    const meaning = this.typeOf(property)?.meaning;
    return meaning ? meaning(value) : value;
  }

  isSame(property: string, a: unknown, b: unknown): boolean {
    // Most values are equal as they stand, and a meaning can be costly to work out.
    if (a === b || !jsonDifference(a, b)) return true;
    return !jsonDifference(this.meaningOf(property, a), this.meaningOf(property, b));
  }

  /** Whether an entity, of any domain or of this one, has a value for a property that `counts` accepts. */
  hasValues(domain?: string, counts: (property: string) => boolean = () => true): boolean {
    for (const { values } of this.entries(domain)) {
      for (const property in values) if (values[property] !== null && counts(property)) return true;
    }
    return false;
  }

  /** Whether a key that we could not read may be the one that gives this value. */
  mayGive(property: string, value: unknown): boolean {
    return this.strays.some(
      (values) => Object.hasOwn(values, property) && this.isSame(property, values[property], value),
    );
  }
}
