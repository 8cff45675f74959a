// The rules that bind clients which ask for several cost types, or test others than they ask for.
import type { Path, RequirementId } from '../../../harness/index.ts';
import { misshapen, pointer, show, stringsIn } from '../../../harness/index.ts';
import type { SavedInput } from '../../../harness/saved/index.ts';
import type { CostType } from '../../rfc7285/index.ts';
import { conforms, costTypeIn, nameOf } from '../../rfc7285/index.ts';
import { asksForCosts, constraintIn, judgeOffered } from '../../rfc7285/saved/index.ts';
import { typesIn } from '../messages/requests.ts';
import { isTestable, maxTypesOf } from '../resources/capabilities.ts';

const TYPES = 'rfc8189/4.1.2/client-types';
const TESTS = 'rfc8189/4.1.2/client-tests';
const OWN_MEMBERS = ['multi-cost-types', 'testable-cost-types', 'or-constraints'];
const INDEX = /^\[(\d+)\]\s+/;

/** A resource that does not announce this RFC takes its members for unknown ones. */
function usesExtension({ input, resource }: SavedInput): boolean {
  if (resource) return maxTypesOf(resource) > 0;
  const isIndexed = stringsIn(input.constraints).some((text) => INDEX.test(text));
  return isIndexed || OWN_MEMBERS.some((name) => input[name] !== undefined);
}

export function amendsMember(name: string, saved: SavedInput): boolean {
  if (!asksForCosts(saved)) return false;
  if (name === 'cost-type') return saved.input['multi-cost-types'] !== undefined;
  return name === 'constraints' && usesExtension(saved);
}

function judgeList(name: string, rule: RequirementId, saved: SavedInput): CostType[] | undefined {
  const { input, recorder } = saved;
  const given = input[name];
  if (!Array.isArray(given) || given.length === 0) {
    recorder.fail(rule, { ...misshapen([name], given, 'a list of cost types'), actual: show(given) });
    return undefined;
  }
  for (const [at, json] of given.entries()) {
    const type = costTypeIn(json);
    if (type) judgeOffered(type, [name, at], saved, rule);
    else conforms(recorder, rule, 'costType', json, [name, at]);
  }
  return typesIn(given);
}

function judgeTypes(saved: SavedInput): CostType[] | undefined {
  const { input, resource, recorder } = saved;
  if (input['multi-cost-types'] === undefined) return typesIn([input['cost-type']]);
  const types = judgeList('multi-cost-types', TYPES, saved);
  const path = '/multi-cost-types';
  const message = 'the request has both "cost-type" and "multi-cost-types"';
  recorder.that(TYPES, input['cost-type'] === undefined, { message, expected: 'one of the two', path });
  if (resource && types) {
    recorder.that(TYPES, types.length <= maxTypesOf(resource), {
      message: `the request has ${types.length} cost types, and "max-cost-types" is ${maxTypesOf(resource)}`,
      path,
    });
  }
  return types;
}

function judgePredicate(text: unknown, path: Path, tested: CostType[] | undefined, saved: SavedInput): void {
  const { resource, recorder } = saved;
  const fail = (message: string): void => recorder.fail(TESTS, { message, path: pointer(path) });
  const index = Number(INDEX.exec(String(text))?.[1] ?? 0);
  const type = tested?.[index];
  if (typeof text !== 'string' || !constraintIn(text.replace(INDEX, ''))) fail(`${show(text)} is no predicate`);
  else if (tested && !type) fail(`${show(text)} names a cost type beyond the ${tested.length} of the request`);
  else if (resource && type && !isTestable(resource, type))
    fail(`${show(resource.id)} does not announce tests on ${show(nameOf(type))}`);
}

function judgeGroup(group: unknown, path: Path, tested: CostType[] | undefined, saved: SavedInput): void {
  if (!Array.isArray(group) || (group.length === 0 && path.length > 1))
    saved.recorder.fail(TESTS, misshapen(path, group, 'a list of predicates'));
  else for (const [at, text] of group.entries()) judgePredicate(text, [...path, at], tested, saved);
}

export function judgeInput(saved: SavedInput): void {
  const { input, recorder } = saved;
  if (!asksForCosts(saved)) return;
  const returned = judgeTypes(saved);
  if (!usesExtension(saved)) return;
  const { constraints, 'or-constraints': groups, 'testable-cost-types': testable } = input;
  const tested = testable === undefined ? returned : judgeList('testable-cost-types', TESTS, saved);
  if (constraints !== undefined) judgeGroup(constraints, ['constraints'], tested, saved);
  if (groups === undefined) return;
  const path = ['or-constraints'];
  const message = 'the request has both "constraints" and "or-constraints"';
  recorder.that(TESTS, constraints === undefined, { message, expected: 'one of the two', path: pointer(path) });
  if (!Array.isArray(groups) || groups.length === 0)
    recorder.fail(TESTS, misshapen(path, groups, 'a list of groups of predicates'));
  else for (const [at, group] of groups.entries()) judgeGroup(group, [...path, at], tested, saved);
}
