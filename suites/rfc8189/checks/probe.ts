// Sends one request, and charges a wrong answer to the simplest request that also gets one.
import type { Answer, Context, Flaw, RequirementId } from '../../../harness/index.ts';
import { Blocked, intact, Refused } from '../../../harness/index.ts';
import type { CostContent, CostQuery, CostTable, CostType } from '../../rfc7285/index.ts';
import { endpointCost, nameOf, refusedWith, takesConstraints } from '../../rfc7285/index.ts';
import { type CostRequest, inputOf, type Predicate, testedType, withoutIndex, wordsFor } from '../messages/requests.ts';
import { maxTypesOf, withoutRepeats } from '../resources/capabilities.ts';
import { type Comparison, comparePlaces, compareTests, NULL, noComparison } from './oracle.ts';
import { singleCosts } from './subjects.ts';

export const ANY_COMBINATION = 'rfc8189/4.1.1/any-combination';
export const EACH_TYPE = 'rfc8189/4.1.1/tests-each-type';
export const INDEXED = 'rfc8189/4.1.2/indexed-constraints';
export const OR = 'rfc8189/4.1.2/or-constraints';
export const TESTABLE = 'rfc8189/4.1.2/testable-types';
export const KEEPS_PAIRS = 'rfc8189/4.2.2/keeps-matching-pairs';

export interface Probe extends Comparison {
  /** Undefined if the request was refused. */
  answer?: Answer<CostContent>;
}

function isPlain({ multi, or, testable, groups = [] }: CostRequest): boolean {
  return !multi && !or && !testable && groups.flat().every(({ index }) => index === undefined);
}

function baseRuleOf(resource: CostQuery): RequirementId {
  return resource.is(endpointCost) ? 'rfc7285/11.5.1.3/constraints' : 'rfc7285/11.3.2.6/constraints';
}

/** The rules that a request breaks if it is refused, has a pair too many, or has one too few. */
function rulesFor(resource: CostQuery, request: CostRequest): Record<'refused' | 'stray' | 'lost', RequirementId> {
  const { groups = [], testable, or } = request;
  const endpoints = resource.is(endpointCost);
  if (groups.length === 0) return { refused: ANY_COMBINATION, stray: ANY_COMBINATION, lost: ANY_COMBINATION };
  if (isPlain(request) && takesConstraints(resource)) {
    const several = groups.flat().length > 1;
    const rule = several && !endpoints ? 'rfc7285/11.3.2.3/constraints-and' : baseRuleOf(resource);
    return { refused: several ? rule : 'rfc7285/11.3.2.3/constraint-syntax', stray: rule, lost: rule };
  }
  const extended = or ? OR : INDEXED;
  const rule = isPlain(request) ? EACH_TYPE : testable ? TESTABLE : extended;
  return { refused: rule, stray: rule, lost: endpoints ? KEEPS_PAIRS : rule };
}

/** The same tests with no "testable-cost-types", if the tested types fit in one list. One list keeps the indices high. */
function returningTested(request: CostRequest, tested: CostType[], most: number): CostRequest[] {
  const { testable = [], groups = [], multi, or, rest } = request;
  const moving = (returned: CostType[]): CostRequest => {
    const moved = (each: Predicate): Predicate => ({ ...each, index: returned.indexOf(testedType(request, each)) });
    return { returned, multi: true, groups: groups.map((group) => group.map(moved)), or, rest };
  };
  const short = [withoutRepeats([...testable.slice(0, 1), ...tested]), tested].find(({ length }) => length <= most);
  if (!short) return [];
  const longest = [...testable.filter((type) => !tested.includes(type)), ...tested].slice(-most);
  const inLists = (longest.length > short.length ? [short, longest] : [short]).map(moving);
  if (multi || !or || tested.length > 1) return inLists;
  return [...inLists, { returned: tested, multi, groups: groups.map((group) => group.map(withoutIndex)), or, rest }];
}

/** Requests that use less of the RFC, and show the same fault if it lies in what they share. */
function simplerThan(resource: CostQuery, request: CostRequest): CostRequest[] {
  const { returned, multi, testable, groups = [], or, rest } = request;
  const [group] = groups;
  if (!group) return [];
  if (isPlain(request)) return group.length > 1 ? group.map((each) => ({ ...request, groups: [[each]] })) : [];
  const untested = multi ? [{ returned, multi, rest }] : [];
  const tested = withoutRepeats(groups.flat().map((each) => testedType(request, each)));
  const returningThem = testable ? returningTested(request, tested, maxTypesOf(resource)) : [];
  if (or) return [...untested, ...returningThem, ...groups.map((each) => ({ ...request, or: false, groups: [each] }))];
  const plain = tested.map((type) => {
    const own = group.filter((each) => testedType(request, each) === type).map(withoutIndex);
    return { returned: [type], multi: false, groups: [own], rest };
  });
  return [...untested, ...plain, ...returningThem];
}

async function send(resource: CostQuery, request: CostRequest, context: Context): Promise<Probe> {
  const { returned, testable = [], groups = [], rest } = request;
  const rules = rulesFor(resource, request);
  const twins = new Map<string, Answer<CostContent>>();
  for (const type of [...returned, ...testable])
    twins.set(nameOf(type), await singleCosts(resource, type, rest, context));
  try {
    const answer = intact(await context.answers.ask(resource, inputOf(request)).catch(refusedWith(wordsFor(request))));
    for (const twin of twins.values()) context.data.align(twin, answer);
    const singles = (type: CostType): CostTable => twins.get(nameOf(type))?.costs as CostTable;
    const comparison =
      groups.length > 0 ? compareTests(request, answer, singles, rules) : comparePlaces(request, answer, singles);
    return { ...comparison, answer };
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    return { ...noComparison(), flaws: new Map<RequirementId, Flaw>([[rules.refused, error.flaw]]) };
  }
}

const OPPOSITES = { lt: ['ge'], le: ['gt'], gt: ['le'], ge: ['lt'], eq: ['lt', 'gt'] } as const;

/** Endpoint costs can leave out any pair. If a wrong test has lost it, the opposite test lets it through, which fails. */
async function oppositeFailure(
  resource: CostQuery,
  request: CostRequest,
  context: Context,
): Promise<Probe | undefined> {
  const [predicate, ...others] = request.groups?.flat() ?? [];
  if (!predicate || others.length > 0) return undefined;
  for (const operator of OPPOSITES[predicate.operator]) {
    const opposite = { ...request, groups: [[{ ...predicate, operator }]] };
    const probe = await send(resource, opposite, context);
    if (probe.answer && probe.flaws.has(rulesFor(resource, opposite).stray))
      return simplestFailure(resource, opposite, probe, context);
  }
  return undefined;
}

/** The simplest request, among this one and those below it, that goes wrong. */
async function simplestFailure(
  resource: CostQuery,
  request: CostRequest,
  probe: Probe,
  context: Context,
): Promise<Probe> {
  for (const simpler of simplerThan(resource, request)) {
    const other = await send(resource, simpler, context);
    if (explains(other, probe, context)) return simplestFailure(resource, simpler, other, context);
  }
  const graver = probe.flaws.has(KEEPS_PAIRS) ? await oppositeFailure(resource, request, context) : undefined;
  return graver ?? probe;
}

/** A wrong answer explains no refusal, a warning no failure, and a stand-in for null no test that went wrong. */
function explains(simpler: Probe, probe: Probe, { levelOf }: Context): boolean {
  if (!probe.answer) return !simpler.answer;
  const gravityOf = ({ flaws, dropsPairs }: Probe): number =>
    Math.max(
      0,
      ...[...flaws.keys()].map((rule) => (levelOf(rule) === 'MUST' && (rule !== NULL || dropsPairs) ? 2 : 1)),
    );
  return gravityOf(simpler) >= gravityOf(probe);
}

/** Records what is wrong with the answer to a valid request. If that is a simpler one's fault, or a refusal, the check is blocked. */
export async function judgeRequest(
  resource: CostQuery,
  request: CostRequest,
  context: Context,
): Promise<Comparison & { answer: Answer<CostContent> }> {
  const { expect, valid } = context;
  const probe = await send(resource, request, context);
  // A server that cannot do without "constraints" has its finding, and cannot be sent the other kind.
  if (!probe.answer && request.or && (await valid(resource)).constraints)
    throw new Blocked(baseRuleOf(resource), resource.id);
  const cause = probe.flaws.size > 0 ? await simplestFailure(resource, request, probe, context) : probe;
  for (const [rule, flaw] of cause.flaws) (cause.answer ? expect.of(cause.answer, rule) : expect.rule(rule)).fail(flaw);
  const { answer } = probe;
  if (cause !== probe || !answer) throw new Blocked([...cause.flaws.keys()][0] as RequirementId, resource.id);
  return { ...probe, answer };
}
