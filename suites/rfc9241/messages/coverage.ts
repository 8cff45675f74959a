// What an advertisement means: pairs of one capability value and one footprint value.
import { type Comparison, type Difference, sortedByKey } from '../../../harness/index.ts';
import { type AdvertisedObject, type Advertisement, DATA } from './advertisement.ts';
import type { Place } from './footprints.ts';

export const EVERYWHERE = 'everywhere';

export const nameOfPlace = ({ type, value }: Pick<Place, 'type' | 'value'>): string => `${type} ${value}`;

export function placesOf({ places }: AdvertisedObject): string[] {
  return places.length > 0 ? places.map(nameOfPlace) : [EVERYWHERE];
}

export type Pair = [offer: string, place: string];

export function wordsFor([offer, place]: Pair): string {
  return place === EVERYWHERE ? `${offer} with no footprint` : `${offer} in ${place}`;
}

/** The places in which each capability value is offered, however the objects are split, merged or repeated. */
export class Coverage {
  readonly places = new Map<string, Set<string>>();

  constructor(objects: AdvertisedObject[]) {
    for (const object of objects) {
      const names = placesOf(object);
      for (const offer of object.capability.offers) {
        const places = this.places.get(offer) ?? new Set();
        for (const name of names) places.add(name);
        this.places.set(offer, places);
      }
    }
  }

  has(offer: string, place: string): boolean {
    return this.places.get(offer)?.has(place) ?? false;
  }

  /** The first pair of these offers and places that it does not have. */
  firstLacking(offers: string[], places: Iterable<string>): Pair | undefined {
    for (const offer of offers) for (const place of places) if (!this.has(offer, place)) return [offer, place];
    return undefined;
  }

  firstBeyond(other: Coverage): Pair | undefined {
    for (const [offer, places] of this.places) {
      const pair = other.firstLacking([offer], places);
      if (pair) return pair;
    }
    return undefined;
  }
}

const coverages = new WeakMap<AdvertisedObject[], Coverage>();

export function coverageOf({ objects }: Advertisement): Coverage {
  const coverage = coverages.get(objects) ?? new Coverage(objects);
  coverages.set(objects, coverage);
  return coverage;
}

function differs(expected: Advertisement, actual: Advertisement): Difference | undefined {
  const missing = coverageOf(expected).firstBeyond(coverageOf(actual));
  if (missing) return { path: [DATA, ...missing], expected: wordsFor(missing), actual: undefined };
  const extra = coverageOf(actual).firstBeyond(coverageOf(expected));
  return extra && { path: [DATA, ...extra], expected: undefined, actual: wordsFor(extra) };
}

export const advertisementComparison: Comparison<Advertisement> = {
  differs,
  valueAt: (content, [, offer, place]) => String(coverageOf(content).has(String(offer), String(place))),
  canonical: (content) => sortedByKey(coverageOf(content).places).map(([offer, places]) => [offer, [...places].sort()]),
  isEmpty: (content) => coverageOf(content).places.size === 0,
  doubt(content, [, index], cause) {
    const object = content.objects[Number(index)];
    if (object) object.sound = false;
    else content.damage ??= cause;
  },
};
