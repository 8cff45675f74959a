// The whole of a property map, from which we take entities and with which we compare.
import type { Answer, JsonObject, Resource, Sources } from '../../../harness/index.ts';
import { Blocked, Denied, intact, Refused, Untested } from '../../../harness/index.ts';
import { mappingsOf, propertiesIn } from '../messages/mappings.ts';
import type { PropertyMapContent } from '../messages/property-map.ts';

export type PropertyResource = Resource<PropertyMapContent>;

export const EMPTY_ENTITIES = 'rfc9240/8.3/empty-entities';
export const EVERYTHING: JsonObject = { entities: [], properties: [] };

/** How a filtered map can be asked for all of it, or why it cannot. */
type Outcome = { input: JsonObject } | { error: Refused | Untested };

/** More entities than this are too many to fetch again after each change. */
const SMALL = 10_000;

const outcomes = new WeakMap<Resource, Promise<Outcome>>();
const smallInputs = new WeakMap<Resource, JsonObject>();

/** The request is tiny, so the usual advice for a 413, to raise a limit on bodies, would mislead. */
function reworded(error: Refused | Untested, { id }: Resource): Refused | Untested {
  if (!(error instanceof Denied) || error.status !== 413) return error;
  return Object.assign(new Denied(id, error.status), { message: `${id} finds its whole answer too large (413).` });
}

/** A fault in the empty list of properties must not keep us from the whole answer. */
async function findInput(resource: PropertyResource, { answers }: Pick<Sources, 'answers'>): Promise<Outcome> {
  let outcome: Outcome | undefined;
  for (const input of [EVERYTHING, { entities: [], properties: propertiesIn(mappingsOf(resource)) }]) {
    try {
      const { properties } = await answers.ask(resource, input);
      if (properties.size <= SMALL) smallInputs.set(resource, input);
      if (properties.hasValues()) return { input };
      if (!outcome || 'error' in outcome) outcome = { input };
    } catch (error) {
      if (!(error instanceof Refused || error instanceof Untested)) throw error;
      outcome ??= { error: reworded(error, resource) };
      if (error instanceof Untested) break;
    }
  }
  return outcome as Outcome;
}

/** The request for all of a filtered map. It throws `Refused` if the server does not serve that. */
export async function wholeInput(resource: PropertyResource, sources: Pick<Sources, 'answers'>): Promise<JsonObject> {
  const finding = outcomes.get(resource) ?? findInput(resource, sources);
  outcomes.set(resource, finding);
  const outcome = await finding;
  if ('error' in outcome) throw outcome.error;
  return outcome.input;
}

/** The request for all of it, if that has been served, and with few entities. */
export function smallWholeInput(resource: Resource): JsonObject | undefined {
  return smallInputs.get(resource);
}

/** The answer of a full map, or that of a filtered one to empty lists. `use` is the way of `ReferenceData` to take it. */
export async function wholeOf(
  resource: PropertyResource,
  sources: Pick<Sources, 'answers' | 'data'>,
  use: 'sample' | 'current' | 'tagged' = 'sample',
): Promise<Answer<PropertyMapContent>> {
  try {
    const input = resource.accepts ? await wholeInput(resource, sources) : undefined;
    return intact(await sources.data[use](resource, input));
  } catch (error) {
    throw error instanceof Refused ? new Blocked(EMPTY_ENTITIES, resource.id) : error;
  }
}
