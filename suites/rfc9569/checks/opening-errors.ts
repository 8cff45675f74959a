import type { Context, JsonObject, Resource } from '../../../harness/index.ts';
import {
  check,
  eachOf,
  expanded,
  NotExercised,
  Observations,
  orOnce,
  Recorder,
  show,
  unlessUntested,
} from '../../../harness/index.ts';
import type { AltoError, Code } from '../../rfc7285/index.ts';
import { directoryKind, eachAlone, expectCode, mistakesFor, provoke, readRefusal } from '../../rfc7285/index.ts';
import { oneOfEachKind } from '../../rfc8895/index.ts';
import { OPEN_ERRORS } from '../messages/errors.ts';
import { openRequest, patchedBy, servedBy, tips } from '../resources/tips.ts';
import { viewOpenerOf } from '../views/opener.ts';
import { firstSubject, subjectFor } from './shared/subjects.ts';

const DETAILS = 'rfc9569/6.2/error-details';
const ERROR_RULES = [OPEN_ERRORS.status, OPEN_ERRORS.body, OPEN_ERRORS.valueNeedsField];
const INVALID_VALUE: Code[] = ['E_INVALID_FIELD_VALUE'];

function judgeDetails({ field, value, evidence }: AltoError, id: unknown, what: string, { expect }: Context): void {
  const details = expect.of({ evidence }, DETAILS);
  if (field !== undefined) {
    const flaw = { message: `for ${what}, "field" is ${show(field)}`, expected: '"resource-id"', actual: show(field) };
    details.that(field === 'resource-id' || field === '/resource-id', { ...flaw, path: '/meta/field' });
  }
  if (value === undefined || id === undefined) return;
  const flaw = { message: `for ${what}, "value" is ${show(value)}`, expected: show(id), actual: show(value) };
  details.that(value === id || value === String(id), { ...flaw, path: '/meta/value' });
}

async function expectIdRefused(
  service: Resource,
  request: JsonObject,
  codes: Code[],
  what: string,
  context: Context,
): Promise<void> {
  const reply = await provoke(context, service, JSON.stringify(request), what);
  const error = expectCode(reply, codes, what, context.expect);
  if (error) judgeDetails(error, request['resource-id'], what, context);
}

async function expectRefused(service: Resource, body: string, what: string, context: Context): Promise<void> {
  const reply = await provoke(context, service, body, what);
  const flaw = { message: `${what} was served`, expected: '400', actual: String(reply.status) };
  context.expect.of(reply).that(reply.error !== undefined, flaw, 'served');
}

/** A resource of the server that the TIPS resource does not announce, by choice one that needs no input. */
function outsider(service: Resource): Resource | undefined {
  const { site, listed } = service;
  const announced = listed.uses.length > 0 ? listed.uses : patchedBy(service);
  if (!announced.some((id) => site.find(id))) return undefined;
  const isData = ({ kind }: Resource): boolean => kind.rules.length > 0 && kind !== directoryKind;
  const outside = site.resources.filter((each) => isData(each) && !announced.includes(each.id));
  return outside.find(({ accepts }) => !accepts) ?? outside[0];
}

/** How the resource itself refuses a body, if it does so with an ALTO error. Its own checks judge that. */
async function ownError(
  resource: Resource,
  body: string,
  what: string,
  { answers }: Context,
): Promise<{ code: Code; status: number } | undefined> {
  return unlessUntested(async () => {
    const reply = await answers.send(resource, body, what);
    const error = readRefusal(reply, what, new Recorder(new Observations(), resource.id));
    return error && reply.status >= 400 && reply.status < 500 ? { code: error.code, status: reply.status } : undefined;
  });
}

/** Without an `input`, the resource is asked with an empty object and with no body. */
async function expectOwnError(
  service: Resource,
  resource: Resource,
  input: JsonObject | undefined,
  what: string,
  context: Context,
): Promise<void> {
  const own = await ownError(resource, JSON.stringify(input ?? {}), what, context);
  if (!own) throw new NotExercised(`${resource.id} itself gives no ALTO error for such an input.`);
  const forNoBody = input ? undefined : await ownError(resource, '', what, context);
  const codes = new Set<Code>(input ? [own.code] : ['E_MISSING_FIELD', own.code, forNoBody?.code ?? own.code]);
  const reply = await context.answers.send(service, JSON.stringify(openRequest(resource, input)), what);
  const suits = (status: number): boolean => [400, own.status, forNoBody?.status].includes(status);
  const error = readRefusal(reply, what, viewOpenerOf(context).recorderFor(service, reply.evidence), {
    ...OPEN_ERRORS,
    suits,
  });
  expectCode({ ...reply, error }, [...codes], what, context.expect);
}

export const openingErrorChecks = [
  check(
    OPEN_ERRORS.status,
    eachOf(tips),
    {
      sends: 'An open request that is not JSON.',
      expects: 'Status 400, with an ALTO error.',
      also: [OPEN_ERRORS.body],
      needs: firstSubject,
    },
    (service, context) => expectRefused(service, '{"resource-id":', 'an open request that is not JSON', context),
  ),

  check(
    'rfc9569/6.2/missing-id',
    eachOf(tips),
    {
      sends: 'An open request with no "resource-id".',
      expects: 'E_MISSING_FIELD.',
      also: [DETAILS, ...ERROR_RULES],
      needs: firstSubject,
    },
    (service, context) =>
      expectIdRefused(service, {}, ['E_MISSING_FIELD'], 'an open request with no "resource-id"', context),
  ),

  check(
    'rfc9569/6.2/invalid-id',
    eachOf(tips),
    {
      sends: 'Open requests whose "resource-id" is unknown, malformed, a number, or of a resource outside "uses".',
      expects: 'E_INVALID_FIELD_VALUE, with that field and value if it names any.',
      also: [DETAILS, ...ERROR_RULES],
      needs: firstSubject,
    },
    async (service, context) => {
      const { resource } = await firstSubject(service, context);
      const send = (id: unknown, codes: Code[], what: string, input?: JsonObject): Promise<void> =>
        expectIdRefused(service, { 'resource-id': id, input }, codes, `an open request with ${what}`, context);
      await eachAlone(context, () => send(context.random.word(), INVALID_VALUE, 'an unknown "resource-id"'));
      await eachAlone(context, () => send(`${resource.id}/#`, INVALID_VALUE, 'a malformed "resource-id"'));
      await eachAlone(context, () =>
        send(4711, [...INVALID_VALUE, 'E_INVALID_FIELD_TYPE'], 'a number as "resource-id"'),
      );
      const outside = outsider(service);
      const subject = outside && (await unlessUntested(() => subjectFor(service, outside, context)));
      if (subject)
        await send(outside.id, INVALID_VALUE, `${show(outside.id)}, which the entry does not announce,`, subject.input);
    },
  ),

  check(
    'rfc9569/6.2/invalid-tag',
    eachOf(tips),
    {
      sends: 'An open request with a number as "tag".',
      expects: 'Status 400.',
      also: ERROR_RULES,
      needs: firstSubject,
    },
    async (service, context) => {
      const { resource, input } = await firstSubject(service, context);
      const body = JSON.stringify({ ...openRequest(resource, input), tag: 4711 });
      await expectRefused(service, body, 'an open request with a number as "tag"', context);
    },
  ),

  check(
    'rfc9569/6.2/input-errors',
    expanded(eachOf(tips), (service) => orOnce(oneOfEachKind(servedBy(service).filter(({ accepts }) => accepts)))),
    {
      sends:
        'For a POST resource of each kind, open requests with no "input", and with one mistake of each sort in it.',
      expects: 'The error code that the resource itself gives.',
      also: ERROR_RULES,
      needs: ([service], context) => firstSubject(service, context),
    },
    async ([service, resource], context) => {
      if (!resource) return context.expect.notOffered(`${service.id} serves no POST resource.`);
      const subject = await subjectFor(service, resource, context);
      await viewOpenerOf(context).usualView(subject);
      const what = `an open request for ${show(resource.id)} with`;
      await eachAlone(context, () => expectOwnError(service, resource, undefined, `${what} no "input"`, context));
      const mistakes = mistakesFor(resource).filter(({ codes }) => codes.length === 1);
      for (const mistake of mistakes.filter((each) => mistakes.find(({ rule }) => rule === each.rule) === each)) {
        const input = mistake.apply(subject.input ?? {});
        await eachAlone(context, () =>
          expectOwnError(service, resource, input, `${what} ${mistake.what} in its "input"`, context),
        );
      }
    },
  ),
];
