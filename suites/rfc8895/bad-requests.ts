import type { Context } from '../../harness/checks/context.ts';
import type { Reply } from '../../harness/http/messages.ts';
import { type JsonObject, show } from '../../harness/json/values.ts';
import { type AltoError, CODES, type Code, type ErrorDialect, readRefusal } from '../../harness/messages/errors.ts';
import type { Resource } from '../../harness/site/resource.ts';
import type { Site } from '../../harness/site/site.ts';
import { addOf } from '../../harness/streams/copy.ts';
import { Audit } from '../../harness/verdicts/expect.ts';
import { Moot, unlessUntested } from '../../harness/verdicts/outcomes.ts';
import type { RequirementId } from '../../requirements/catalogue.ts';
import { expectCode } from '../rfc7285/errors/details.ts';
import { MISSING, type Mistake, mistakesFor, WRONG_TYPE, WRONG_VALUE } from '../rfc7285/errors/mistakes.ts';
import { baseline, listedBy, type Service } from './services.ts';

export function dialectOf(status: RequirementId): ErrorDialect {
  return {
    status,
    expectedStatus: '400',
    suits: (code) => code === 400,
    excused: [403, 413, 415],
    body: status,
    valueNeedsField: 'rfc8895/6.6/value-needs-field',
  };
}

/** A fault in "add", which gets the same error when opening a stream and when controlling one. */
export interface BadAdd {
  rule: RequirementId;
  /** Follows "a request with". */
  what: string;
  make: (service: Service, context: Context) => Promise<{ add: unknown; codes: readonly Code[]; culprit?: string }>;
}

export const BAD = 'faulty';
export const MALFORMED = 'rfc8895/6.6/malformed';
export const BAD_RESOURCE = 'rfc8895/6.6/bad-resource';
export const BAD_INPUT = 'rfc8895/6.6/bad-input';
const [TYPE, VALUE, ABSENT] = ['E_INVALID_FIELD_TYPE', 'E_INVALID_FIELD_VALUE', 'E_MISSING_FIELD'] as const;

async function validEntry(service: Service, context: Context): Promise<JsonObject> {
  return addOf([{ ...(await baseline(service, context)), id: BAD }])[BAD] as JsonObject;
}

function withMembers(what: string, members: JsonObject, codes: Code[]): BadAdd {
  return {
    rule: MALFORMED,
    what,
    make: async (service, context) => ({
      add: { [BAD]: { ...(await validEntry(service, context)), ...members } },
      codes,
    }),
  };
}

function naming(
  what: string,
  pick: (service: Service, context: Context) => string | undefined,
  besideValid = false,
): BadAdd {
  const make: BadAdd['make'] = async (service, context) => {
    const culprit = pick(service, context);
    if (culprit === undefined) throw new Moot(`${service.id} carries every full map of the server.`);
    const valid = besideValid ? { valid: await validEntry(service, context) } : {};
    return { add: { ...valid, [BAD]: { 'resource-id': culprit } }, codes: [VALUE], culprit };
  };
  return { rule: BAD_RESOURCE, what, make };
}

const ownCodes = new WeakMap<Resource, Map<string, Promise<Code | undefined>>>();

function ownCode(resource: Resource, body: string, what: string, { answers }: Context): Promise<Code | undefined> {
  const known = ownCodes.get(resource) ?? new Map<string, Promise<Code | undefined>>();
  const code =
    known.get(body) ?? unlessUntested(() => answers.provoke(resource, body, what)).then((reply) => reply?.error?.code);
  ownCodes.set(resource, known.set(body, code));
  return code;
}

/** The resource itself is the oracle, whether or not its own error is right. */
export async function wrongInput(
  resource: Resource,
  mistake: Mistake,
  context: Context,
): Promise<{ entry: JsonObject; code: Code }> {
  const input = mistake.apply(await context.valid(resource));
  const code = await ownCode(resource, JSON.stringify(input), `a request with ${mistake.what}`, context);
  if (!code) throw new Moot(`${resource.id} itself gives no ALTO error to compare with.`);
  return { entry: { 'resource-id': resource.id, input }, code };
}

/** One resource of each kind that takes input. */
export function postsOf(service: Service, site: Site): Resource[] {
  const posts = listedBy(service, site).filter((resource) => mistakesFor(resource).length > 0);
  return posts.filter((resource) => posts.find(({ kind }) => kind === resource.kind) === resource);
}

function badInputs(resource: Resource): BadAdd[] {
  const absent: BadAdd['make'] = async (_, context) => {
    await context.valid(resource);
    const own = await Promise.all(
      ['{}', ''].map((body) => ownCode(resource, body, body ? 'an empty object' : 'an empty body', context)),
    );
    const codes = own.some(Boolean) ? [...new Set([ABSENT, ...own.flatMap((code) => code ?? [])])] : CODES;
    return { add: { [BAD]: { 'resource-id': resource.id } }, codes };
  };
  const mistakes = [MISSING, WRONG_TYPE, WRONG_VALUE].flatMap(
    (rule) => mistakesFor(resource).find((mistake) => mistake.rule === rule) ?? [],
  );
  return [
    { rule: BAD_INPUT, what: `no "input" for ${show(resource.id)}`, make: absent },
    ...mistakes.map(
      (mistake): BadAdd => ({
        rule: BAD_INPUT,
        what: `${mistake.what} in the input for ${show(resource.id)}`,
        async make(_, context) {
          const { entry, code } = await wrongInput(resource, mistake, context);
          return { add: { [BAD]: entry }, codes: [code] };
        },
      }),
    ),
  ];
}

export function badAdds(service: Service, site: Site): BadAdd[] {
  const invented = (_: Service, { random }: Context): string => `unknown-${random.word()}`;
  return [
    { rule: MALFORMED, what: 'a string as "add"', make: async () => ({ add: 'text', codes: [TYPE, ABSENT] }) },
    {
      rule: MALFORMED,
      what: 'a string as a substream',
      make: async () => ({ add: { [BAD]: 'text' }, codes: [TYPE, VALUE, ABSENT] }),
    },
    withMembers('no "resource-id"', { 'resource-id': undefined }, [ABSENT, VALUE]),
    withMembers('a number as "resource-id"', { 'resource-id': 4711 }, [TYPE, VALUE]),
    withMembers('an object as "tag"', { tag: { name: 'text' } }, [TYPE]),
    withMembers('a string as "incremental-changes"', { 'incremental-changes': 'text' }, [TYPE]),
    naming('an unknown resource', invented),
    naming('an unknown resource beside a known one', invented, true),
    naming('a resource that is not in "uses"', () => {
      const outside = site.resources.filter(({ id, accepts }) => !service.uses.includes(id) && !accepts);
      return outside.find((resource) => resource.is('network-map', 'cost-map'))?.id ?? service.id;
    }),
    ...postsOf(service, site).flatMap(badInputs),
  ];
}

/** Judges the response to a bad request, and gives its error if that has one of the codes. */
export function expectRefusal(
  reply: Reply,
  status: RequirementId,
  codes: readonly Code[],
  what: string,
  { expect, ledger }: Context,
): AltoError | undefined {
  const audit = new Audit(ledger, expect.audit.resource, () => reply.evidence);
  return expectCode({ ...reply, error: readRefusal(reply, what, audit, dialectOf(status)) }, codes, what, expect);
}
