// Inheritance where there is no whole answer: an answer about blocks also tells the values of all that lies in them.
import type { Context, Expect, JsonObject } from '../../../harness/index.ts';
import { intact, stringsIn } from '../../../harness/index.ts';
import { ignoringRefusal } from '../../rfc7285/index.ts';
import { rangeOf } from '../messages/blocks.ts';
import { agree, leadingEntity, overlay, valueIn } from '../messages/compare.ts';
import { type Entity, entityAt, idOf } from '../messages/entities.ts';
import type { PropertyMap } from '../messages/property-map.ts';
import { askedIn } from '../messages/selection.ts';
import { requestFor } from '../resources/property-map.ts';
import { isNarrow, parserFor } from '../resources/sample-entities.ts';
import type { PropertyResource } from '../resources/whole.ts';
import { INHERITED, valueFlaw } from './oracle.ts';
import { anchorsIn, RELATIONS, spanAt } from './probes.ts';

/** Wide enough to hold listed blocks, and too narrow to bring most of a large map. */
const WIDER_LENGTH = { ipv4: 16, ipv6: 40 };

/** In a resource-specific domain a wider block can be refused, so only the others grow. */
function widened(resource: PropertyResource, input: JsonObject): JsonObject {
  const parser = parserFor(resource);
  const entities = stringsIn(input.entities).flatMap((id) => {
    const entity = parser.parse(id);
    const family = entity?.domain.family;
    if (!entity?.span || !family || family !== entity.domain.name) return [id];
    const spans = spanAt(family, entity.span.first, Math.min(entity.span.length, WIDER_LENGTH[family]));
    return spans.map((span) => idOf(entityAt(entity.domain, span)));
  });
  return requestFor(resource, [...new Set(entities)]);
}

/** Entities inside the asked ones, related in this way to a block of their answer. */
function entitiesInside(
  wider: PropertyMap,
  asked: Entity[],
  relation: (typeof RELATIONS)['edges'],
  { random }: Context,
): Entity[] {
  return wider.domains.flatMap((domain) => {
    const { family, name } = domain;
    if (!family) return [];
    const ranges = asked.flatMap(({ domain, span }) => (span && domain.name === name ? [rangeOf(family, span)] : []));
    return anchorsIn(wider.tableOf(domain), random, 2)
      .flatMap((block) => relation(family, block))
      .filter((span) => ranges.some(({ first, end }) => first <= span.first && rangeOf(family, span).end <= end))
      .map((span) => entityAt(domain, span))
      .filter((entity) => isNarrow(wider, entity));
  });
}

/** Only where the wider answer has a value: what lies inside a null block can lawfully inherit one from beyond it. */
function judgeInside(maps: [wider: PropertyMap, PropertyMap], entity: Entity, expect: Expect): void {
  const { domain, span } = entity;
  if (!domain.family || !span) return;
  const [wider, narrower] = [maps[0].tableOf(domain), maps[1].tableOf(domain)];
  for (const property of maps[0].occurring.get(domain.name) ?? []) {
    for (const part of overlay(wider, narrower, property, rangeOf(domain.family, span))) {
      if (maps[0].meaningOf(property, valueIn(part.expected, property)) === undefined) continue;
      if (agree(maps, property, part.expected, part.actual)) continue;
      const place = leadingEntity(domain, part);
      expect.rule(INHERITED).fail(() => valueFlaw(maps, 'the answer for a block around it', place, property, entity));
    }
  }
}

/** This can only fail: two answers that agree do not show that either is right. */
export async function expectValuesInside(
  resource: PropertyResource,
  usual: JsonObject,
  context: Context,
): Promise<void> {
  const { answers, data, expect } = context;
  const input = widened(resource, usual);
  if (stringsIn(input.entities).length === 0) return;
  const wider = intact(await data.current(resource, input));
  const asked = askedIn(input, wider.properties);
  for (const relation of [RELATIONS.edges, RELATIONS.upperHalf]) {
    const entities = entitiesInside(wider.properties, asked, relation, context);
    if (entities.length === 0) continue;
    const narrower = requestFor(resource, [...new Set(entities.map(idOf))]);
    // Whether it is served is the concern of the rule about valid entities.
    const answer = await answers.ask(resource, narrower).then(intact, ignoringRefusal);
    if (!answer) continue;
    data.align(wider, answer);
    for (const entity of entities) judgeInside([wider.properties, answer.properties], entity, expect.of(answer));
  }
}
