import type { Check, Context, JsonObject, Random, RequirementId, Resource, Scope } from '../../../../harness/index.ts';
import { asObject, check, expanded, member, NotExercised, peek, show, Untested } from '../../../../harness/index.ts';
import { BASE_ERRORS, CODES, type Code, rulesOf, UnknownCode } from '../../messages/errors.ts';
import { type CostType, costTypeIn, costTypeJson, nameOf, sameCostType } from '../../messages/meta.ts';
import { costTypeFailure, costTypesIn, costTypesOf, hasCostType } from '../../resources/capabilities.ts';
import { membersOf } from '../../resources/members.ts';
import { inEachSpelling } from '../shared/parts.ts';
import { eachEndpointQuery, eachPidFilter, eachPost } from '../shared/subjects.ts';
import { DETAIL_RULES, expectCode, judgeCostTypeDetails, judgeDetails } from './details.ts';
import type { Mistake } from './mistakes.ts';
import { MISSING, missing, mistakesFor, mistyped, WRONG_TYPE, WRONG_VALUE, wrongValuesFor } from './mistakes.ts';
import { provoke } from './provoke.ts';

export const ERROR_RULES = [...rulesOf(BASE_ERRORS), ...DETAIL_RULES];

interface BadBody {
  what: string;
  codes: readonly Code[];
  body: (valid: string) => string;
}

export const BAD_BODIES: BadBody[] = [
  { what: 'JSON that is cut short', codes: ['E_SYNTAX'], body: (valid) => valid.slice(0, -1) },
  { what: 'JSON with a stray bracket', codes: ['E_SYNTAX'], body: (valid) => valid.replace(':', ':]') },
  { what: 'a body that is not JSON', codes: ['E_SYNTAX'], body: () => '<not json>' },
  { what: 'an empty body', codes: CODES, body: () => '' },
  { what: 'a body that is an array', codes: CODES, body: () => '[4711]' },
  { what: 'a body that is null', codes: CODES, body: () => 'null' },
];

export async function expectError(
  resource: Resource,
  valid: JsonObject,
  mistake: Mistake,
  context: Context,
): Promise<void> {
  const { expect, answers } = context;
  const what = `a request with ${mistake.what}`;
  const limit = answers.limits.get(resource);
  if (limit && member(valid, ...mistake.path.slice(0, -1)) === undefined) throw limit.cause;
  const reply = await provoke(context, resource, JSON.stringify(mistake.apply(valid)), what, mistake.skippable).catch(
    (error) => {
      if (!(error instanceof UnknownCode)) throw error;
      judgeDetails({ ...error.details, code: mistake.codes[0] as Code }, mistake, expect);
      expect.rule(mistake.rule).untested(error.message);
    },
  );
  if (!reply || (!reply.error && mistake.skippable)) return;
  const error = expectCode(reply, mistake.codes, what, expect.rule(mistake.rule));
  if (error) judgeDetails(error, mistake, expect);
}

function fromTheTable(rule: RequirementId, sends: string, expects: string): Check {
  const scope = expanded(eachPost, (resource) => mistakesFor(resource).filter((mistake) => mistake.rule === rule));
  return check(rule, scope, { sends, expects, also: ERROR_RULES }, ([resource, mistake], context) => {
    const send = async (spelt: Context): Promise<void> =>
      expectError(resource, await spelt.valid(resource), mistake, spelt);
    return rule === MISSING && mistake.path.length === 1 ? inEachSpelling(resource, context, send) : send(context);
  });
}

type UnsupportedType = (resource: Resource, own: CostType, random: Random) => CostType | undefined;

const UNSUPPORTED_TYPES: UnsupportedType[] = [
  (_, own, random) => ({ ...own, metric: `priv:${random.word()}` }),
  (_, own, random) => ({ ...own, mode: random.word() }),
  (resource) => {
    // A type that is real, but not for this resource: another entry's, or an own metric in the other mode.
    const defined = [...costTypesIn(resource.directory).values()].flatMap((type) => type ?? []);
    const swapped = costTypesOf(resource).flatMap(({ metric }) =>
      ['numerical', 'ordinal'].map((mode) => ({ metric, mode })),
    );
    return [...swapped, ...defined].find((type) => !hasCostType(resource, type));
  },
];

function unsupported(rule: RequirementId, scope: Scope<Resource>): Check {
  const description = {
    sends:
      'Requests with an invented metric, an invented mode, and a real cost type that the resource does not announce.',
    expects: 'E_INVALID_FIELD_VALUE.',
    also: ERROR_RULES,
  };
  return check(
    rule,
    expanded(scope, () => UNSUPPORTED_TYPES),
    description,
    async ([resource, makeType], context) => {
      const { expect, random } = context;
      const valid = await context.valid(resource);
      const type = makeType(resource, costTypeIn(valid['cost-type']) as CostType, random);
      const real = makeType === UNSUPPORTED_TYPES.at(-1);
      if (!type || (real && costTypeFailure(resource))) return;
      const sent = costTypeJson(type);
      const what = `the cost type ${show(nameOf(type))}`;
      const reply = await provoke(
        context,
        resource,
        JSON.stringify({ ...valid, 'cost-type': sent }),
        `a request with ${what}`,
        real,
      );
      const served = reply.error
        ? undefined
        : costTypeIn(member(asObject(member(peek(reply.body), 'meta')), 'cost-type'));
      // A server that really has the type supports it, whatever its IRD says.
      if (real && served && sameCostType(served, type)) return;
      const error = expectCode(reply, ['E_INVALID_FIELD_VALUE'], `a request with ${what}`, expect);
      if (error) judgeCostTypeDetails(error, sent as Record<string, string>, what, expect);
    },
  );
}

export const errorChecks = [
  check(
    'rfc7285/8.5.2/syntax',
    expanded(eachPost, () => BAD_BODIES),
    {
      sends: 'After a valid request, bodies that are not JSON, and bodies that are JSON and no object.',
      expects: 'A 4xx with E_SYNTAX for the first, and with any ALTO error for the others.',
      also: ERROR_RULES,
    },
    async ([resource, { what, codes, body }], context) => {
      const { expect, valid } = context;
      const reply = await provoke(context, resource, body(JSON.stringify(await valid(resource))), what);
      expectCode(reply, codes, what, expect);
    },
  ),
  fromTheTable(
    MISSING,
    'After a valid request, one without each required member in turn.',
    'A 4xx with E_MISSING_FIELD.',
  ),
  fromTheTable(
    WRONG_TYPE,
    'After a valid request, two with a wrong JSON type for each member in turn.',
    'A 4xx with E_INVALID_FIELD_TYPE.',
  ),
  fromTheTable(
    WRONG_VALUE,
    'After a valid request, one with a number in each list, and some with a malformed PID, address or constraint.',
    'A 4xx with E_INVALID_FIELD_VALUE, or E_SYNTAX for what is malformed.',
  ),
  unsupported('rfc7285/11.3.2.3/unsupported-cost-type', eachPidFilter),
  unsupported('rfc7285/11.5.1.3/unsupported-cost-type', eachEndpointQuery),

  check(
    'rfc7285/8.5.2/one-error',
    eachPost,
    {
      sends: 'A request that lacks one member, one with another member of the wrong type, and one with both faults.',
      expects: 'For both faults, the code of either.',
      also: ERROR_RULES,
    },
    async (resource, context) => {
      const { expect, valid } = context;
      const top = membersOf(resource).filter(({ path }) => path.length === 1);
      const first = top.find((each) => each.required);
      const last = top.findLast((each) => each !== first);
      if (!first || !last) throw new NotExercised('Its requests have too few members for two faults.');
      const mistakes = [missing(first, resource), mistyped(last, wrongValuesFor(last)[0])];
      const input = await valid(resource);
      const codes = new Set(mistakes.flatMap((mistake) => mistake.codes));
      for (const { apply, what } of mistakes) {
        const { error } = await provoke(context, resource, JSON.stringify(apply(input)), `a request with ${what}`);
        if (!error) throw new Untested('The server serves a request with one of the two faults.');
        codes.add(error.code);
      }
      const both = JSON.stringify(mistakes.reduce((request, { apply }) => apply(request), input));
      const what = `a request with ${mistakes.map((mistake) => mistake.what).join(' and ')}`;
      expectCode(await provoke(context, resource, both, what), [...codes], what, expect);
    },
  ),
];
