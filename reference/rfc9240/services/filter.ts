import { type Prefix, prefixOf, WIDTH } from '../../data/addresses.ts';
import { type Dict, dict, own } from '../../data/json.ts';
import { canonicalId, type Entities, type Entity, parseEntity, type Source } from './source.ts';

type Block = Entity & { prefix: Prefix };

const endOf = ({ type, bits, length }: Prefix): bigint => bits + (1n << BigInt(WIDTH[type] - length));

/** The blocks of each domain, each before those inside it. */
function sortBlocks(entities: Entity[]): Map<string, Block[]> {
  const domains = new Map<string, Block[]>();
  for (const entity of entities) {
    if (!entity.prefix) continue;
    if (!domains.has(entity.domain)) domains.set(entity.domain, []);
    domains.get(entity.domain)?.push(entity as Block);
  }
  for (const blocks of domains.values()) {
    blocks.sort(({ prefix: a }, { prefix: b }) => Number(a.bits - b.bits) || a.length - b.length);
  }
  return domains;
}

function* blocksInside(blocks: Block[], outer: Prefix): Generator<Block> {
  let [low, high] = [0, blocks.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((blocks[middle] as Block).prefix.bits < outer.bits) low = middle + 1;
    else high = middle;
  }
  const end = endOf(outer);
  for (let block = blocks[low]; block && block.prefix.bits < end; block = blocks[++low]) {
    if (block.prefix.length > outer.length) yield block;
  }
}

interface Index {
  all: Entity[];
  blocks: Map<string, Block[]>;
  /** The lengths that blocks have, from the shortest. */
  lengths: number[];
}

const ALL_LENGTHS = [...Array(WIDTH.ipv6 + 1).keys()];
const indexes = new WeakMap<Entities, Index>();

function indexOf(source: Source, entities: Entities): Index {
  let index = indexes.get(entities);
  if (!index) {
    const all = Object.keys(entities).flatMap((id) => parseEntity(source, id) ?? []);
    const lengths = new Set(all.map(({ prefix }) => prefix?.length));
    index = { all, blocks: sortBlocks(all), lengths: ALL_LENGTHS.filter((length) => lengths.has(length)) };
    indexes.set(entities, index);
  }
  return index;
}

/** Its own values, over those of the blocks around it. */
export function inheritedBy({ domain, id, prefix }: Entity, entities: Entities, lengths = ALL_LENGTHS): Dict {
  const values = dict();
  for (const length of lengths) {
    if (!prefix || length >= prefix.length) break;
    Object.assign(values, own(entities, canonicalId(domain, prefixOf(prefix, length))));
  }
  return Object.assign(values, own(entities, id));
}

function only(values: Dict, properties: string[]): Dict {
  if (properties.length === 0) return values;
  return Object.fromEntries(Object.entries(values).filter(([name]) => properties.includes(name)));
}

/** Whether smaller blocks that have all of its properties leave none of its addresses to it. */
function isFilled({ id, prefix }: Block, blocks: Block[], answer: Entities): boolean {
  const properties = Object.keys(answer[id] ?? {});
  let reached = prefix.bits;
  for (const inner of blocksInside(blocks, prefix)) {
    if (inner.prefix.bits > reached) return false;
    const hasAll = properties.every((name) => Object.hasOwn(answer[inner.id] ?? {}, name));
    if (hasAll && inner.prefix.bits === reached) reached = endOf(inner.prefix);
  }
  return reached === endOf(prefix);
}

/** The asked entities with what they inherit, and the entities inside them with their own values. Empty lists ask for all. */
export function select(source: Source, entities: Entities, ids: string[], properties: string[]): Entities {
  const { all, blocks, lengths } = indexOf(source, entities);
  const answer = dict<Dict>();
  const listed = new Map<string, Entity>();
  const list = (entity: Entity, values: Dict = {}): void => {
    const asked = only(values, properties);
    if (Object.keys(asked).length === 0) return;
    answer[entity.id] = asked;
    listed.set(entity.id, entity);
  };
  const asked = ids.flatMap((id) => parseEntity(source, id) ?? []);
  if (ids.length === 0) for (const entity of all) list(entity, entities[entity.id]);
  for (const { domain, prefix } of asked) {
    for (const inner of prefix ? blocksInside(blocks.get(domain) ?? [], prefix) : []) list(inner, entities[inner.id]);
  }
  for (const entity of asked) list(entity, inheritedBy(entity, entities, lengths));
  for (const sorted of sortBlocks([...listed.values()]).values()) {
    for (const { id } of sorted.filter((block) => isFilled(block, sorted, answer))) delete answer[id];
  }
  return answer;
}
