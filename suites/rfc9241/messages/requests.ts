import { isObject, type JsonObject, member, Observations, Recorder } from '../../../harness/index.ts';
import { type Advertisement, CAPABILITIES } from './advertisement.ts';
import { type Capability, capabilityJson, capabilityOf, isKnown, readCapability } from './capabilities.ts';

const MOST_ASKABLE = 100;
const MOST_VALUES = 20;

export function requestFor(entries: Capability[]): JsonObject {
  return { [CAPABILITIES]: entries.map((entry) => capabilityJson(entry)) };
}

export const EVERYTHING = requestFor([]);

/** The entries of a request of our own, which can come from a stored case. */
export function entriesIn(input: JsonObject): Capability[] {
  const rule = 'rfc9241/5.6/invalid-capability';
  const unheard = new Recorder(new Observations(), '');
  return [member(input, CAPABILITIES)]
    .flat()
    .filter(isObject)
    .map((json) => readCapability(json, [], { members: rule, value: rule }, unheard));
}

/** The distinct capabilities that we can ask for: first those that have to come, and of them those with most values. */
export function askableIn({ objects }: Advertisement): Capability[] {
  const usable = objects.filter(
    ({ capability, sound }) => sound && isKnown(capability) && capability.values.length > 0,
  );
  const ranked = usable.toSorted(
    (a, b) =>
      Math.sign(b.places.length) - Math.sign(a.places.length) ||
      b.capability.values.length - a.capability.values.length,
  );
  const askable = ranked.map(({ capability: { type, values } }) => capabilityOf(type, values.slice(0, MOST_VALUES)));
  const distinct = new Map(askable.map((each) => [JSON.stringify([each.type, each.values.toSorted()]), each]));
  return [...distinct.values()].slice(0, MOST_ASKABLE);
}
