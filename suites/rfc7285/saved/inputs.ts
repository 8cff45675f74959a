// The rules that bind clients, on the input for one resource.
import type { JsonObject, Member, Path, Recorder, RequirementId, Site } from '../../../harness/index.ts';
import {
  ExtensionPoint,
  FAMILIES,
  isObject,
  member,
  misshapen,
  parseEndpoint,
  parsePrefix,
  pointer,
  show,
  stringsIn,
  withArticle,
} from '../../../harness/index.ts';
import type { SavedInput } from '../../../harness/saved/index.ts';
import { hasType } from '../../../harness/saved/index.ts';
import { badElement, MISSING, mistyped } from '../checks/errors/mistakes.ts';
import { type Constraint, OPERATORS } from '../messages/constraints.ts';
import { readEndpoint } from '../messages/endpoints.ts';
import { CODES, errorDialects } from '../messages/errors.ts';
import { type CostType, costTypeIn, nameOf } from '../messages/meta.ts';
import { isIdentifier, judgePidName } from '../messages/names.ts';
import { costTypeFailure, hasCostType, propertiesOf, takesConstraints } from '../resources/capabilities.ts';
import { endpointCost } from '../resources/endpoint-cost.ts';
import { endpointProperty } from '../resources/endpoint-property.ts';
import { filteredCostMap } from '../resources/filtered-cost-map.ts';
import { addedMembers, pidNames, typedAddresses } from '../resources/members.ts';
import { expectErrorFor, type PlainMistake } from './mistakes.ts';

export const POSTS_INPUT = 'rfc7285/8.3.2/client-posts-input';
const CONSTRAINTS = 'rfc7285/11.3.2.3/client-constraints';

/** Whether a later RFC judges this member of the input in its own way. */
export const amendedMembers = new ExtensionPoint<(name: string, input: SavedInput) => boolean>();

const CONSTRAINT = new RegExp(
  `^\\s*(${OPERATORS.join('|')})\\s+([+-]?(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:[eE][+-]?\\d+)?)\\s*$`,
);

export function constraintIn(text: string): Constraint | undefined {
  const [, operator, bound] = CONSTRAINT.exec(text) ?? [];
  return operator ? ({ operator, bound: Number(bound) } as Constraint) : undefined;
}

export const asksForCosts = ({ kind }: Pick<SavedInput, 'kind'>): boolean =>
  [filteredCostMap.accepts, endpointCost.accepts].includes(kind.accepts);

const isAmended = (name: string, saved: SavedInput): boolean =>
  amendedMembers.in(saved.exchange.site).some((amends) => amends(name, saved));

/** Those whose parent is there. With no entry, a member that needs a capability is taken to have it. */
function membersOf(saved: SavedInput, site: Site): Member[] {
  const { kind, resource, input } = saved;
  return [kind, ...addedMembers.in(site).filter((added) => added.kind === kind)]
    .flatMap(({ members }) => members)
    .filter(({ appliesTo }) => !resource || (appliesTo?.(resource) ?? true))
    .filter(({ path }) => !isAmended(path[0] as string, saved) && isObject(member(input, ...path.slice(0, -1))));
}

/** A server may take a prefix for an endpoint. */
function isEndpoint(text: string): boolean {
  const isPrefix = FAMILIES.some((family) => text.startsWith(`${family}:`) && parsePrefix(family, text.slice(5)));
  return isPrefix || parseEndpoint(text) !== undefined;
}

function isWellFormed({ type, path }: Member, text: string): boolean {
  if (type === pidNames) return isIdentifier(text);
  if (type === typedAddresses) return isEndpoint(text);
  return path.join() !== 'constraints' || constraintIn(text) !== undefined;
}

function judgeElement(each: Member, element: unknown, path: Path, recorder: Recorder): void {
  if (typeof element !== 'string') recorder.fail(POSTS_INPUT, () => misshapen(path, element, 'a string'));
  else if (each.type === pidNames) judgePidName(recorder, element, path);
  else if (each.type === typedAddresses) {
    if (parseEndpoint(element) || !isEndpoint(element)) readEndpoint(element, recorder, path);
  } else if (!isWellFormed(each, element)) {
    const flaw = { message: `${show(element)} is no constraint`, expected: 'an operator and a number, such as "le 5"' };
    recorder.fail(CONSTRAINTS, { ...flaw, path: pointer(path) });
  }
}

function judgeMember(each: Member, input: JsonObject, recorder: Recorder): void {
  const { path, type, required } = each;
  const value = member(input, ...path);
  if (value === undefined && !required) return;
  if (!hasType(value, type)) {
    const expected = typeof type === 'string' ? withArticle(type) : 'an array';
    recorder.fail(POSTS_INPUT, misshapen(path, value, expected, member(input, ...path.slice(0, -1))));
  } else if (Array.isArray(value)) {
    for (const [at, element] of value.entries()) judgeElement(each, element, [...path, at], recorder);
  }
}

/** Many decoders read null as absent, and cannot tell an empty list from an empty object. */
export function plainMistakes(saved: SavedInput, site: Site): PlainMistake[] {
  return membersOf(saved, site).flatMap((each): PlainMistake[] => {
    const { path, type, required, absenceRule = MISSING } = each;
    const value = member(saved.input, ...path);
    if (value === undefined) {
      const isPlain = required && !(asksForCosts(saved) && path.join() === 'cost-type');
      return isPlain ? [{ rule: absenceRule, what: `no "${path.join('/')}"`, codes: ['E_MISSING_FIELD'], path }] : [];
    }
    if (!hasType(value, type)) return ['null', '[]', '{}'].includes(show(value)) ? [] : [mistyped(each, value)];
    return (Array.isArray(value) ? value : [])
      .filter((element) => typeof element === 'number' || (typeof element === 'string' && !isWellFormed(each, element)))
      .map((culprit) => badElement(each, culprit));
  });
}

export function judgeOffered(
  type: CostType,
  path: Path,
  { resource, recorder }: SavedInput,
  rule: RequirementId = POSTS_INPUT,
): boolean {
  if (!resource || costTypeFailure(resource)) return true;
  return recorder.that(rule, hasCostType(resource, type), () => ({
    message: `${show(resource.id)} does not announce the cost type ${show(nameOf(type))}`,
    expected: 'one of its "cost-type-names"',
    path: pointer(path),
  }));
}

/** The RFC names no code for these. A kind with errors of its own has its own rule that they are due. */
function expectRefusal(saved: SavedInput, rule: RequirementId, what: string): void {
  const own = errorDialects.in(saved.exchange.site).find(({ kind }) => kind === saved.kind);
  expectErrorFor(saved, { rule: own?.dialect.status ?? rule, what, codes: CODES });
}

function judgeCostQuery(saved: SavedInput): void {
  const { input, resource, recorder, kind } = saved;
  const type = costTypeIn(input['cost-type']);
  const isForEndpoints = kind.accepts === endpointCost.accepts;
  if (type && !judgeOffered(type, ['cost-type'], saved)) {
    const rule = isForEndpoints ? 'rfc7285/11.5.1.3/unsupported-cost-type' : 'rfc7285/11.3.2.3/unsupported-cost-type';
    // A server that really has the type supports it, whatever its IRD says.
    const what = `the cost type ${show(nameOf(type))}`;
    expectErrorFor(saved, { rule, what, codes: ['E_INVALID_FIELD_VALUE'], skippable: true });
  }
  recorder.that('rfc7285/11.3.2.3/client-omits-description', member(input, 'cost-type', 'description') === undefined, {
    message: 'the cost type of a request has a "description"',
    path: '/cost-type/description',
  });
  if (resource && !isAmended('constraints', saved) && stringsIn(input.constraints).length > 0) {
    const message = `${show(resource.id)} does not announce "cost-constraints"`;
    if (!recorder.that(CONSTRAINTS, takesConstraints(resource), { message, path: '/constraints' }))
      expectRefusal(saved, 'rfc7285/11.3.2.3/refuses-constraints', 'a constraint that is not announced');
  }
  if (!isForEndpoints || !isObject(input.endpoints)) return;
  const named = ['srcs', 'dsts'].some((side) => show(member(input.endpoints, side) ?? [], 3) !== '[]');
  recorder.that('rfc7285/11.5.1.3/client-names-endpoints', named, {
    message: 'the request names neither a source nor a destination',
    path: '/endpoints',
  });
  if (!named) expectRefusal(saved, 'rfc7285/11.5.1.3/refuses-both-empty', 'no endpoint');
}

function judgeLookup(saved: SavedInput): void {
  const { input, resource, recorder } = saved;
  for (const name of ['properties', 'endpoints'].filter((each) => show(input[each], 3) === '[]')) {
    recorder.fail(POSTS_INPUT, { message: `"${name}" is empty`, expected: 'at least one element', path: `/${name}` });
    expectRefusal(saved, 'rfc7285/11.4.1.3/refuses-empty-lists', `an empty "${name}"`);
  }
  const announced = new Set(resource && propertiesOf(resource));
  if (announced.size === 0) return;
  for (const [at, property] of stringsIn(input.properties).entries()) {
    if (announced.has(property)) continue;
    expectRefusal(saved, 'rfc7285/11.4.1.3/refuses-unannounced', 'a property that is not announced');
    recorder.fail('rfc7285/11.4.1.3/client-asks-announced', () => ({
      message: `${show(resource?.id)} does not announce the property ${show(property)}`,
      expected: `some of ${show([...announced], 300)}`,
      path: pointer(['properties', at]),
    }));
  }
}

export function judgeInput(saved: SavedInput): void {
  for (const each of membersOf(saved, saved.exchange.site)) judgeMember(each, saved.input, saved.recorder);
  if (asksForCosts(saved)) judgeCostQuery(saved);
  if (saved.kind === endpointProperty) judgeLookup(saved);
}
