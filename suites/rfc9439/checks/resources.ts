// Checks on the cost types of each resource, and on its answers for them.
import type { Answer, Check, Context, RequirementId } from '../../../harness/index.ts';
import { check, headerValues, narrowed, pointer, show, Untested } from '../../../harness/index.ts';
import { eachCostQuery, FROM_THE_IRD, nameOf, sameCostType } from '../../rfc7285/index.ts';
import { listOfOne } from '../../rfc8189/index.ts';
import { judgeCalendarOf } from '../../rfc8896/index.ts';
import { canonicalJson, typesOfferedBy } from '../messages/contexts.ts';
import { DEFINITIONS } from '../messages/metrics.ts';
import { PERCENT } from '../messages/values.ts';
import { eachCosts, eachType, isJudged, sampleOf } from './subjects.ts';

const HTTP_DATE =
  /^[A-Z][a-z]{2,8},? (\d\d[ -][A-Z][a-z]{2}[ -]\d{2,4} [\d:]{8} GMT|[A-Z][a-z]{2} [ \d]\d [\d:]{8} \d{4})$/;
/** An exchange keeps this many headers. */
const HEADERS_KEPT = 50;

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

export function expectDated(answer: Answer, what: string, { expect }: Context): boolean {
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
