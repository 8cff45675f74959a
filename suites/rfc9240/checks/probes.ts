// Chooses entities to ask for, at the places where inheritance can go wrong.
import type { Context, Family, Random } from '../../../harness/index.ts';
import { BITS, sizeOf, unlessUntested } from '../../../harness/index.ts';
import { isPlain } from '../../rfc7285/index.ts';
import { type Block, type BlockTable, rangeOf, type Span } from '../messages/blocks.ts';
import { type Domain, type Entity, entityAt, idOf } from '../messages/entities.ts';
import type { PropertyMap } from '../messages/property-map.ts';
import { domainsOf, isNarrow, listedIn, validIn } from '../resources/sample-entities.ts';
import { type PropertyResource, wholeOf } from '../resources/whole.ts';
import { sourcesOf } from './subjects.ts';

/** The block of that length which holds the address, if there is such a length. */
export function spanAt(family: Family, address: bigint, length: number): Span[] {
  if (length < 0 || length > BITS[family] || !isPlain({ family, value: address })) return [];
  return [{ first: address - (address % sizeOf(family, length)), length }];
}

type Relation = (family: Family, block: Span) => Span[];

const single = (family: Family, address: bigint): Span[] => spanAt(family, address, BITS[family]);
const lastOf = (family: Family, block: Span): bigint => rangeOf(family, block).end - 1n;

/** Each gets a request of its own: asked together, a block would give its addresses the values that they should bring. */
export const RELATIONS = {
  same: (_, block) => [block],
  edges: (family, block) => [block.first, lastOf(family, block)].flatMap((address) => single(family, address)),
  neighbours: (family, block) =>
    [block.first - 1n, lastOf(family, block) + 1n].flatMap((address) => single(family, address)),
  upperHalf: (family, block) => spanAt(family, lastOf(family, block), block.length + 1),
  parent: (family, block) => spanAt(family, block.first, block.length - 1),
  sibling: (family, { first, length }) => (length > 0 ? spanAt(family, first ^ sizeOf(family, length), length) : []),
} satisfies Record<string, Relation>;

/** Blocks of each sort: with a null, around others, inside others, and any. */
export function anchorsIn(table: BlockTable, random: Random, each: number): Block[] {
  const nulls = table.stoppingNulls().map(({ block }) => block);
  const sorts = [nulls, [...table.enclosing()], table.nested(), table.blocks];
  return [...new Set(sorts.flatMap((blocks) => random.some(blocks, each)))];
}

/** Whether the server has to serve an entity near its listed ones, and the answer will be small. */
export function canAsk(whole: PropertyMap, entity: Entity): boolean {
  const { domain, span } = entity;
  const isValid = !span || domain.name === domain.family || whole.tableOf(domain).around(span).length > 0;
  return isValid && isNarrow(whole, entity);
}

/** An address that no block of the map holds. */
function outsideAll(whole: PropertyMap, domain: Domain): Entity[] {
  const { family } = domain;
  if (!family || family !== domain.name) return [];
  return single(family, whole.tableOf(domain).firstGap()).map((span) => entityAt(domain, span));
}

/** Valid entities that were not taken from the whole answer, so that some may have no value. */
export async function unlistedEntities(
  resource: PropertyResource,
  whole: PropertyMap | undefined,
  context: Context,
): Promise<Entity[]> {
  const entities: Entity[] = [];
  for (const domain of domainsOf(resource)) {
    const valid = await validIn(resource, domain, sourcesOf(resource, context));
    const lacking = valid.filter((entity) => whole?.chainOf(entity).length === 0);
    entities.push(
      ...new Set([...lacking.slice(0, 2), ...valid.slice(0, 3)]),
      ...(whole ? outsideAll(whole, domain) : []),
    );
  }
  return entities;
}

function around(whole: PropertyMap, domain: Domain, random: Random): Entity[][] {
  const { family } = domain;
  if (!family) return [listedIn(whole, domain, random, 8)];
  const anchors = anchorsIn(whole.tableOf(domain), random, 2);
  return Object.values(RELATIONS).map((relation) =>
    anchors
      .flatMap((block) => relation(family, block))
      .map((span) => entityAt(domain, span))
      .filter((entity) => canAsk(whole, entity)),
  );
}

/** Leaves out each block that encloses another, and gives those a list of their own. */
function unnested(entities: Entity[]): Entity[][] {
  const encloses = ({ domain, span }: Entity, inner: Entity): boolean =>
    inner.domain.name === domain.name &&
    !!domain.family &&
    !!span &&
    !!inner.span &&
    span.length < inner.span.length &&
    spanAt(domain.family, inner.span.first, span.length)[0]?.first === span.first;
  const outer = entities.filter((entity) => entities.some((other) => encloses(entity, other)));
  return [entities.filter((entity) => !outer.includes(entity)), outer];
}

/** The other spelling of a single address. */
function aliasOf(entity: Entity): string[] {
  const { domain, span } = entity;
  return domain.family && span?.length === BITS[domain.family] ? [`${idOf(entity)}/${span.length}`] : [];
}

/** Lists of entity IDs, one for each request. */
export async function probesFor(resource: PropertyResource, context: Context): Promise<string[][]> {
  const whole = (await unlessUntested(() => wholeOf(resource, context)))?.properties;
  const byDomain = whole ? domainsOf(resource).map((domain) => around(whole, domain, context.random)) : [];
  const [same = [], edges = [], ...others] = Object.keys(RELATIONS).map((_, at) =>
    byDomain.flatMap((lists) => lists[at] ?? []),
  );
  const lists = [edges, ...[same, ...others].flatMap(unnested), await unlistedEntities(resource, whole, context)];
  const aliases = context.random.some(lists.flat().flatMap(aliasOf), 6);
  return [...lists.map((entities) => entities.map(idOf)), aliases]
    .filter((ids) => ids.length > 0)
    .map((ids) => [...new Set(ids)]);
}
