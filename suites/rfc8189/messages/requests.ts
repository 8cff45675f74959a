import { type JsonObject, member, show, stringsIn } from '../../../harness/index.ts';
import { type Constraint, type CostType, costTypeIn, costTypeJson, nameOf, spell } from '../../rfc7285/index.ts';

export interface Predicate extends Constraint {
  index?: number;
}

/** A request for costs, in the terms of this RFC. */
export interface CostRequest {
  returned: CostType[];
  /** False for a request with "cost-type". */
  multi: boolean;
  testable?: CostType[];
  /** A pair has to meet all predicates of one group. Without `or`, there is at most one. */
  groups?: Predicate[][];
  or?: boolean;
  /** Its other members, such as "pids". */
  rest: JsonObject;
}

const OWN_MEMBERS = ['cost-type', 'multi-cost-types', 'testable-cost-types', 'or-constraints'];

export function typesIn(value: unknown): CostType[] | undefined {
  const types = Array.isArray(value) ? value.map(costTypeIn) : [undefined];
  return types.includes(undefined) ? undefined : (types as CostType[]);
}

function spellPredicate(predicate: Predicate): string {
  return (predicate.index === undefined ? '' : `[${predicate.index}] `) + spell(predicate);
}

export function testsOf({ groups = [], or }: CostRequest): string {
  const tests = groups.map((group) => group.map(spellPredicate));
  return show(or ? tests : tests[0], 200);
}

/** What a request asks for, to go before a message. */
export function wordsFor(request: CostRequest): string {
  const { returned, multi, testable, groups = [] } = request;
  const names = (types: CostType[]): string => types.map(nameOf).join(', ');
  const tests = groups.length > 0 ? ` with ${testsOf(request)}${testable ? ` on [${names(testable)}]` : ''}` : '';
  return `for ${multi ? `[${names(returned)}]` : names(returned)}${tests}`;
}

export function withoutIndex({ operator, bound }: Predicate): Predicate {
  return { operator, bound };
}

function predicateIn(text: string): Predicate {
  const [, index, operator, bound] = /^(?:\[(\d+)\]\s+)?(\w+)\s+(.*)$/.exec(text) ?? [];
  return { operator, bound: Number(bound), ...(index && { index: Number(index) }) } as Predicate;
}

/** Reads a valid request of ours. */
export function requestIn(input: unknown): CostRequest {
  const listed = typesIn(member(input, 'multi-cost-types'));
  const or = member(input, 'or-constraints');
  const texts = (Array.isArray(or) ? or : [member(input, 'constraints')]).map(stringsIn);
  const groups = texts.filter(({ length }) => length > 0).map((group) => group.map(predicateIn));
  // An empty "constraints" stays, for a server that cannot do without it.
  const own = groups.length > 0 ? [...OWN_MEMBERS, 'constraints'] : OWN_MEMBERS;
  return {
    returned: listed ?? typesIn([member(input, 'cost-type')]) ?? [],
    multi: listed !== undefined,
    testable: typesIn(member(input, 'testable-cost-types')),
    groups,
    or: Array.isArray(or),
    rest: Object.fromEntries(Object.entries(input ?? {}).filter(([name]) => !own.includes(name))),
  };
}

export function inputOf({ returned, multi, testable, groups = [], or, rest }: CostRequest): JsonObject {
  const types = returned.map(costTypeJson);
  const input: JsonObject = { ...(multi ? { 'multi-cost-types': types } : { 'cost-type': types[0] }), ...rest };
  const texts = groups.map((group) => group.map(spellPredicate));
  if (testable) input['testable-cost-types'] = testable.map(costTypeJson);
  if (texts.length > 0) delete input.constraints;
  if (texts.length > 0) Object.assign(input, or ? { 'or-constraints': texts } : { constraints: texts[0] });
  return input;
}

export function testedType({ testable, returned }: CostRequest, { index = 0 }: Predicate): CostType {
  return (testable ?? returned)[index] as CostType;
}
