// The lists of capabilities in one domain of a property map, held against their advertisement.
import { type Expect, type Flaw, list, member, pointer, type RequirementId } from '../../../harness/index.ts';
import { type Domain, type Entity, type Entry, idOf, type PropertyMap } from '../../rfc9240/index.ts';
import type { AdvertisedObject, Advertisement } from './advertisement.ts';
import { isKnown, mandatoryOffers } from './capabilities.ts';
import { coverageOf, nameOfPlace } from './coverage.ts';
import { capabilitiesIn } from './entities.ts';
import type { Place } from './footprints.ts';

export const NAMED = 'rfc9241/6.2.2/footprint-capabilities';
const NO_GAPS = 'rfc9241/6.2.2/no-gaps';
const ADVERTISED = 'rfc9241/6.2.2/only-advertised';
export const LIST_RULES: RequirementId[] = [NAMED, NO_GAPS, ADVERTISED];

/** A property in one domain, and the type of the footprints that are entities of that domain. */
export interface Column {
  domain: Domain;
  property: string;
  footprintType?: string;
}

/** The entities that the footprints of an object name. */
export function entitiesOf({ places }: AdvertisedObject, column: Column, map: PropertyMap): [Entity, Place][] {
  return places.flatMap((place): [Entity, Place][] => {
    const fits = place.wellFormed && place.type === column.footprintType;
    const entity = fits ? map.parser.parse(`${column.domain.name}:${place.value}`) : undefined;
    return entity ? [[entity, place]] : [];
  });
}

export class ListComparison {
  private readonly offers = new Map<Entry, string[] | undefined>();

  constructor(
    private readonly map: PropertyMap,
    private readonly column: Column,
    private readonly advertisement: Advertisement,
    private readonly expect: Expect,
  ) {}

  /** An object with several footprints can be read in more than one way, so it demands nothing. */
  judge(): void {
    const listed = [...this.map.entries(this.column.domain.name)].filter((entry) => this.hasList(entry));
    for (const object of this.advertisement.objects) {
      if (!object.sound || !isKnown(object.capability) || object.form === 'several') continue;
      if (object.form === 'none') for (const entry of listed) this.expectIn(entry, object, NO_GAPS, 'everywhere');
      for (const [entity, place] of entitiesOf(object, this.column, this.map))
        this.judgeFootprint(entity, place, object);
    }
    if (this.advertisement.objects.every(({ sound }) => sound))
      for (const entry of listed) this.expectAdvertised(entry);
  }

  private judgeFootprint(entity: Entity, place: Place, object: AdvertisedObject): void {
    const { span, domain } = entity;
    const table = this.map.tableOf(domain);
    const names = (entry: Entry): boolean => this.names(entry);
    const where = `in ${nameOfPlace(place)}`;
    for (const inner of span ? table.inside(span) : []) if (names(inner)) this.expectIn(inner, object, NO_GAPS, where);
    const deciding = this.map.chainOf(entity).find(names);
    const isOwn = deciding !== undefined && deciding === this.map.entryOf(idOf(entity));
    // A server can leave out a block that smaller ones fill.
    if (span && !isOwn && table.fills(span, names)) return;
    // A key that we could not read may be this entity.
    if (!isOwn && this.map.strays.length > 0) return;
    if (deciding) {
      const isPlain = object.form === 'one' && this.hasList(deciding);
      this.expectIn(deciding, object, isPlain ? NAMED : NO_GAPS, where, idOf(entity));
    } else if (object.capability.values.length > 0) {
      const message = `${idOf(entity)} has no list, although ${mandatoryOffers(object.capability)[0]} is advertised there`;
      this.expect.rule(NO_GAPS).fail({ message, path: pointer(['property-map', idOf(entity)]) });
    }
  }

  /** `id` is that of an entity which has its list from `entry`. */
  private expectIn(entry: Entry, object: AdvertisedObject, rule: RequirementId, where: string, id = entry.key): void {
    const offers = this.offersOf(entry);
    if (!offers || object.capability.values.length === 0) return;
    const lacking = mandatoryOffers(object.capability).find((offer) => !offers.includes(offer));
    const owner = id === entry.key ? id : `${id} has the list of ${entry.key}, which`;
    this.expect.rule(rule).that(lacking === undefined, () => ({
      ...this.about(entry),
      message: `${owner} lacks ${lacking}, although it is advertised ${where}`,
      expected: `the capability at ${pointer(object.path)} of the advertisement`,
    }));
  }

  private expectAdvertised(entry: Entry): void {
    const known = capabilitiesIn(this.valueIn(entry))?.filter(isKnown);
    if (!known) return;
    const stranger = known.flatMap(mandatoryOffers).find((offer) => !coverageOf(this.advertisement).places.has(offer));
    this.expect.rule(ADVERTISED).that(stranger === undefined, () => ({
      ...this.about(entry),
      message: `${entry.key} has ${stranger}, which the advertisement has nowhere`,
      expected: 'only advertised capabilities',
    }));
  }

  private about(entry: Entry): Partial<Flaw> {
    const path = pointer(['property-map', entry.key, this.column.property]);
    return { actual: list(this.offersOf(entry) ?? []) || 'no capability', path };
  }

  private valueIn({ values }: Entry): unknown {
    return member(values, this.column.property);
  }

  /** Values that could not be read may name the property. */
  private names(entry: Entry): boolean {
    return entry.values === undefined || this.valueIn(entry) !== undefined;
  }

  private hasList(entry: Entry): boolean {
    return Array.isArray(this.valueIn(entry));
  }

  /** Undefined if they could not be read. */
  private offersOf(entry: Entry): string[] | undefined {
    if (!this.offers.has(entry)) {
      const value = this.valueIn(entry);
      this.offers.set(entry, value === null ? [] : capabilitiesIn(value)?.flatMap(mandatoryOffers));
    }
    return this.offers.get(entry);
  }
}
