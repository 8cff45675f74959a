// What a filtered answer can list, going by its request alone.
import type { Expect, JsonObject, RequirementId } from '../../../harness/index.ts';
import { list, pointer, show, stringsIn } from '../../../harness/index.ts';
import { type Block, BlockTable, type Entry, names } from './blocks.ts';
import { type Domain, type Entity, idOf } from './entities.ts';
import type { PropertyMap } from './property-map.ts';
import { DATA } from './read.ts';

const ONLY_REQUESTED = 'rfc9240/8.6/only-requested';
const NO_WIDER = 'rfc9240/8.6/no-wider-blocks';
const COMPACT = 'rfc9240/8.6/compact';
export const SELECTION_RULES: RequirementId[] = [ONLY_REQUESTED, NO_WIDER, COMPACT];

export function askedIn(input: JsonObject, { parser }: PropertyMap): Entity[] {
  return stringsIn(input.entities).flatMap((id) => parser.parse(id) ?? []);
}

function flawAt({ key }: Entry, problem: string, expected: string): Parameters<Expect['fail']>[0] {
  return {
    message: `the answer has ${show(key)}, which ${problem}`,
    expected,
    actual: show(key),
    path: pointer([DATA, key]),
  };
}

function judgeEntities(map: PropertyMap, domain: Domain, all: Entity[], expect: Expect): void {
  const asked = all.filter((entity) => entity.domain.name === domain.name);
  const unasked = (entry: Entry): void =>
    expect.rule(ONLY_REQUESTED).fail(flawAt(entry, 'was not asked for', list(all.map(idOf))), 'entity');
  if (!domain.family) {
    // A domain that we do not know can have a hierarchy of its own.
    if (!domain.known && asked.length > 0) return;
    const identifiers = new Set(asked.map(({ identifier }) => identifier));
    for (const [identifier, entry] of map.named.get(domain.name) ?? [])
      if (!identifiers.has(identifier)) unasked(entry);
    return;
  }
  const table = new BlockTable(
    domain.family,
    asked.map(({ span }) => ({ ...span, key: '', values: {} }) as Block),
  );
  for (const block of map.tableOf(domain).blocks) {
    if (table.covers(block)) expect.rule(NO_WIDER).pass();
    else if (!table.overlaps(block)) unasked(block);
    else
      expect
        .rule(NO_WIDER)
        .fail(flawAt(block, 'reaches beyond what was asked for', 'its values under the asked entity'));
  }
}

function judgeProperties(map: PropertyMap, asked: string[], expect: Expect): void {
  for (const [domain, occurring] of map.occurring) {
    for (const property of [...occurring].filter((name) => !asked.includes(name))) {
      const { key = '' } = [...map.entries(domain)].find((entry) => entry.values && names(entry, property)) ?? {};
      const message = `the answer has the property ${show(property)}, which was not asked for`;
      expect.fail(
        { message, expected: list(asked), actual: show(property), path: pointer([DATA, key, property]) },
        'property',
      );
    }
  }
}

function judgeCompactness(table: BlockTable, expect: Expect): void {
  expect.pass();
  for (const block of table.enclosing()) {
    const properties = Object.keys(block.values ?? {});
    const hasAll = (inner: Block): boolean =>
      inner.values !== undefined && properties.every((name) => names(inner, name));
    if (properties.length > 0 && table.fills(block, hasAll))
      expect.fail(flawAt(block, 'smaller blocks with all of its properties fill', 'only the smaller blocks'));
  }
}

export function judgeSelection(map: PropertyMap, input: JsonObject, expect: Expect): void {
  const [entities, properties] = [askedIn(input, map), stringsIn(input.properties)];
  if (entities.length > 0) for (const domain of map.domains) judgeEntities(map, domain, entities, expect);
  if (properties.length > 0) judgeProperties(map, properties, expect.rule(ONLY_REQUESTED));
  if (entities.length > 0 && map.size > 0) expect.rule(ONLY_REQUESTED).pass();
  if (input.properties !== undefined)
    for (const table of map.tables.values()) judgeCompactness(table, expect.rule(COMPACT));
}
