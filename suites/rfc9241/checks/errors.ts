import type { Check, Context, JsonObject, RequirementId } from '../../../harness/index.ts';
import { Blocked, check, excerpt, expanded, member, Recorder, show } from '../../../harness/index.ts';
import {
  type AltoError,
  BAD_BODIES,
  type Code,
  ERROR_RULES,
  expectAlike,
  expectCode,
  MISSING,
  provoke,
  readRefusal,
  WRONG_TYPE,
} from '../../rfc7285/index.ts';
import { CAPABILITIES } from '../messages/advertisement.ts';
import { type Capability, capabilityJson, REGISTERED } from '../messages/capabilities.ts';
import { entriesIn } from '../messages/requests.ts';
import type { AdvertisementResource } from '../resources/advertisement.ts';
import { eachFilter } from '../resources/filtered-advertisement.ts';

const NAMES_CAPABILITY = 'rfc9241/5.6/error-value';
const ERROR_BODY = 'rfc7285/8.5/error-body';
const TYPE = 'capability-type';
const VALUE = 'capability-value';

/** One fault in a request. `entry` is valid. */
interface Mistake {
  /** Follows "a request with". */
  what: string;
  list: (entry: JsonObject) => unknown;
}

/** The entry of the request that the filter has served, or else a registered one. */
async function validEntry(filter: AdvertisementResource, { valid }: Context): Promise<JsonObject> {
  const [entry = REGISTERED[0] as Capability] = entriesIn(await valid(filter));
  return capabilityJson(entry);
}

function valueOfAnotherType(entry: JsonObject): unknown {
  return member(capabilityJson(REGISTERED.find(({ type }) => type !== entry[TYPE]) as Capability), VALUE);
}

const INVALID: Mistake[] = [
  { what: `null as "${TYPE}"`, list: (entry) => [{ ...entry, [TYPE]: null }] },
  { what: `null as "${VALUE}"`, list: (entry) => [{ ...entry, [VALUE]: null }] },
  { what: 'the value of another type', list: (entry) => [{ ...entry, [VALUE]: valueOfAnotherType(entry) }] },
  {
    what: 'the value of another type in its second entry',
    list: (entry) => [entry, { [TYPE]: 'FCI.Logging', [VALUE]: { 'redirection-modes': ['DNS-I'] } }],
  },
];

const INCOMPLETE: Mistake[] = [TYPE, VALUE].map((name) => ({
  what: `no "${name}"`,
  list: (entry) => [{ ...entry, [name]: undefined }],
}));

const MISTYPED: Mistake[] = [
  { what: `"text" as "${CAPABILITIES}"`, list: () => 'text' },
  { what: `4711 in "${CAPABILITIES}"`, list: () => [4711] },
  { what: `4711 as "${TYPE}"`, list: (entry) => [{ ...entry, [TYPE]: 4711 }] },
];

async function bodyWith({ list }: Mistake, filter: AdvertisementResource, context: Context): Promise<string> {
  return JSON.stringify({ [CAPABILITIES]: list(await validEntry(filter, context)) });
}

/** The RFC names no code for these mistakes, so a value error will do as well as the one of the base protocol. */
function refuses(rule: RequirementId, mistakes: Mistake[], code: Code, sends: string): Check {
  const description = { sends, expects: `A 4xx with ${code} or E_INVALID_FIELD_VALUE.`, also: ERROR_RULES };
  const scope = expanded(eachFilter, () => mistakes);
  return check(rule, scope, description, async ([filter, mistake], context) => {
    const what = `a request with ${mistake.what}`;
    const reply = await provoke(context, filter, await bodyWith(mistake, filter, context), what);
    expectCode(reply, [code, 'E_INVALID_FIELD_VALUE'], what, context.expect);
  });
}

async function expectValueError(filter: AdvertisementResource, mistake: Mistake, context: Context): Promise<void> {
  const { answers, observations, expect } = context;
  const what = `a request with ${mistake.what}`;
  const reply = await answers.send(filter, await bodyWith(mistake, filter, context), what);
  let error: AltoError | undefined;
  try {
    error = readRefusal(reply, what, new Recorder(observations, filter.id, () => reply.evidence));
  } catch (thrown) {
    // The base protocol only recommends a body.
    if (!(thrown instanceof Blocked && thrown.rule === ERROR_BODY)) throw thrown;
    const message = `${what} was refused with no ALTO error`;
    throw expect.of(reply).fatal({ message, expected: 'E_INVALID_FIELD_VALUE', actual: excerpt(reply.body) });
  }
  if (!expectCode({ ...reply, error }, ['E_INVALID_FIELD_VALUE'], what, expect)) return;
  expect.of(reply, NAMES_CAPABILITY).that(error?.value !== undefined, {
    message: `the error for ${what} has no "value"`,
    expected: 'the capability, as a string',
    actual: show(error?.value),
    path: '/meta/value',
  });
}

export const errorChecks = [
  check(
    'rfc9241/5.6/invalid-capability',
    expanded(eachFilter, () => INVALID),
    {
      sends: 'After a valid request, a null type, a null value, and values that belong to another type.',
      expects: 'A 4xx with E_INVALID_FIELD_VALUE, and the capability in "value".',
      also: [NAMES_CAPABILITY, ...ERROR_RULES],
    },
    ([filter, mistake], context) => expectValueError(filter, mistake, context),
  ),

  check(
    'rfc9241/5.3/list-required',
    eachFilter,
    { sends: `After a valid request, one with no "${CAPABILITIES}".`, expects: 'An error.', also: [MISSING] },
    async (filter, context) => {
      const { expect, valid } = context;
      const what = `a request with no "${CAPABILITIES}"`;
      await valid(filter);
      const reply = await provoke(context, filter, '{}', what, true);
      const flaw = { message: `${what} was served`, expected: 'E_MISSING_FIELD', actual: `status ${reply.status}` };
      if (expect.of(reply).that(reply.error !== undefined, flaw))
        expectCode(reply, ['E_MISSING_FIELD', 'E_INVALID_FIELD_VALUE'], what, expect.rule(MISSING));
    },
  ),

  refuses(MISSING, INCOMPLETE, 'E_MISSING_FIELD', 'CDNI capabilities that lack their type or their value.'),
  refuses(
    WRONG_TYPE,
    MISTYPED,
    'E_INVALID_FIELD_TYPE',
    'CDNI filters with a list, entry or type of a wrong JSON type.',
  ),

  check(
    'rfc7285/8.5.2/syntax',
    expanded(eachFilter, () => BAD_BODIES),
    {
      sends: 'To each filtered CDNI advertisement, bodies that are not JSON, and bodies that are JSON and no object.',
      expects: 'A 4xx with E_SYNTAX for those that are not JSON, and with any ALTO error for the others.',
      also: ERROR_RULES,
    },
    async ([filter, { what, codes, body }], context) => {
      const reply = await provoke(context, filter, body(JSON.stringify(await context.valid(filter))), what);
      expectCode(reply, codes, what, context.expect);
    },
  ),

  check(
    'rfc7285/8.3.7/unknown-members',
    eachFilter,
    {
      sends: 'A CDNI filter with unknown members at the top, and one with them in its entries.',
      expects: 'The same answer as without them.',
    },
    async (filter, context) => {
      const plain = await context.valid(filter);
      const unknown = { [`x-${context.random.word()}`]: { inner: [true, null] } };
      const entries = (plain[CAPABILITIES] as JsonObject[]).map((entry) => ({ ...entry, ...unknown }));
      const atTheTop = { plain, varied: { ...plain, ...unknown }, what: 'with an unknown member at the top' };
      const inEntries = { plain, varied: { [CAPABILITIES]: entries }, what: 'with an unknown member in an entry' };
      for (const twins of entries.length > 0 ? [atTheTop, inEntries] : [atTheTop])
        await expectAlike(filter, twins, context);
    },
  ),
];
