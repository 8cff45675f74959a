import type { Answer, JsonObject, Kind, Recorder, Resource } from '../../../harness/index.ts';
import { isObject, member, misshapen } from '../../../harness/index.ts';
import type { SavedAnswer, SavedMessage, SavedSession } from '../../../harness/saved/index.ts';
import { checkAnswer, checkTags } from '../../../harness/saved/index.ts';
import { isIdentifier } from '../../rfc7285/index.ts';
import { judgeSavedTags } from '../../rfc7285/saved/index.ts';
import { isPlaceholder, judgePlaceholders } from '../checks/listing.ts';
import { mappingsOf, propertiesIn } from '../messages/mappings.ts';
import { splitName } from '../messages/names.ts';
import type { PropertyMapContent } from '../messages/property-map.ts';
import { DATA } from '../messages/read.ts';
import { judgeSelection } from '../messages/selection.ts';
import { filteredPropertyMap, propertyMap } from '../resources/property-map.ts';

export function fitsMappings(resource: Resource, { json }: SavedMessage): boolean {
  const data = member(json, DATA);
  if (!resource.is(propertyMap, filteredPropertyMap) || !isObject(data)) return true;
  const announced = new Set(propertiesIn(mappingsOf(resource)));
  return Object.values(data).every(
    (values) => !isObject(values) || Object.keys(values).every((name) => announced.has(name)),
  );
}

/** An answer with {} in place of each value is one to a request with no "properties". */
export function impliedListing(kind: Kind, { json }: SavedMessage): JsonObject | undefined {
  const data = member(json, DATA);
  if (kind !== filteredPropertyMap || !isObject(data)) return undefined;
  const values = Object.values(data).filter(isObject).flatMap(Object.values);
  return values.every(isPlaceholder) && values.some((value) => value !== null) ? { entities: [] } : undefined;
}

/** A run finds these by comparing them with the network map. */
function judgePidValues({ json }: SavedMessage, recorder: Recorder): void {
  const data = member(json, DATA);
  for (const [entity, values] of isObject(data) ? Object.entries(data) : []) {
    for (const [name, value] of isObject(values) ? Object.entries(values) : []) {
      if (splitName(name).type !== 'pid' || value === null || (typeof value === 'string' && isIdentifier(value)))
        continue;
      recorder.fail('rfc9240/8.7/pid-values', () => misshapen([DATA, entity, name], value, 'a PID name or null'));
    }
  }
}

export async function judgeAnswer(answer: SavedAnswer, session: SavedSession): Promise<void> {
  const { resource, input, message, exchange } = answer;
  const content = answer.content as Answer<PropertyMapContent>;
  if (!resource.is(propertyMap, filteredPropertyMap) || content.damage) return;
  if (input) judgeSelection(content.properties, input, session.recorderFor(message).rule('rfc9240/8.6/only-requested'));
  if (input && input.properties === undefined)
    judgePlaceholders(content.properties, session.recorderFor(message).rule('rfc9240/8.3/no-properties'));
  else if (input || !impliedListing(resource.kind, message)) judgePidValues(message, session.recorderFor(message));
  await judgeSavedTags(
    resource.accepts ? 'rfc9240/8.6/dependent-vtags' : 'rfc9240/7.6/dependent-vtags',
    answer,
    session,
  );
  // What follows takes the "mappings" of the very entry, and for a filter its request.
  if (resource.standIn || exchange.guessed || (resource.accepts && !input)) return;
  await checkTags(['rfc9240/7.6/dependent-vtags', 'rfc9240/8.6/dependent-vtags'], answer, session);
  if (message.isWhole && !resource.accepts)
    await checkAnswer(['rfc9240/8.7/pid-values', 'rfc9240/6.2.2/pid-entities'], answer, session);
}
