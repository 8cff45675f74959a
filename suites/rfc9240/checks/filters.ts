import type { Answer, Context, JsonObject, RequirementId } from '../../../harness/index.ts';
import { Blocked, check, intact, Refused, show, stringsIn, Untested, unlessUntested } from '../../../harness/index.ts';
import { eachAlone, expectAlike, expectRepeatsIgnored, refusedWith } from '../../rfc7285/index.ts';
import { idOf } from '../messages/entities.ts';
import { mappingsOf, propertiesIn } from '../messages/mappings.ts';
import type { PropertyMapContent } from '../messages/property-map.ts';
import { DATA } from '../messages/read.ts';
import { judgeSelection, SELECTION_RULES } from '../messages/selection.ts';
import { PROPERTY_MAP_RULES, requestFor } from '../resources/property-map.ts';
import { parserFor } from '../resources/sample-entities.ts';
import { EMPTY_ENTITIES, type PropertyResource, wholeInput, wholeOf } from '../resources/whole.ts';
import { expectValuesInside } from './narrowing.ts';
import { INHERITED, judgeValues, VALUE_RULES } from './oracle.ts';
import { probesFor, unlistedEntities } from './probes.ts';
import { eachFilter } from './subjects.ts';

export const VALID_ENTITY = 'rfc9240/8.6/valid-entity';
export const FILTER_RULES: RequirementId[] = [...VALUE_RULES, ...SELECTION_RULES, VALID_ENTITY, ...PROPERTY_MAP_RULES];

const MOST_ASKED_ALONE = 8;
const MOST_PROPERTIES_ALONE = 4;

type Served = { input: JsonObject; answer: Answer<PropertyMapContent> };

async function ask(resource: PropertyResource, input: JsonObject, { answers }: Context): Promise<Served | Refused> {
  try {
    return { input, answer: intact(await answers.ask(resource, input)) };
  } catch (error) {
    if (error instanceof Refused) return error;
    throw error;
  }
}

/** After a refusal the entities are asked for one by one, which shows the culprit and hides no other fault. */
export async function servedOf(resource: PropertyResource, input: JsonObject, context: Context): Promise<Served[]> {
  const expect = context.expect.rule(VALID_ENTITY);
  const together = await ask(resource, input, context);
  if (!(together instanceof Refused)) {
    expect.of(together.answer).pass();
    return [together];
  }
  const entities = stringsIn(input.entities);
  const served: Served[] = [];
  let culprits = 0;
  for (const id of entities.length > 1 ? context.random.some(entities, MOST_ASKED_ALONE) : []) {
    const own = stringsIn(requestFor(resource, [id]).properties);
    const properties = own.filter((name) => stringsIn(input.properties).includes(name));
    if (properties.length === 0) continue;
    const alone = await ask(resource, { entities: [id], properties }, context);
    if (alone instanceof Refused) {
      expect.fail({ ...alone.flaw, message: `with ${show(id)} as the entity, ${alone.flaw.message}` });
      culprits++;
    } else served.push(alone);
  }
  if (culprits === 0) expect.fail(together.flaw);
  return served;
}

/** Sends a valid request with "properties", and judges what its answer lists and which values that gives. */
export async function judgeFilter(resource: PropertyResource, input: JsonObject, context: Context): Promise<void> {
  const { expect, data } = context;
  for (const { input: sent, answer } of await servedOf(resource, input, context)) {
    judgeSelection(answer.properties, sent, expect.of(answer));
    try {
      const whole = await wholeOf(resource, context, 'current');
      data.align(whole, answer);
      if (!whole.properties.hasValues()) {
        if (answer.properties.hasValues()) throw new Blocked(EMPTY_ENTITIES, resource.id);
        throw new Untested(`No entity of ${resource.id} that we found has a value.`);
      }
      judgeValues(whole.properties, answer.properties, sent, mappingsOf(resource), expect.of(answer));
    } catch (error) {
      context.clock.signal.throwIfAborted();
      if (!(error instanceof Untested)) throw error;
      for (const rule of VALUE_RULES) expect.rule(rule).untested(error.message);
    }
  }
}

/** Each property alone, for the entities whose domains have it. */
function singlePropertyRequests(resource: PropertyResource, entities: string[], { random }: Context): JsonObject[] {
  const [mappings, parser] = [mappingsOf(resource), parserFor(resource)];
  const all = propertiesIn(mappings);
  return (all.length > 1 ? random.some(all, MOST_PROPERTIES_ALONE) : [])
    .map((name) => ({
      entities: entities.filter((id) => mappings.get(parser.domainOf(id)?.name ?? '')?.includes(name)),
      properties: [name],
    }))
    .filter((input) => input.entities.length > 0);
}

/** Each domain in which named entities have values must have some in the whole answer. */
async function expectAllDomains(resource: PropertyResource, context: Context): Promise<void> {
  const { expect, data, valid } = context;
  const usual = await valid(resource);
  await wholeInput(resource, context).catch(refusedWith('with an empty "entities"'));
  const whole = await wholeOf(resource, context, 'current');
  const map = whole.properties;
  const input = await wholeInput(resource, context);
  judgeSelection(map, input, expect.of(whole));
  if (map.hasValues()) expect.of(whole).pass();
  else expect.untested(`No entity of ${resource.id} that we found has a value.`);
  const lacking = [...mappingsOf(resource).keys()].filter((domain) => !map.hasValues(domain));
  if (lacking.length === 0) return;
  const unlisted = (await unlistedEntities(resource, undefined, context)).map(idOf);
  const entities = [...new Set([...stringsIn(usual.entities), ...unlisted])];
  const isListable = (property: string): boolean => !map.typeOf(property)?.mayHoldEverywhere;
  for (const { answer } of entities.length > 0
    ? await servedOf(resource, requestFor(resource, entities), context)
    : []) {
    data.align(whole, answer);
    const domain = lacking.find((name) => answer.properties.hasValues(name, isListable));
    if (domain === undefined) continue;
    if (whole.loss) throw whole.loss;
    const [example] = answer.properties.entries(domain);
    return expect.of(whole).fail({
      message: `with an empty "entities", the answer has no value in the domain ${show(domain)}, although ${show(example?.key)} has some when it is asked for`,
      expected: 'every entity that has a value',
      actual: `${map.size} entities`,
      path: `/${DATA}`,
    });
  }
}

function ignoresRepeats(rule: RequirementId, list: string): ReturnType<typeof check> {
  const description = {
    sends: `A request with each element of "${list}" twice.`,
    expects: 'The same as with each once.',
  };
  return check(rule, eachFilter, description, async (resource, context) =>
    expectRepeatsIgnored(resource, await context.valid(resource), [list], context),
  );
}

export const filterChecks = [
  check(
    EMPTY_ENTITIES,
    eachFilter,
    {
      sends: 'A request with both lists empty. For a domain that then has no values, one for some of its entities.',
      expects: 'Values in the whole answer for each domain in which named entities have any.',
      also: [...SELECTION_RULES, VALID_ENTITY, ...PROPERTY_MAP_RULES],
    },
    expectAllDomains,
  ),

  check(
    'rfc9240/8.3/empty-properties',
    eachFilter,
    { sends: 'A request with all properties named, and one with an empty list.', expects: 'The same values.' },
    async (resource, context) => {
      const usual = await context.valid(resource);
      const plain =
        stringsIn(usual.properties).length > 0 ? usual : { ...usual, properties: propertiesIn(mappingsOf(resource)) };
      await expectAlike(
        resource,
        { plain, varied: { ...plain, properties: [] }, what: 'with an empty "properties"' },
        context,
      );
    },
  ),
  ignoresRepeats('rfc9240/8.3/repeated-entities', 'entities'),
  ignoresRepeats('rfc9240/8.3/repeated-properties', 'properties'),

  check(
    INHERITED,
    eachFilter,
    {
      sends:
        'Requests for listed entities, for the addresses at and beyond their edges, for their halves, parents and ' +
        'siblings, for entities with no values, and for each property alone. With no whole answer, for a few blocks and what lies in them.',
      expects: 'At each address, the value that follows from the whole answer, and nothing that was not asked for.',
      also: FILTER_RULES,
    },
    async (resource, context) => {
      const usual = await context.valid(resource);
      const inputs = [
        ...(await probesFor(resource, context)).map((entities) => requestFor(resource, entities)),
        ...singlePropertyRequests(resource, stringsIn(usual.entities), context),
      ];
      for (const input of [usual, ...inputs]) await eachAlone(context, () => judgeFilter(resource, input, context));
      const whole = await unlessUntested(() => wholeOf(resource, context));
      if (!whole?.properties.hasValues()) await expectValuesInside(resource, usual, context);
    },
  ),
];
