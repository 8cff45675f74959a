import type { Arbitrary } from 'fast-check';
import type { Context, FastCheck, JsonObject } from '../../../harness/index.ts';
import { campaign, check, fuzzing, heldInCase, NotExercised, show, stringsIn } from '../../../harness/index.ts';
import { type Domain, type Entity, entityAt, idOf } from '../messages/entities.ts';
import type { PropertyMap } from '../messages/property-map.ts';
import { SELECTION_RULES } from '../messages/selection.ts';
import { requestFor } from '../resources/property-map.ts';
import { domainsOf, listedIn } from '../resources/sample-entities.ts';
import { type PropertyResource, wholeOf } from '../resources/whole.ts';
import { FILTER_RULES, judgeFilter, VALID_ENTITY } from './filters.ts';
import { INHERITED, VALUE_RULES } from './oracle.ts';
import { anchorsIn, canAsk, RELATIONS } from './probes.ts';
import { eachFilter } from './subjects.ts';

const name = 'property requests';
const schema = { type: 'object', required: ['input'], properties: { input: { type: 'object' } } };

/** Listed entities to start from. */
async function anchorsOf(
  resource: PropertyResource,
  context: Context,
): Promise<{ whole: PropertyMap; anchors: Entity[] }> {
  await context.valid(resource);
  const whole = (await wholeOf(resource, context)).properties;
  const within = (domain: Domain): Entity[] =>
    domain.family
      ? anchorsIn(whole.tableOf(domain), context.random, 30).map((block) => entityAt(domain, block))
      : listedIn(whole, domain, context.random, 8);
  const anchors = domainsOf(resource)
    .flatMap(within)
    .filter((entity) => canAsk(whole, entity));
  if (anchors.length === 0) throw new NotExercised(`${resource.id} lists no entity to start from.`);
  return { whole, anchors };
}

/** Where some steps lead from an entity: to its parent, its sibling, a half, an edge, or the address beyond. */
function walk(whole: PropertyMap, start: Entity, steps: [keyof typeof RELATIONS, number][]): Entity {
  return steps.reduce((entity, [relation, which]) => {
    const { domain, span } = entity;
    const spans = domain.family && span ? RELATIONS[relation](domain.family, span) : [];
    const next = spans.map((each) => entityAt(domain, each)).at(which);
    return next && canAsk(whole, next) ? next : entity;
  }, start);
}

/** At least one. With `minLength`, a list of two would never shrink to its first element. */
function someOf<T>(fc: FastCheck, element: Arbitrary<T>, maxLength: number): Arbitrary<T[]> {
  return fc.array(element, { maxLength }).filter((list) => list.length > 0);
}

function requests(
  fc: FastCheck,
  resource: PropertyResource,
  whole: PropertyMap,
  anchors: Entity[],
): Arbitrary<JsonObject> {
  const step = fc.tuple(
    fc.constantFrom(...(Object.keys(RELATIONS) as (keyof typeof RELATIONS)[])),
    fc.constantFrom(0, -1),
  );
  const walks = someOf(fc, fc.array(step, { maxLength: 3 }), 3);
  const cluster = fc
    .tuple(fc.constantFrom(...anchors), walks)
    .map(([anchor, all]) => all.map((steps) => idOf(walk(whole, anchor, steps))));
  return fc.tuple(someOf(fc, cluster, 3), someOf(fc, fc.nat(99), 4)).map(([clusters, picks]) => {
    const entities = [...new Set(clusters.flat())];
    const offered = stringsIn(requestFor(resource, entities).properties);
    return { entities, properties: [...new Set(picks.flatMap((pick) => offered[pick % offered.length] ?? []))] };
  });
}

export const generatedChecks = [
  check(
    INHERITED,
    eachFilter,
    {
      sends: 'Generated sets of nested and adjacent entities, each with some of their properties.',
      expects: 'The values that we infer from the whole answer.',
      also: FILTER_RULES,
      phase: 'generate',
      enabled: fuzzing,
      property: { name, schema },
    },
    async (resource, context) => {
      const { options, observations } = context;
      const material = options.replay ? undefined : await anchorsOf(resource, context);
      await campaign<{ input: JsonObject }>(
        {
          name,
          generate: (fc) =>
            requests(fc, resource, material?.whole as PropertyMap, material?.anchors ?? []).map((input) => ({ input })),
          async run({ input }, inner) {
            await judgeFilter(resource, input, inner);
            heldInCase(inner, ...VALUE_RULES, ...SELECTION_RULES, VALID_ENTITY);
          },
          describe: ({ input }) => ({ words: `send ${show(input, 1500)}`, steps: 1 }),
          share: options.driver || options.trigger ? 0.25 : 1,
        },
        context,
        options.replay ? [] : observations.failed(),
      );
    },
  ),
];
