// Persistent IDs against the property maps that they name.
import type { Answer, Context, Resource } from '../../../harness/index.ts';
import { Blocked, check, intact, list, NotExercised, pointer, show, Untested } from '../../../harness/index.ts';
import { eachAlone, ignoringRefusal } from '../../rfc7285/index.ts';
import { filteredPropertyMap, mappingsOf, type PropertyResource, propertyMap } from '../../rfc9240/index.ts';
import type { VectorContent } from '../messages/answer.ts';
import { announcedProperties, PERSISTENT_ID } from '../messages/capabilities.ts';
import { PERSISTENT_RULES, type PersistentId } from '../messages/elements.ts';
import { eachThat, requestWith } from './subjects.ts';

const UNTAGGED = 'rfc9275/7.2.6/names-untagged-maps';
const MOST_LOOKED_UP = 20;

const eachWithPersistentIds = eachThat(
  (resource) => announcedProperties(resource).includes(PERSISTENT_ID),
  `announces "${PERSISTENT_ID}"`,
);

/** The maps that the persistent IDs of an answer name. There is at least one. */
function definingMapsOf(
  { properties }: VectorContent,
  { id, site }: Resource,
  { observations }: Context,
): PropertyResource[] {
  if (properties.members instanceof Blocked) throw properties.members;
  const maps = [...new Set(properties.persistentIds.map(({ map }) => map))].flatMap((name) => {
    const map = site.find(name);
    return map?.as(propertyMap) ?? map?.as(filteredPropertyMap) ?? [];
  });
  if (maps.length > 0) return maps;
  throw (
    observations.failureAmong(PERSISTENT_RULES, [id]) ??
    site.partial ??
    new NotExercised(`No element of ${id} had a persistent ID.`)
  );
}

async function expectTagOf(
  map: PropertyResource,
  answer: Answer<VectorContent>,
  { expect, data, valid }: Context,
): Promise<void> {
  const { tags } = answer.properties;
  if (tags instanceof Blocked) throw tags;
  const named = tags.filter(({ resourceId }) => resourceId === map.id).map(({ tag }) => tag);
  const { ownTag } = await (map.accepts ? data.sample(map, await valid(map)) : data.tagged(map));
  const showsTag = ownTag !== undefined;
  // The tag of a filtered answer can be for that answer alone.
  const present = map.accepts ? undefined : ownTag;
  const path = '/meta/dependent-vtags';
  const isNamed = expect.of(answer, showsTag ? expect.id : UNTAGGED).that(named.length > 0, {
    message: `the property part has persistent IDs of ${show(map.id)}, and not its tag`,
    expected: `the tag of ${show(map.id)}`,
    actual: list(tags.map(({ resourceId }) => show(resourceId))),
    path,
  });
  if (showsTag) expect.rule(UNTAGGED).notOffered(`${map.id} shows a tag of its own.`);
  if (!isNamed) return;
  if (present === undefined) return expect.of(answer).pass();
  data.outOfStep ||= !named.includes(present);
  expect.of(answer).that(named.includes(present), {
    message: `the property part keeps naming the tag ${show(named[0])}, while ${show(map.id)} has ${show(present)}`,
    expected: show(present),
    actual: show(named[0]),
    path,
  });
}

async function expectListed(
  map: PropertyResource,
  ids: PersistentId[],
  answer: Answer,
  context: Context,
): Promise<void> {
  const { expect, data, answers } = context;
  const mappings = mappingsOf(map);
  const domains = ['.ane', `${map.id}.ane`].filter((domain) => mappings.has(domain));
  const spellings = (name: string): string[] => domains.map((domain) => `${domain}:${name}`);
  const path = pointer((ids[0] as PersistentId).path);
  if (mappings.size === 0) throw new Untested(`The entry of ${map.id} does not say which domains it has.`);
  if (domains.length === 0) {
    const message = `a persistent ID names ${show(map.id)}, which announces neither ".ane" nor "${map.id}.ane"`;
    return expect.of(answer).fail({ message, expected: 'one of them in "mappings"', path });
  }
  const entities = [...new Set(ids.flatMap(({ name }) => spellings(name)))];
  const properties = [...new Set(domains.flatMap((domain) => mappings.get(domain) ?? []))];
  // A map can refuse a name that it lacks.
  const held = map.accepts
    ? await answers.ask(map, { entities, properties }).catch(ignoringRefusal)
    : await data.current(map);
  if (!held) {
    const message = `${show(map.id)} refuses a request for the elements that persistent IDs name`;
    return expect.of(answer).fail({ message, expected: `an answer about ${show(entities, 200)}`, path });
  }
  const isListed = (name: string): boolean => spellings(name).some((id) => intact(held).properties.entryOf(id));
  const missing = ids.filter(({ name }) => !isListed(name));
  if (missing.length > 0 && held.loss) throw held.loss;
  expect.of(answer).none(missing, (id) => ({
    message: `${show(map.id)} lacks the persistent element ${show(id.name)}`,
    expected: `${show(spellings(id.name)[0])} in that map`,
    path: pointer(id.path),
  }));
}

export const persistentChecks = [
  check(
    'rfc9275/7.2.6/defining-tags',
    eachWithPersistentIds,
    {
      sends: 'A request for persistent IDs, and one to each property map that they name.',
      expects: 'The present tag of each such map in "dependent-vtags" of the property part.',
      also: [UNTAGGED, ...PERSISTENT_RULES],
    },
    async (resource, context) => {
      const answer = await context.answers.need(resource, await requestWith(PERSISTENT_ID, resource, context));
      for (const map of definingMapsOf(answer, resource, context))
        await eachAlone(context, () => expectTagOf(map, answer, context));
    },
  ),

  check(
    'rfc9275/6.4.2/listed-in-its-map',
    eachWithPersistentIds,
    {
      sends: `A request for persistent IDs, and then one to each map that they name, for up to ${MOST_LOOKED_UP} elements.`,
      expects: 'Each of those elements in its map.',
    },
    async (resource, context) => {
      const answer = await context.answers.need(resource, await requestWith(PERSISTENT_ID, resource, context));
      for (const map of definingMapsOf(answer, resource, context)) {
        const ids = answer.properties.persistentIds.filter((id) => id.map === map.id).slice(0, MOST_LOOKED_UP);
        await eachAlone(context, () => expectListed(map, ids, answer, context));
      }
    },
  ),
];
