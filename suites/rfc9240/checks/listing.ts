// Requests with no "properties", which ask only which entities there are.
import type { Answer, Context, Expect } from '../../../harness/index.ts';
import { check, intact, isObject, pointer, show, stringsIn, unlessUntested } from '../../../harness/index.ts';
import { eachAlone, refusedWith } from '../../rfc7285/index.ts';
import type { Entry } from '../messages/blocks.ts';
import { type Entity, idOf } from '../messages/entities.ts';
import { mappingsOf } from '../messages/mappings.ts';
import type { PropertyMap, PropertyMapContent } from '../messages/property-map.ts';
import { DATA } from '../messages/read.ts';
import { askedIn, judgeSelection } from '../messages/selection.ts';
import { domainsOf, listedIn } from '../resources/sample-entities.ts';
import { type PropertyResource, wholeOf } from '../resources/whole.ts';
import { canAsk, unlistedEntities } from './probes.ts';
import { eachFilter } from './subjects.ts';

const NO_VALUELESS = 'rfc9240/8.3/no-valueless';
/** Above this many entities, asking for all of them once more costs too much. */
const LARGE = 50_000;

export const isPlaceholder = (value: unknown): boolean =>
  value === null || value === '{}' || (isObject(value) && Object.keys(value).length === 0);
const hasOwnValue = (entry?: Entry): boolean => Object.values(entry?.values ?? {}).some((value) => value !== null);

export function judgePlaceholders(map: PropertyMap, expect: Expect): void {
  for (const { key, values = {} } of map.entries()) {
    expect.that(
      Object.values(values).every(isPlaceholder),
      () => ({
        message: `with no "properties", ${show(key)} comes with values`,
        expected: '{}',
        actual: show(values),
        path: pointer([DATA, key]),
      }),
      'values',
    );
  }
}

async function askFor(
  resource: PropertyResource,
  entities: string[],
  context: Context,
): Promise<Answer<PropertyMapContent>> {
  const answer = intact(await context.answers.ask(resource, { entities }).catch(refusedWith('with no "properties"')));
  judgePlaceholders(answer.properties, context.expect.of(answer));
  judgeSelection(answer.properties, { entities }, context.expect.of(answer));
  return answer;
}

function expectListed(entity: Entity, answer: Answer<PropertyMapContent>, expect: Expect): void {
  const { domain, span } = entity;
  const map = answer.properties;
  const isListed = span ? map.tableOf(domain).covers(span) : map.chainOf(entity).length > 0;
  if (!isListed && answer.loss) throw answer.loss;
  expect.of(answer).that(
    isListed,
    () => ({
      message: `with no "properties", ${show(idOf(entity))} is not listed, although it has values`,
      expected: `${show(idOf(entity))}: {}`,
      actual: 'nothing',
      path: pointer([DATA, idOf(entity)]),
    }),
    'missing',
  );
}

/** Gives the entities with values of their own: in a domain of addresses, as far as the server's own list shows them. */
async function judgeFullList(
  resource: PropertyResource,
  whole: Answer<PropertyMapContent>,
  context: Context,
): Promise<Entity[]> {
  const { expect, data, random } = context;
  const all = await askFor(resource, [], context);
  data.align(whole, all);
  if (all.properties.size === 0) {
    const message = 'with an empty "entities" and no "properties", nothing is listed, although entities have values';
    expect
      .of(all)
      .fail({ message, expected: 'each entity that has a value', actual: '{}', path: `/${DATA}` }, 'missing');
    return [];
  }
  return domainsOf(resource).flatMap((domain) => {
    const candidates = listedIn(domain.family ? all.properties : whole.properties, domain, random, 50);
    const valued = candidates.filter((entity) => hasOwnValue(whole.properties.entryOf(idOf(entity))));
    if (!domain.family) for (const entity of valued) expectListed(entity, all, expect);
    return random.some(
      valued.filter((entity) => canAsk(whole.properties, entity)),
      3,
    );
  });
}

/** Whether the whole answer says nothing at all about any part of the entity. */
function isValueless(resource: PropertyResource, whole: PropertyMap, entity: Entity): boolean {
  const { domain, span } = entity;
  const mayHold = mappingsOf(resource)
    .get(domain.name)
    ?.some((name) => whole.typeOf(name)?.mayHoldEverywhere);
  if (mayHold || whole.loss || !whole.hasValues(domain.name) || !(span || domain.known)) return false;
  const related = [...whole.chainOf(entity), ...(span ? whole.tableOf(domain).inside(span) : [])];
  return related.every(({ values }) => values && Object.keys(values).length === 0);
}

export const listingChecks = [
  check(
    'rfc9240/8.3/no-properties',
    eachFilter,
    {
      sends: 'With no "properties": a request for all entities, and one for some with values and some without.',
      expects: 'The entities that have values, each with {}.',
      also: [NO_VALUELESS, 'rfc9240/8.6/only-requested'],
    },
    async (resource, context) => {
      const { expect, data, valid } = context;
      const usual = stringsIn((await valid(resource)).entities);
      const whole = await unlessUntested(() => wholeOf(resource, context, 'current'));
      const valued: Entity[] = [];
      if (whole && whole.properties.size > LARGE) expect.note('The map is large, so we asked only for some entities.');
      else if (whole?.properties.hasValues())
        await eachAlone(context, async () => void valued.push(...(await judgeFullList(resource, whole, context))));
      const unlisted = await unlistedEntities(resource, whole?.properties, context);
      const valueless = unlisted.filter((entity) => whole && isValueless(resource, whole.properties, entity));
      const entities = [...new Set([...(valued.length > 0 ? valued.map(idOf) : usual), ...valueless.map(idOf)])];
      const answer = await askFor(resource, entities, context);
      if (!whole) return;
      data.align(whole, answer);
      const named = askedIn({ entities }, whole.properties).filter(({ span }) => !span);
      for (const entity of [...valued.filter(({ span }) => span), ...named]) {
        if (hasOwnValue(whole.properties.entryOf(idOf(entity)))) expectListed(entity, answer, expect);
      }
      for (const id of valueless.map(idOf)) {
        expect.of(answer, NO_VALUELESS).that(!answer.properties.entryOf(id), {
          message: `with no "properties", ${show(id)} is listed, although it has no value`,
          expected: 'only entities with values',
          path: pointer([DATA, id]),
        });
      }
    },
  ),
];
