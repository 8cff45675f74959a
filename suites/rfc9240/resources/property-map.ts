import type { Guess, JsonObject, Kind, RequirementId, Resource, StringList } from '../../../harness/index.ts';
import { Blocked, isObject, member, Observations, probe, Recorder, stringsIn } from '../../../harness/index.ts';
import { anyNames, kind, optional, required, TAG_RULES } from '../../rfc7285/index.ts';
import { propertyMapComparison } from '../messages/compare.ts';
import { DOMAIN_CONTENT_RULES } from '../messages/domain-judge.ts';
import { mappingsOf, propertiesIn } from '../messages/mappings.ts';
import { definerOf } from '../messages/names.ts';
import type { PropertyMapContent } from '../messages/property-map.ts';
import { DATA, ENTITY_RULES, readEntities, readPropertyMap } from '../messages/read.ts';
import { givenEntities, parserFor, someEntities } from './sample-entities.ts';
import { EVERYTHING, type PropertyResource, smallWholeInput } from './whole.ts';

export const PROPERTY_MEDIA = {
  map: 'application/alto-propmap+json',
  params: 'application/alto-propmapparams+json',
};

export const PROPERTY_MAP_RULES: RequirementId[] = [...ENTITY_RULES, ...DOMAIN_CONTENT_RULES, ...TAG_RULES];

export function mappingsRuleOf({ accepts }: Resource): RequirementId {
  return accepts ? 'rfc9240/8.4/mappings' : 'rfc9240/7.4/mappings';
}

/** The IDs of the other resources that define these domains or properties, or any that the map announces. */
export function definersOf(resource: Resource, names?: string[]): string[] {
  const mappings = mappingsOf(resource);
  const all = names ?? [...mappings.keys(), ...propertiesIn(mappings)];
  return [...new Set(all.flatMap((name) => definerOf(name, resource) ?? []))];
}

/** The whole answer shows which domains and properties there are. */
const guessMappings: Guess = async (resource, client) => {
  const served = await probe(client, resource, resource.kind, resource.accepts ? EVERYTHING : undefined);
  if (!isObject(member(served?.message, DATA))) return;
  const reading = { recorder: new Recorder(new Observations(), resource.id), resource };
  const { occurring } = readEntities(served?.message as JsonObject, reading).properties;
  const found = [...occurring].filter(([, names]) => names.size > 0).map(([domain, names]) => [domain, [...names]]);
  if (found.length > 0) resource.guessed.mappings = Object.fromEntries(found);
};

const common = {
  mediaType: PROPERTY_MEDIA.map,
  dataMember: DATA,
  rules: PROPERTY_MAP_RULES,
  dependsOn: (resource) => [...new Set([...resource.uses, ...definersOf(resource)])],
  ...propertyMapComparison,
} satisfies Partial<Kind<PropertyMapContent>>;

const guesses = (resource: Resource): Guess[] => (propertiesIn(mappingsOf(resource)).length > 0 ? [] : [guessMappings]);

export const propertyMap = kind<PropertyMapContent>({
  ...common,
  name: 'property-map',
  read: (message, reading) => readPropertyMap(message, reading),
  entry: { capability: { name: 'mappings', rule: 'rfc9240/7.4/mappings' }, guesses },
});

/** Which entities are malformed depends on the domains, so section 8.6 has its own checks for them. */
const entityIds: StringList = { malformed: [] };

/** A request for the entities, with the properties of their domains. */
export function requestFor(resource: Resource, entities: string[]): JsonObject {
  const parser = parserFor(resource);
  const domains = entities.map((id) => parser.domainOf(id)?.name ?? '');
  return { entities, properties: propertiesIn(mappingsOf(resource), domains) };
}

export const filteredPropertyMap = kind<PropertyMapContent>({
  ...common,
  name: 'filtered-property-map',
  accepts: PROPERTY_MEDIA.params,
  ignoresInput: ['entities'],
  read: (message, reading) => readPropertyMap(message, reading),
  members: [
    { ...required('entities', entityIds), absenceRule: 'rfc9240/8.6/missing-entities' },
    optional('properties', anyNames),
  ],
  choices(resource) {
    if (propertiesIn(mappingsOf(resource)).length === 0) throw new Blocked(mappingsRuleOf(resource), resource.id);
    return [{}];
  },
  async requests(resource, sources) {
    const entities = await someEntities(resource as PropertyResource, sources);
    const lists = entities.length > 0 ? [entities, entities.slice(0, 2), entities.slice(0, 1)] : [];
    return [...lists.map((some) => requestFor(resource, some)), EVERYTHING];
  },
  generator: (resource, _sources, sample) => (fc) =>
    fc
      .shuffledSubarray(stringsIn(sample.entities), { minLength: Math.min(1, stringsIn(sample.entities).length) })
      .map((entities) => requestFor(resource, entities)),
  requestsAbout(resource, sample, { endpoints }) {
    const moving = givenEntities(resource, { entities: endpoints });
    const named = moving.length > 0 ? requestFor(resource, moving) : sample;
    // Under a trigger, any entity can be the one that changes.
    const whole = smallWholeInput(resource);
    return whole ? [whole, named] : [named];
  },
  troubleWithInput(input, resource) {
    const usable = givenEntities(resource, input).length;
    if (usable === 0)
      return 'is not used: we take only entities of the announced domains from it, as in {"entities":[…]}';
    return usable < stringsIn(input.entities).length
      ? 'has entities that we leave out, since they are not valid'
      : undefined;
  },
  entry: {
    capability: { name: 'mappings', rule: 'rfc9240/8.4/mappings' },
    plainRequests: () => [EVERYTHING],
    guesses,
  },
});
