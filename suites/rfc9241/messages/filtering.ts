// Our own filtering of an advertisement, and where an answer departs from it.
import { type Flaw, list, pointer, type RequirementId } from '../../../harness/index.ts';
import { type AdvertisedObject, type Advertisement, DATA, OBJECTS } from './advertisement.ts';
import { type Capability, isKnown, mandatoryOffers } from './capabilities.ts';
import { Coverage, coverageOf, type Pair, placesOf, wordsFor } from './coverage.ts';

export const ALL_MATCHES = 'rfc9241/5.6/all-matches';
export const ONLY_MATCHES = 'rfc9241/5.6/only-matches';
export const WHOLE_OBJECTS = 'rfc9241/5.6/whole-objects';
export const OMITS = 'rfc9241/5.3/omits-unoffered';
export const FILTER_RULES: RequirementId[] = [ALL_MATCHES, ONLY_MATCHES, WHOLE_OBJECTS, OMITS];

/** Whether a capability has the type of a request's entry, and all of its mandatory values. */
export function matches(capability: Capability, entry: Capability): boolean {
  return (
    isKnown(entry) && capability.type === entry.type && entry.values.every((value) => capability.values.includes(value))
  );
}

export function isOffered(entry: Capability, { objects }: Advertisement): boolean {
  return objects.some(({ capability }) => matches(capability, entry));
}

const identityOf = (object: AdvertisedObject): string => JSON.stringify([object.capability.offers, placesOf(object)]);

/** Whether one of these objects is malformed, and may be meant to have this type. */
function mayHide(objects: AdvertisedObject[], type: string): boolean {
  return objects.some(({ sound, capability }) => !sound && [type, ''].includes(capability.type));
}

/** One answer, held against the whole advertisement. */
export class FilterComparison {
  /** The rules that this request puts to the test. */
  readonly exercised = new Set<RequirementId>();
  readonly flaws: { rule: RequirementId; flaw: Flaw }[] = [];
  private readonly matching: AdvertisedObject[];
  private readonly matched: Coverage;
  private readonly malformed: AdvertisedObject[];
  private lacksMatch = false;

  constructor(
    private readonly whole: Advertisement,
    private readonly entries: Capability[],
    private readonly answer: Advertisement,
  ) {
    this.matching = whole.objects.filter(({ capability }) => this.entriesMatching(capability).length > 0);
    this.matched = new Coverage(this.matching);
    this.malformed = whole.objects.filter(({ sound }) => !sound);
    this.demandMatches();
    for (const object of answer.objects) if (object.sound) this.judgeReturned(object);
    if (whole.objects.some((object) => object.sound && !this.isJustified(object))) this.exercised.add(ONLY_MATCHES);
    if (entries.some((entry) => !isOffered(entry, whole))) this.exercised.add(OMITS);
  }

  private entriesMatching(capability: Capability): Capability[] {
    return this.entries.filter((entry) => matches(capability, entry));
  }

  /** An object with no footprints can be left out. */
  private demandMatches(): void {
    const usual = new Set(this.malformed.map(identityOf));
    const garbled = this.answer.objects.filter((object) => !object.sound && !usual.has(identityOf(object)));
    for (const object of this.matching) {
      if (object.sound && object.places.length > 0 && !mayHide(garbled, object.capability.type)) this.demand(object);
    }
  }

  private demand(object: AdvertisedObject): void {
    const { capability } = object;
    const asked = this.entriesMatching(capability).flatMap(mandatoryOffers);
    const others = capability.offers.filter((offer) => !asked.includes(offer));
    const returned = coverageOf(this.answer);
    const missing = returned.firstLacking(asked, placesOf(object));
    const cut = returned.firstLacking(others, placesOf(object));
    this.exercised.add(ALL_MATCHES);
    if (!missing && others.length > 0) this.exercised.add(WHOLE_OBJECTS);
    const lacks = (pair: Pair): Flaw => ({
      message: `the answer lacks ${wordsFor(pair)}, although the object with ${list(capability.offers)} matches`,
      expected: `the object at ${pointer(object.path)} of the whole advertisement`,
      path: pointer([DATA, OBJECTS]),
    });
    this.lacksMatch ||= missing !== undefined;
    if (missing) this.flaws.push({ rule: ALL_MATCHES, flaw: lacks(missing) });
    else if (cut) this.flaws.push({ rule: WHOLE_OBJECTS, flaw: lacks(cut) });
  }

  private judgeReturned(object: AdvertisedObject): void {
    const { capability } = object;
    const path = pointer(object.path);
    const isEcho =
      object.places.length === 0 &&
      this.entries.some(({ type }) => type === capability.type) &&
      !this.whole.objects.some((each) => matches(each.capability, capability)) &&
      (isKnown(capability) || !this.whole.objects.some((each) => each.capability.type === capability.type));
    const invented = coverageOf(this.whole).firstLacking(mandatoryOffers(capability), placesOf(object));
    const actual = list(capability.offers) || `${capability.type} with no value`;
    if ((isEcho || invented) && mayHide(this.malformed, capability.type)) return;
    if (isEcho) {
      const message = `the answer has ${actual} with no footprint, which the whole advertisement does not offer`;
      this.flaws.push({ rule: OMITS, flaw: { message, expected: 'no object for it', actual, path } });
    } else if (invented) {
      // A match that came with other footprints is already reported as missing.
      if (this.lacksMatch) return;
      const message = `the answer has ${wordsFor(invented)}, which the whole advertisement lacks`;
      this.flaws.push({ rule: ONLY_MATCHES, flaw: { message, expected: 'only what is advertised', actual, path } });
    } else if (!this.isJustified(object)) {
      const message = `the answer has an object with ${actual}, which matches no entry of the request`;
      const expected = 'only objects with the type and all the values of some entry';
      this.flaws.push({ rule: ONLY_MATCHES, flaw: { message, expected, actual, path } });
    }
  }

  /** It matches, is a piece of an object that does, or matches together with others on the same footprints. */
  private isJustified(object: AdvertisedObject): boolean {
    const { capability } = object;
    const ofItsType = this.entries.filter(({ type }) => type === capability.type);
    if (!isKnown(capability)) return ofItsType.length > 0;
    if (this.entriesMatching(capability).length > 0) return true;
    const offers = mandatoryOffers(capability);
    const partlyMet = ofItsType.map(mandatoryOffers).filter((asked) => asked.some((offer) => offers.includes(offer)));
    const isPiece = (place: string): boolean => offers.length > 0 && !this.matched.firstLacking(offers, [place]);
    const matchesTogether = (place: string): boolean =>
      partlyMet.some((asked) => !coverageOf(this.whole).firstLacking(asked, [place]));
    return placesOf(object).every((place) => isPiece(place) || matchesTogether(place));
  }
}
