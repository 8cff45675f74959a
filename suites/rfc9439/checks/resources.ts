// Checks on the cost types of each resource, and on its answers for them.
import type { Answer, Check, Context, JsonObject, RequirementId, Scope } from '../../../harness/index.ts';
import {
  Blocked,
  check,
  expanded,
  headerValues,
  isObject,
  member,
  narrowed,
  pointer,
  Refused,
  resources,
  show,
  Untested,
  unlessUntested,
} from '../../../harness/index.ts';
import type { CostContent, CostQuery } from '../../rfc7285/index.ts';
import {
  costMap,
  costTypeJson,
  eachCostQuery,
  endpointCost,
  FROM_THE_IRD,
  filteredCostMap,
  ignoringRefusal,
  isBaseMode,
  nameOf,
  refusedWith,
  sameCostType,
} from '../../rfc7285/index.ts';
import { listOfOne } from '../../rfc8189/index.ts';
import { judgeCalendarOf } from '../../rfc8896/index.ts';
import { canonicalJson, type DefinedType, SOURCES, typesOfferedBy } from '../messages/contexts.ts';
import { DEFINITIONS } from '../messages/metrics.ts';
import { PERCENT } from '../messages/values.ts';

const HTTP_DATE =
  /^[A-Z][a-z]{2,8},? (\d\d[ -][A-Z][a-z]{2}[ -]\d{2,4} [\d:]{8} GMT|[A-Z][a-z]{2} [ \d]\d [\d:]{8} \d{4})$/;
/** An exchange keeps this many headers. */
const HEADERS_KEPT = 50;

const eachCosts = resources('costs', [costMap, filteredCostMap, endpointCost]);

function eachType(
  scope: Scope<CostQuery>,
  what: string,
  fits: (type: DefinedType) => boolean,
): Scope<[CostQuery, DefinedType]> {
  const types = expanded(scope, (resource) =>
    typesOfferedBy(resource).filter((type) => isBaseMode(type.mode) && fits(type)),
  );
  return { ...types, none: `No resource offers ${what}.` };
}

/** The answer that the checks of RFC 7285 have asked for too. */
async function sampleOf(
  resource: CostQuery,
  { metric, mode }: DefinedType,
  { data, valid }: Context,
): Promise<Answer<CostContent>> {
  return data.sample(resource, resource.accepts ? await valid(resource, { costType: { metric, mode } }) : undefined);
}

function values(metric: string, rule: RequirementId): Check {
  const description = {
    sends: `A request to each resource for each numerical type of ${metric}, alone, in a list and as a calendar.`,
    expects: 'Only values that the metric can have. Every answer and event of the run is judged so.',
    also: metric === 'lossrate' ? ([PERCENT] as RequirementId[]) : [],
  };
  const scope = eachType(eachCosts, `numerical ${metric}`, ({ base, mode }) => base === metric && mode === 'numerical');
  return check(rule, scope, description, async ([resource, type], context) => {
    const { costs, damage, loss } = await sampleOf(resource, type, context);
    await listOfOne(resource, type, context);
    await judgeCalendarOf(resource, type, context);
    if (resource.accepts) context.expect.note('Values are asked for up to 12 sources and 12 destinations.');
    if (damage || (loss && costs.size === 0)) throw damage ?? loss;
    if (costs.size === 0) context.expect.untested(`The resource gave no ${type.metric} for the pairs that we named.`);
  });
}

const isJudged = ({ base, context }: DefinedType): boolean => DEFINITIONS.has(base) || context !== undefined;

/** `clash` says whether two contexts of one metric and mode break the rule. */
function repeats(rule: RequirementId, expects: string, what: string, clash: (a: string, b: string) => boolean): Check {
  const scope = narrowed(
    eachCostQuery,
    'No filtered cost map or endpoint costs offer a performance metric.',
    (resource) => typesOfferedBy(resource).some(isJudged),
  );
  return check(rule, scope, { sends: FROM_THE_IRD, expects }, (resource, { expect }) => {
    const pairs = typesOfferedBy(resource).flatMap((type, at, all) =>
      all.slice(0, at).map((earlier) => [earlier, type] as const),
    );
    const offenders = pairs.filter(
      ([a, b]) =>
        sameCostType(a, b) && [a, b].some(isJudged) && clash(canonicalJson(a.context), canonicalJson(b.context)),
    );
    expect.of(resource).none(offenders, ([a, b]) => ({
      message: `${show(a.name)} and ${show(b.name)} are both ${nameOf(a)}, ${what}`,
      expected: 'a resource of its own for each',
      path: pointer([...resource.path, 'capabilities', 'cost-type-names']),
    }));
  });
}

/** A resource that serves no type without its context has shown us no valid request. */
async function requestFor(resource: CostQuery, type: DefinedType, { valid }: Context): Promise<JsonObject> {
  const { metric, mode } = type;
  const known = await unlessUntested(() => valid(resource, { costType: { metric, mode } }));
  return known ?? { ...resource.kind.entry.plainRequests?.(resource)[0], 'cost-type': costTypeJson(type) };
}

function expectDated(answer: Answer, what: string, { expect }: Context): boolean {
  const headers = answer.evidence.exchange.response?.headers ?? [];
  const [date] = headerValues(headers, 'last-modified');
  if (date === undefined && headers.length >= HEADERS_KEPT)
    throw new Untested('The answer has more headers than we keep.');
  return expect.of(answer).that(HTTP_DATE.test(date?.trim() ?? ''), {
    message: `${what} has ${date === undefined ? 'no Last-Modified' : 'a Last-Modified that is no HTTP date'}`,
    expected: 'the time of its data, such as "Tue, 01 Jul 2025 13:00:00 GMT"',
    actual: show(date),
  });
}

export const resourceChecks = [
  ...[...DEFINITIONS].map(([metric, { rule }]) => values(metric, rule)),
  repeats(
    'rfc9439/3.1/no-repeats',
    'No two names for one metric, mode and context.',
    'in the same context',
    (a, b) => a === b,
  ),
  repeats(
    'rfc9439/3.1/one-context',
    'No two contexts for one metric and mode.',
    'and no request can tell their contexts apart',
    (a, b) => a !== b,
  ),

  check(
    'rfc9439/3.1/context-is-no-key',
    eachType(eachCostQuery, 'a cost type with a context by POST', ({ context }) => isObject(context)),
    { sends: 'For each type that has a context, a request without it and one with it.', expects: 'An answer to each.' },
    async ([resource, type], context) => {
      const { answers, expect } = context;
      const plain = await requestFor(resource, type, context);
      const fuller = { ...plain, 'cost-type': { ...costTypeJson(type), 'cost-context': type.context } };
      const served = await answers.ask(resource, fuller).catch(ignoringRefusal);
      await answers.ask(resource, plain).catch((error) => {
        if (error instanceof Refused && !served) throw new Blocked('rfc7285/9.2.2/serves-post', resource.id);
        refusedWith('with no "cost-context"')(error);
      });
      if (served) return expect.pass();
      const unknown = { ...plain, 'cost-type': { ...costTypeJson(type), [`x-${context.random.word()}`]: {} } };
      if (!(await answers.ask(resource, unknown).catch(ignoringRefusal)))
        throw new Blocked('rfc7285/8.3.7/unknown-members', resource.id);
      await answers.ask(resource, fuller).catch(refusedWith('with the announced "cost-context"'));
    },
  ),

  check(
    'rfc9439/3.1/same-source',
    eachType(eachCosts, 'a performance metric or a context', isJudged),
    {
      sends: 'A request for each performance metric, and for each type with a context.',
      expects: 'The source of the IRD in "cost-type", or none.',
    },
    async ([resource, type], context) => {
      const answer = await sampleOf(resource, type, context);
      const source = member(answer.costType, 'cost-context', 'cost-source');
      if (source === undefined || answer.damage) return;
      const announced = typesOfferedBy(resource).filter((other) => sameCostType(other, type));
      // A context that cannot be read has its finding.
      if (announced.some((each) => each.context !== undefined && !SOURCES.includes(each.source as string))) return;
      const sources: unknown[] = announced.map((each) => each.source ?? 'estimation');
      context.expect.of(answer).that(sources.includes(source), {
        message: `the answer has ${type.metric} from the source ${show(source)}`,
        expected: show(sources[0]),
        actual: show(source),
        path: '/meta/cost-type/cost-context/cost-source',
      });
    },
  ),

  check(
    'rfc9439/6.2/last-modified',
    eachType(eachCosts, 'a performance metric', ({ base }) => DEFINITIONS.has(base)),
    {
      sends: 'A request for each performance metric of each resource: alone, in a list and as a calendar.',
      expects: 'An HTTP date in Last-Modified.',
    },
    async ([resource, type], context) => {
      if (!expectDated(await sampleOf(resource, type, context), `an answer with ${type.metric}`, context)) return;
      const list = await listOfOne(resource, type, context);
      if (list) expectDated(list, `a multi-cost answer with ${type.metric}`, context);
      const calendar = await judgeCalendarOf(resource, type, context);
      if (calendar) expectDated(calendar, `an answer with a calendar of ${type.metric}`, context);
    },
  ),
];
