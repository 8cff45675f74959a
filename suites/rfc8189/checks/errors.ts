import type { Check, Context, JsonObject, RequirementId, Scope } from '../../../harness/index.ts';
import { Blocked, check, expanded, isObject, isSuccess, member, peek, show } from '../../../harness/index.ts';
import type { CostQuery, CostType } from '../../rfc7285/index.ts';
import {
  costTypeJson,
  costTypesOf,
  ERROR_RULES,
  eachAlone,
  endpointCost,
  expectCode,
  expectError,
  expectRefused,
  mistyped,
  nameOf,
  optional,
  provoke,
  WRONG_TYPE,
} from '../../rfc7285/index.ts';
import { inputOf } from '../messages/requests.ts';
import { isTestable, maxTypesOf, withoutRepeats } from '../resources/capabilities.ts';
import { testingOf, USES_OF_MEMBERS } from './constraints.ts';
import { judgeRequest } from './probe.ts';
import { eachMultiCost, eachTesting, materialOf } from './subjects.ts';

const INVALID_TYPES = 'rfc8189/4.1.2/refuses-invalid-types';

/** A request for a list of one type, which the resource has served. */
async function listTwin(resource: CostQuery, context: Context): Promise<JsonObject> {
  const { types, rest } = await materialOf(resource, context);
  const request = { returned: types.slice(0, 1), multi: true, rest };
  await judgeRequest(resource, request, context);
  return inputOf(request);
}

/** The same with one group of one predicate. */
async function testTwin(resource: CostQuery, context: Context): Promise<JsonObject> {
  const { testable, rest, on } = await testingOf(resource, context);
  const request = {
    returned: testable.slice(0, 1),
    multi: true,
    or: true,
    groups: [[on(testable, 0, 'le', 0.5)]],
    rest,
  };
  await judgeRequest(resource, request, context);
  return inputOf(request);
}

/** A server that never reads a member has one finding, for its wrong answers, and none for the mistakes in it that it serves. */
async function assertRead(resource: CostQuery, twin: JsonObject, name: string, context: Context): Promise<void> {
  const uses = USES_OF_MEMBERS[name];
  if (!uses) return;
  const reply = await context.answers.send(
    resource,
    JSON.stringify({ ...twin, [name]: 'text' }),
    `a request with a string as "${name}"`,
  );
  if (!isSuccess(reply)) return;
  const testing = await testingOf(resource, context);
  for (const tests of uses.testsFor(testing)) {
    const { flaws } = await judgeRequest(resource, { ...tests, rest: testing.rest }, context);
    if (flaws.has(uses.rule)) throw new Blocked(uses.rule, resource.id);
  }
}

/** Gives the members that make a valid request faulty, if the resource leaves room for that fault. */
type Fault = (resource: CostQuery, twin: JsonObject) => JsonObject | undefined;

function refuses(
  rule: RequirementId,
  scope: Scope<CostQuery>,
  twinOf: typeof listTwin,
  faults: Record<string, Fault>,
): Check {
  const sends = `After a valid request, one with each of these: ${Object.keys(faults).join('; ')}.`;
  return check(rule, scope, { sends, expects: 'A 4xx.', also: ERROR_RULES }, async (resource, context) => {
    const twin = await twinOf(resource, context);
    for (const [what, fault] of Object.entries(faults)) {
      const members = fault(resource, twin);
      if (!members) continue;
      await eachAlone(context, async () => {
        const name = 'testable-cost-types' in members ? 'testable-cost-types' : 'or-constraints';
        if (twin['or-constraints']) await assertRead(resource, twin, name, context);
        await expectRefused(context, resource, { ...twin, ...members }, `a request with ${what}`);
      });
    }
  });
}

function tooMany(resource: CostQuery): JsonObject | undefined {
  const types = withoutRepeats(costTypesOf(resource));
  const most = maxTypesOf(resource);
  return types.length > most ? { 'multi-cost-types': types.slice(0, most + 1).map(costTypeJson) } : undefined;
}

function untestable(resource: CostQuery): JsonObject | undefined {
  const type = costTypesOf(resource).find((each) => !isTestable(resource, each));
  return type && { 'testable-cost-types': [costTypeJson(type)] };
}

function holdsNullIn(body: Buffer, resource: CostQuery, at: number): boolean {
  const rows = member(peek(body), resource.kind.dataMember);
  const values = isObject(rows) ? Object.values(rows).flatMap((row) => Object.values(row ?? {})) : [undefined];
  return values.every((value) => member(value, at) === null);
}

/** A server that gets an unsupported "cost-type" wrong in the same way has its finding under RFC 7285. */
async function assertSoundAlone(
  resource: CostQuery,
  type: CostType,
  code: string | undefined,
  context: Context,
): Promise<void> {
  const alone = { ...(await context.valid(resource)), 'cost-type': costTypeJson(type) };
  const { error } = await provoke(
    context,
    resource,
    JSON.stringify(alone),
    `a request with the cost type ${show(nameOf(type))}`,
  );
  const rule = resource.is(endpointCost)
    ? 'rfc7285/11.5.1.3/unsupported-cost-type'
    : 'rfc7285/11.3.2.3/unsupported-cost-type';
  if (error?.code === code) throw new Blocked(rule, resource.id);
}

export const errorChecks = [
  refuses(INVALID_TYPES, eachMultiCost, listTwin, {
    'more types than "max-cost-types"': tooMany,
    'an empty "multi-cost-types"': () => ({ 'multi-cost-types': [] }),
    '"cost-type" beside "multi-cost-types"': (_, twin) => ({ 'cost-type': member(twin, 'multi-cost-types', 0) }),
  }),
  refuses('rfc8189/4.1.2/refuses-invalid-tests', eachTesting, testTwin, {
    '"constraints" beside "or-constraints"': (_, twin) => ({ constraints: member(twin, 'or-constraints', 0) }),
    'an empty "or-constraints"': () => ({ 'or-constraints': [] }),
    'an empty group in "or-constraints"': (_, twin) => ({ 'or-constraints': [member(twin, 'or-constraints', 0), []] }),
    'an empty "testable-cost-types"': () => ({ 'testable-cost-types': [] }),
    'an index beyond the list of types': () => ({ 'or-constraints': [['[1] le 5']] }),
    'a test on a type that is not testable': untestable,
  }),

  check(
    'rfc8189/4.1.2/unsupported-type',
    eachMultiCost,
    {
      sends: 'After a valid list of types, one that ends with an invented metric.',
      expects: 'E_INVALID_FIELD_VALUE.',
      also: [INVALID_TYPES, ...ERROR_RULES],
    },
    async (resource, context) => {
      const { expect, random } = context;
      const twin = await listTwin(resource, context);
      const invented = { metric: `priv:${random.word()}`, mode: 'numerical' };
      const types = [member(twin, 'multi-cost-types', 0), costTypeJson(invented)].slice(-maxTypesOf(resource));
      const what = `a request with ${show(nameOf(invented))} in "multi-cost-types"`;
      const reply = await provoke(context, resource, JSON.stringify({ ...twin, 'multi-cost-types': types }), what);
      if (!reply.error && holdsNullIn(reply.body, resource, types.length - 1)) {
        expect
          .of(reply, INVALID_TYPES)
          .fail({ message: `${what} was served, with null in that place`, expected: 'E_INVALID_FIELD_VALUE' });
        throw new Blocked(INVALID_TYPES, resource.id);
      }
      if (reply.error?.code !== 'E_INVALID_FIELD_VALUE')
        await assertSoundAlone(resource, invented, reply.error?.code, context);
      expectCode(reply, ['E_INVALID_FIELD_VALUE'], what, expect);
    },
  ),

  ...[
    { scope: eachMultiCost, twinOf: listTwin, names: ['multi-cost-types'] },
    { scope: eachTesting, twinOf: testTwin, names: ['or-constraints', 'testable-cost-types'] },
  ].map(({ scope, twinOf, names }) =>
    check(
      WRONG_TYPE,
      expanded(scope, () => names),
      {
        sends: `After a valid multi-cost request, one with a string as "${names.join('" or "')}".`,
        expects: 'A 4xx with E_INVALID_FIELD_TYPE.',
        also: ERROR_RULES,
      },
      async ([resource, name], context) => {
        const twin = await twinOf(resource, context);
        await assertRead(resource, twin, name, context);
        await expectError(resource, twin, mistyped(optional(name, 'object'), 'text'), context);
      },
    ),
  ),
];
