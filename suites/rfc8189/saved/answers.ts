import type { JsonObject, Kind } from '../../../harness/index.ts';
import { member, pointer, show } from '../../../harness/index.ts';
import type { SavedAnswer, SavedMessage, SavedSession } from '../../../harness/saved/index.ts';
import type { CostTable } from '../../rfc7285/index.ts';
import { costTypeIn, isCosts, isRoundingMatter, meets, sameCostType } from '../../rfc7285/index.ts';
import { asksForCosts, costsIn } from '../../rfc7285/saved/index.ts';
import { type Predicate, requestIn, testedType, testsOf, typesIn } from '../messages/requests.ts';
import { maxTypesOf } from '../resources/capabilities.ts';

/** Beside a single type with single costs, the list would be an unknown member. */
export function impliedTypes(kind: Kind, answer: SavedMessage): JsonObject | undefined {
  const costs = asksForCosts({ kind }) ? costsIn(answer) : undefined;
  const listed = member(costs?.meta, 'multi-cost-types');
  if (!costs || !typesIn(listed)?.length) return undefined;
  const isSingle = costTypeIn(member(costs.meta, 'cost-type')) && !costs.values.some(Array.isArray);
  return isSingle ? undefined : { 'multi-cost-types': listed };
}

/** A pair fails only if the costs that came with it rule out every group of predicates. */
export function judgeTests({ input, content, message, exchange }: SavedAnswer, session: SavedSession): void {
  if (!input || !isCosts(content) || content.damage) return;
  const request = requestIn(input);
  const { returned, multi, testable, groups = [], or } = request;
  const isExtended = (multi || or || testable) && (!exchange.resource || maxTypesOf(exchange.resource) > 0);
  if (!isExtended || groups.length === 0 || input.calendared !== undefined) return;
  const costsTestedBy = (predicate: Predicate): CostTable | undefined => {
    const at = returned.findIndex((type) => sameCostType(type, testedType(request, predicate)));
    if (at < 0) return undefined;
    return multi ? content.arrays?.find([`${at}`])?.costs : content.costs;
  };
  const tests = groups.map((group) => group.map((predicate) => ({ predicate, costs: costsTestedBy(predicate) })));
  const ownRule = or ? 'rfc8189/4.1.2/or-constraints' : 'rfc8189/4.1.2/indexed-constraints';
  const recorder = session.recorderFor(message);
  content.costs.forEach((src, dst) => {
    const fails = ({ predicate, costs }: (typeof tests)[number][number]): boolean => {
      const value = costs?.get(src, dst) ?? Number.NaN;
      return !Number.isNaN(value) && !meets(value, [predicate]) && !isRoundingMatter(value, [predicate]);
    };
    if (!tests.every((group) => group.some(fails))) return;
    recorder.fail(testable ? 'rfc8189/4.1.2/testable-types' : ownRule, () => ({
      message: `the costs from ${show(src)} to ${show(dst)} do not meet the constraints of the request`,
      expected: testsOf(request),
      path: pointer([content.member, src, dst]),
    }));
  });
}
