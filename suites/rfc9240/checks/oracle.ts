// Holds the values of a filtered answer against those that follow from the whole answer.
import type { Expect, Flaw, JsonObject, RequirementId } from '../../../harness/index.ts';
import { jsonDifference, pointer, show, stringsIn } from '../../../harness/index.ts';
import { type Block, type Entry, names, rangeOf, type Span } from '../messages/blocks.ts';
import { agree, chainText, leadingEntity, overlay, valueIn } from '../messages/compare.ts';
import { type Entity, entityAt, idOf } from '../messages/entities.ts';
import type { Mappings } from '../messages/mappings.ts';
import type { PropertyMap } from '../messages/property-map.ts';
import { DATA } from '../messages/read.ts';
import { askedIn } from '../messages/selection.ts';

export const INHERITED = 'rfc9240/8.6/inherited-values';
export const COVERED = 'rfc9240/8.6/covered-entities';
export const UNDEFINED = 'rfc9240/8.6/omits-undefined';
export const NULL = 'rfc9240/6.1.3/null-stops-inheritance';
export const VALUE_RULES: RequirementId[] = [INHERITED, COVERED, UNDEFINED, NULL];

/** For values that are too long to show, and start alike. */
function differenceText(expected: unknown, actual: unknown): string {
  const [wanted, held] = [stringsIn(expected), stringsIn(actual)];
  const lacking = wanted.find((each) => !held.includes(each));
  if (lacking !== undefined) return `: it lacks ${show(lacking, 80)}`;
  const extra = held.find((each) => !wanted.includes(each));
  if (extra !== undefined) return `: it also has ${show(extra, 80)}`;
  const difference = jsonDifference(expected, actual);
  if (!difference?.path.length) return '';
  return `: at ${pointer(difference.path)} it has ${show(difference.actual, 80)}, not ${show(difference.expected, 80)}`;
}

/** Where two maps give an entity different values, with the blocks from which each follows. */
export function valueFlaw(
  maps: [PropertyMap, PropertyMap],
  source: string,
  at: Entity,
  property: string,
  asked?: Entity,
): Flaw {
  const [expected, actual] = maps.map((map) => map.chainOf(at).find((entry) => names(entry, property)));
  const values = [expected, actual].map((entry) => valueIn(entry, property) ?? undefined);
  const [wanted, held] = values.map((value) => (value === undefined ? 'no value' : show(value, 80)));
  const [should, does] = values.map((value) => maps[0].meaningOf(property, value));
  const contrast =
    wanted === held
      ? `has another value for ${show(property)} than in ${source}${differenceText(should, does)}`
      : `has ${held} for ${show(property)}, and ${wanted} in ${source}`;
  const within = asked && idOf(asked) !== idOf(at) ? `, inside the asked ${idOf(asked)},` : '';
  return {
    message: `${show(idOf(at))}${within} ${contrast}`,
    expected: `${wanted}: ${chainText(maps[0], at, property)}`,
    actual: `${held}: ${chainText(maps[1], at, property)}`,
    path: pointer(actual ? [DATA, actual.key, property] : [DATA, idOf(at)]),
  };
}

/** Compares one property of one asked entity. */
class ValueComparison {
  constructor(
    private readonly maps: [whole: PropertyMap, answer: PropertyMap],
    private readonly asked: Entity,
    private readonly property: string,
    private readonly expect: Expect,
  ) {}

  run(): void {
    const { domain, span } = this.asked;
    if (!span || !domain.family) {
      const [expected, actual] = this.maps.map((map) => map.chainOf(this.asked)[0]);
      if (this.hasValue(expected)) this.that(INHERITED, this.agree(expected, actual), () => this.asked);
      // We do not know what an entity of an unknown domain inherits.
      else if (domain.known) this.expectNone(expected, actual, () => this.asked);
      return;
    }
    const [whole, answer] = this.maps;
    const range = rangeOf(domain.family, span);
    for (const part of overlay(whole.tableOf(domain), answer.tableOf(domain), this.property, range)) {
      const { expected, actual } = part;
      const place = (): Entity => leadingEntity(domain, part);
      if (expected && valueIn(expected, this.property) === null) this.judgeInsideNull(span, expected, actual, place);
      else if (!expected || !this.hasValue(expected)) this.expectNone(expected, actual, place);
      else this.that(expected.length > span.length ? COVERED : INHERITED, this.agree(expected, actual), place);
    }
  }

  /** The null holds for its own entity. Whether it also holds for what lies inside, the RFC does not say. */
  private judgeInsideNull(span: Span, nullBlock: Block, actual: Block | undefined, place: () => Entity): void {
    const { domain } = this.asked;
    const chain = this.maps[0].tableOf(domain).around(nullBlock);
    const outer = chain.find((block) => this.hasValue(block));
    const hasNone = this.agree(nullBlock, actual);
    const isInAsked = nullBlock.length >= span.length;
    const isOneAddress = rangeOf(domain.family ?? 'ipv4', nullBlock).end - nullBlock.first === 1n;
    if (!outer) this.expectNone(nullBlock, actual, place);
    else if (isOneAddress) this.that(NULL, hasNone, place);
    else if (isInAsked && (actual?.length ?? 0) <= nullBlock.length)
      this.that(NULL, hasNone, () => entityAt(domain, nullBlock));
    else if (!hasNone && !this.agree(outer, actual)) this.that(UNDEFINED, false, place);
  }

  private expectNone(expected: Entry | undefined, actual: Entry | undefined, place: () => Entity): void {
    if (expected && !expected.values) return;
    if (!this.maps[0].typeOf(this.property)?.mayHoldEverywhere)
      this.that(UNDEFINED, this.agree(expected, actual), place);
  }

  private hasValue(entry: Entry | undefined): boolean {
    return this.maps[0].meaningOf(this.property, valueIn(entry, this.property)) !== undefined;
  }

  private agree(expected: Entry | undefined, actual: Entry | undefined): boolean {
    return agree(this.maps, this.property, expected, actual);
  }

  private that(rule: RequirementId, holds: boolean, place: () => Entity): void {
    this.expect
      .rule(rule)
      .that(holds, () => valueFlaw(this.maps, 'the whole answer', place(), this.property, this.asked));
  }
}

/** A domain for which the whole answer has no value at all is left to the rule about empty lists. */
export function judgeValues(
  whole: PropertyMap,
  answer: PropertyMap,
  input: JsonObject,
  mappings: Mappings,
  expect: Expect,
): void {
  const asked = stringsIn(input.properties);
  for (const entity of askedIn(input, answer).filter(({ domain }) => whole.hasValues(domain.name))) {
    const announced = mappings.get(entity.domain.name) ?? [];
    for (const property of announced.filter((name) => asked.length === 0 || asked.includes(name))) {
      new ValueComparison([whole, answer], entity, property, expect).run();
    }
  }
}
