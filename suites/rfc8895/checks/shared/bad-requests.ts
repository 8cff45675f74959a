import type { Context, JsonObject, Reply, RequirementId, Resource } from '../../../../harness/index.ts';
import {
  excerpt,
  isChosen,
  isObject,
  Memo,
  mediaTypesOf,
  member,
  NotExercised,
  peek,
  Recorder,
  show,
  unlessUntested,
} from '../../../../harness/index.ts';
import type { AltoError, Code, ErrorDialect, Mistake } from '../../../rfc7285/index.ts';
import {
  CODES,
  carriesError,
  directoryKind,
  expectCode,
  MEDIA,
  MISSING,
  mistakesFor,
  networkMap,
  provoke,
  readRefusal,
  stepsOf,
  UnknownCode,
  WRONG_TYPE,
  WRONG_VALUE,
} from '../../../rfc7285/index.ts';
import { addOf } from '../../events/substream-copy.ts';
import { assertRoomForIds } from '../../resources/substream-ids.ts';
import { updateStream } from '../../resources/update-stream.ts';
import { openerOf } from '../../streams/opener.ts';
import { served } from './first-stream.ts';
import { listedBy, oneOfEachKind } from './services.ts';

export function dialectOf(status: RequirementId): ErrorDialect {
  return {
    status,
    expectedStatus: '400',
    suits: (code) => code === 400,
    excused: [415],
    body: status,
    valueNeedsField: 'rfc8895/6.6/value-needs-field',
  };
}

/** An "add" with one fault, and the error that it deserves. */
export interface Faulty {
  add: unknown;
  codes: readonly Code[];
  /** The resource ID that the error should name. */
  culprit?: string;
  /** The "field" that the resource itself gives for the same input. */
  field?: unknown;
}

/** A fault in "add", which gets the same error when opening a stream and when controlling one. */
export interface BadAdd {
  rule: RequirementId;
  /** Follows "a request with". */
  what: string;
  make: (service: Resource, context: Context) => Promise<Faulty>;
}

/** An error, whose code may be an invented one. */
export type ErrorDetails = Omit<AltoError, 'code'> & { code?: Code };

export const BAD = 'faulty';
export const MALFORMED = 'rfc8895/6.6/malformed';
export const BAD_RESOURCE = 'rfc8895/6.6/bad-resource';
export const BAD_INPUT = 'rfc8895/6.6/bad-input';
const TYPE = 'E_INVALID_FIELD_TYPE';
const VALUE = 'E_INVALID_FIELD_VALUE';
const ABSENT = 'E_MISSING_FIELD';

async function validEntry(service: Resource, context: Context): Promise<JsonObject> {
  return addOf([{ ...(await served(service, context)), id: BAD }])[BAD] as JsonObject;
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

function unknownResource(what: string, besideValid = false): BadAdd {
  const make: BadAdd['make'] = async (service, context) => {
    const culprit = `unknown-${context.random.word()}`;
    if (besideValid) openerOf(context).quirksOf(service).limits.opening.assertRoomFor(2);
    const valid = besideValid ? { valid: await validEntry(service, context) } : {};
    return { add: { ...valid, [BAD]: { 'resource-id': culprit } }, codes: [VALUE], culprit };
  };
  return { rule: BAD_RESOURCE, what, make };
}

function outsider(resource: Resource, optional?: JsonObject): BadAdd {
  const what = `${show(resource.id)}, which is not in "uses"${optional ? ', and optional members' : ''}`;
  const make: BadAdd['make'] = async (_, context) => {
    const input =
      resource.accepts && resource.kind !== updateStream ? await unlessUntested(() => context.valid(resource)) : {};
    if (!input) throw new NotExercised(`We have no valid input for ${resource.id}.`);
    const entry = { 'resource-id': resource.id, ...optional, ...(Object.keys(input).length > 0 && { input }) };
    return { add: { [BAD]: entry }, codes: [VALUE], culprit: resource.id };
  };
  return { rule: BAD_RESOURCE, what, make };
}

/** Requests that would be valid, if only the stream carried their resource: one for each kind. */
function outsiders(service: Resource): BadAdd[] {
  const uses = member(service.entry, 'uses');
  // A broken "uses" does not say what the stream carries.
  const clear = Array.isArray(uses) && uses.every((id) => service.site.find(id)) && uses.join() === service.uses.join();
  const announced = (id: string): boolean =>
    service.uses.includes(id) || member(service.capability('incremental-change-media-types'), id) !== undefined;
  const outside = service.site.resources.filter(
    ({ id, kind }) => clear && !announced(id) && kind !== updateStream && kind !== directoryKind,
  );
  const ofNewKind = oneOfEachKind(outside);
  if (ofNewKind.length === 0) return [outsider(service)];
  return ofNewKind.flatMap((resource) => [
    outsider(resource),
    outsider(resource, { 'incremental-changes': false, ...(resource.kind === networkMap && { tag: 'older' }) }),
  ]);
}

const ownErrors = new Memo<Promise<AltoError | undefined>>();

function ownError(resource: Resource, body: string, what: string, context: Context): Promise<AltoError | undefined> {
  return ownErrors.get(
    resource,
    body,
    async () => (await unlessUntested(() => provoke(context, resource, body, what)))?.error,
  );
}

/** The resource itself is the oracle, whether or not its own error is right. */
export async function wrongInput(
  resource: Resource,
  mistake: Mistake,
  context: Context,
): Promise<{ entry: JsonObject; code: Code; field: unknown }> {
  const input = mistake.apply(await context.valid(resource));
  assertRoomForIds(resource);
  const error = await ownError(resource, JSON.stringify(input), `a request with ${mistake.what}`, context);
  if (!error) throw new NotExercised(`${resource.id} itself gives no ALTO error to compare with.`);
  return { entry: { 'resource-id': resource.id, input }, code: error.code, field: error.field };
}

/** One resource of each kind that takes input. */
export function postsOf(service: Resource): Resource[] {
  return oneOfEachKind(listedBy(service).filter((resource) => mistakesFor(resource).length > 0));
}

function badInputs(resource: Resource): BadAdd[] {
  const absent: BadAdd['make'] = async (_, context) => {
    await context.valid(resource);
    assertRoomForIds(resource);
    const own = await Promise.all(
      ['{}', ''].map((body) => ownError(resource, body, body ? 'an empty object' : 'an empty body', context)),
    );
    const codes: readonly Code[] = own.some(Boolean)
      ? [...new Set<Code>([ABSENT, ...own.flatMap((error) => error?.code ?? [])])]
      : CODES;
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
          const { entry, code, field } = await wrongInput(resource, mistake, context);
          return { add: { [BAD]: entry }, codes: [code], field };
        },
      }),
    ),
  ];
}

export function badAdds(service: Resource): BadAdd[] {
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
    unknownResource('an unknown resource'),
    unknownResource('an unknown resource beside a known one', true),
    ...outsiders(service),
    ...postsOf(service).flatMap(badInputs),
  ];
}

/** "field" is optional, and on a stream its path can lead through the substream first. */
export function sameField(field: unknown, own: unknown): boolean {
  if (typeof own !== 'string' || field === undefined) return true;
  const inInput = (text: string): string[] => stepsOf(text).filter((step) => !['add', BAD, 'input'].includes(step));
  const steps = typeof field === 'string' ? inInput(field) : undefined;
  return [steps, steps?.toReversed()].some((order) => order?.join('/') === inInput(own).join('/'));
}

/** The rule of RFC 7285 that the form of an error breaks, if it breaks one. */
function formFaultOf(reply: Reply): RequirementId | undefined {
  const meta = member(peek(reply.body), 'meta');
  if (meta !== undefined && !isObject(meta)) return 'rfc7285/8.4/meta';
  if (typeof member(meta, 'code') !== 'string')
    return peek(reply.body) === undefined ? 'rfc7285/8.2/json' : 'rfc7285/8.5.2/code';
  return mediaTypesOf(reply).includes(MEDIA.error) ? undefined : 'rfc7285/8.5.1/media-type';
}

/** Judges the status and the form of the response to a bad request, and gives its error. */
export function errorIn(
  reply: Reply,
  status: RequirementId,
  what: string,
  { expect, observations, options }: Context,
): AltoError | undefined {
  const recorder = new Recorder(observations, expect.recorder.resource, () => reply.evidence);
  const broken = carriesError(reply) ? formFaultOf(reply) : undefined;
  // It has its one finding under RFC 7285, unless that rule is left out of the run.
  if (broken && isChosen(broken, options)) recorder.contradict(status, broken);
  else if (broken)
    recorder.fail(
      status,
      { message: `the error for ${what} breaks ${broken}`, expected: 'an ALTO error', actual: excerpt(reply.body) },
      'form',
    );
  return readRefusal(reply, what, recorder, dialectOf(status));
}

/** An invented code has its one finding under RFC 7285, unless that rule is left out of the run. */
function reportUnknownCode(
  cause: UnknownCode,
  reply: Reply,
  codes: readonly Code[],
  what: string,
  { expect, options }: Context,
): void {
  if (isChosen(cause.rule, options)) expect.untested(cause.message);
  else {
    const actual = show(member(peek(reply.body), 'meta', 'code'));
    expect
      .of(reply)
      .fail({ message: `${what} got no code of RFC 7285`, expected: codes.join(' or '), actual, path: '/meta/code' });
  }
}

/** Judges the code too, and the "field" if one is due. It gives the error even if they are wrong. */
export function expectRefusal(
  reply: Reply,
  status: RequirementId,
  { codes, field }: Pick<Faulty, 'codes' | 'field'>,
  what: string,
  context: Context,
): ErrorDetails | undefined {
  let error: AltoError | undefined;
  try {
    error = errorIn(reply, status, what, context);
  } catch (thrown) {
    if (!(thrown instanceof UnknownCode)) throw thrown;
    reportUnknownCode(thrown, reply, codes, what, context);
    return thrown.details;
  }
  if (expectCode({ ...reply, error }, codes, what, context.expect) && !sameField(error?.field, field)) {
    const message = `for ${what}, "field" is ${show(error?.field)}, and the resource itself says ${show(field)}`;
    context.expect
      .of(reply)
      .fail({ message, expected: show(field), actual: show(error?.field), path: '/meta/field' }, 'field');
  }
  return error;
}

/** "value" is a string by RFC 7285, and an array of strings in stream control. */
export function valuesOf({ value }: ErrorDetails): unknown[] {
  return [value].flat();
}
