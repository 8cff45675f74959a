import type { Check, Context, RequirementId, Resource } from '../../../harness/index.ts';
import {
  Blocked,
  check,
  eachOf,
  expanded,
  headerValues,
  isSuccess,
  NotExercised,
  narrowed,
  show,
} from '../../../harness/index.ts';
import type { Code, Mistake } from '../../rfc7285/index.ts';
import { BAD_BODIES, mistakesFor, rulesOf, stepsOf } from '../../rfc7285/index.ts';
import { addOf } from '../events/substream-copy.ts';
import { updateStream } from '../resources/update-stream.ts';
import { NO_STREAM, openerOf } from '../streams/opener.ts';
import type { ErrorDetails, Faulty } from './shared/bad-requests.ts';
import {
  BAD,
  BAD_INPUT,
  BAD_RESOURCE,
  badAdds,
  dialectOf,
  errorIn,
  expectRefusal,
  MALFORMED,
  postsOf,
  valuesOf,
  wrongInput,
} from './shared/bad-requests.ts';
import { served, subscriptionsTo } from './shared/first-stream.ts';

const STATUS = 'rfc8895/6.6/status';
const DETAILS = 'rfc8895/6.6/bad-resource-details';
const also: RequirementId[] = [...rulesOf(dialectOf(STATUS)).filter((id) => id.startsWith('rfc8895')), NO_STREAM];
const common = {
  also,
  streams: 1,
  needs: ([service]: [Resource, unknown], context: Context) => served(service, context),
};
const CLOSES_WITHIN_MS = 1000;

async function refused(
  service: Resource,
  body: unknown,
  due: Pick<Faulty, 'codes' | 'field'>,
  what: string,
  context: Context,
): Promise<ErrorDetails | undefined> {
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  return expectRefusal(await openerOf(context).provoke(service, text, what), STATUS, due, what, context);
}

/** The code that one fault gets by itself. Right or wrong, it is no further fault if it comes for two. */
async function codeFor(
  service: Resource,
  entry: unknown,
  rule: RequirementId,
  what: string,
  context: Context,
): Promise<Code> {
  openerOf(context).quirksOf(service).limits.opening.assertRoomFor(2);
  const reply = await openerOf(context).provoke(service, JSON.stringify({ add: { one: entry } }), what);
  const error = errorIn(reply, STATUS, what, context);
  if (!error) throw new Blocked(rule, service.id);
  return error.code;
}

function fromTheTable(rule: RequirementId, sends: string, expects: string, more: RequirementId[] = []): Check {
  const cases = expanded(eachOf(updateStream), (service) => badAdds(service).filter((bad) => bad.rule === rule));
  const scope =
    rule === BAD_INPUT ? { ...cases, none: 'No update stream carries a resource that takes input.' } : cases;
  return check(
    rule,
    scope,
    { ...common, sends, expects, also: [...also, ...more] },
    async ([service, { what, make }], context) => {
      const { add, culprit, ...due } = await make(service, context);
      const error = await refused(service, { add }, due, `a request with ${what}`, context);
      if (!error || culprit === undefined) return;
      const path = `add/${BAD}/resource-id`;
      const steps = typeof error.field === 'string' ? stepsOf(error.field) : [];
      const named =
        [steps, steps.toReversed()].some((order) => order.join('/') === path) && valuesOf(error).join() === culprit;
      context.expect.of(error, DETAILS).that(named, {
        message: `the error for ${what} does not name it`,
        expected: show({ field: path, value: culprit }),
        actual: show({ field: error.field, value: error.value }),
        path: '/meta',
      });
    },
  );
}

export const openingErrorChecks = [
  check(
    'rfc8895/6.6/missing-add',
    expanded(eachOf(updateStream), () => [{}, { add: {} }]),
    {
      ...common,
      sends: 'A request with no "add", and one with an empty "add".',
      expects: '400 with E_MISSING_FIELD for "add", and no stream.',
      also: [...also, 'rfc8895/6.6/missing-add-field'],
    },
    async ([service, body], context) => {
      const error = await refused(service, body, { codes: ['E_MISSING_FIELD'] }, `the request ${show(body)}`, context);
      if (!error) return;
      context.expect
        .of(error, 'rfc8895/6.6/missing-add-field')
        .that(typeof error.field === 'string' && stepsOf(error.field).join() === 'add', {
          message: `for the request ${show(body)}, "field" is ${error.field === undefined ? 'missing' : show(error.field)}`,
          expected: '"add"',
          actual: show(error.field),
          path: '/meta/field',
        });
    },
  ),

  check(
    MALFORMED,
    expanded(eachOf(updateStream), () => BAD_BODIES),
    {
      ...common,
      sends: 'Bodies that are not JSON, and bodies that are no object.',
      expects: '400 with E_SYNTAX, or any code for the latter, and no stream.',
    },
    async ([service, { what, codes, body }], context) => {
      await refused(
        service,
        body(JSON.stringify({ add: addOf(await subscriptionsTo(service, ['cut'], context)) })),
        { codes },
        what,
        context,
      );
    },
  ),
  fromTheTable(
    MALFORMED,
    'Requests with one member of "add" missing or of the wrong type.',
    '400 with the code for that, and no stream.',
  ),
  fromTheTable(
    BAD_RESOURCE,
    'Requests for an unknown resource, alone and beside a known one, and for a real one of each kind outside "uses", with and without optional members.',
    '400 with E_INVALID_FIELD_VALUE, its path and its value, and no stream.',
    [DETAILS],
  ),
  fromTheTable(
    BAD_INPUT,
    'For each kind of POST resource, no "input" and three wrong ones, which the resource itself also gets.',
    '400 with the code and the "field" that the resource gives, and no stream.',
  ),

  check(
    'rfc8895/6.6/one-bad-resource',
    eachOf(updateStream),
    {
      sends: 'A request for two unknown resources.',
      expects: 'An error whose "value" is one of them.',
      streams: 1,
      needs: served,
    },
    async (service, context) => {
      const ids = [0, 1].map(() => `unknown-${context.random.word()}`);
      const add = { one: { 'resource-id': ids[0] }, two: { 'resource-id': ids[1] } };
      const alone = await codeFor(service, add.one, BAD_RESOURCE, 'a request for an unknown resource', context);
      const codes = [...new Set<Code>(['E_INVALID_FIELD_VALUE', alone])];
      const error = await refused(service, { add }, { codes }, 'a request for two unknown resources', context);
      if (!error) return;
      const named = ids.filter((id) => show([error.field, error.value], 1000).includes(id));
      if (named.length === 0) throw new NotExercised('The error for two unknown resources names neither.');
      const message = 'the error for two unknown resources names both';
      context.expect
        .of(error)
        .that(named.length < 2, { message, expected: 'one of them', actual: show(error.value), path: '/meta/value' });
    },
  ),

  check(
    'rfc8895/6.6/one-bad-input',
    narrowed(
      eachOf(updateStream),
      'No update stream carries a resource that takes input.',
      (service) => postsOf(service).length > 0,
    ),
    {
      sends: 'A request with two substreams whose inputs are wrong in different ways.',
      expects: 'The error for either.',
      streams: 1,
      needs: served,
    },
    async (service, context) => {
      const resource = postsOf(service)[0] as Resource;
      // The rule for a missing member can be one of the resource's own RFC, so the two are told apart by their codes.
      const [first, ...others] = mistakesFor(resource) as [Mistake, ...Mistake[]];
      const second = others.find(({ codes }) => codes.join() !== first.codes.join());
      if (!second) throw new NotExercised(`We know only one way to get an input of ${resource.id} wrong.`);
      const wrong = [first, second];
      const inputs = await Promise.all(wrong.map((mistake) => wrongInput(resource, mistake, context)));
      const codes = new Set(inputs.map(({ code }) => code));
      for (const { entry } of inputs)
        codes.add(await codeFor(service, entry, BAD_INPUT, 'a request with a wrong input', context));
      const add = { one: inputs[0]?.entry, two: inputs[1]?.entry };
      await refused(service, { add }, { codes: [...codes] }, 'a request with two wrong inputs', context);
    },
  ),

  check(
    'rfc8895/6.6/closes-connection',
    eachOf(updateStream),
    {
      sends: 'A request for an unknown resource, on a connection of its own.',
      expects: 'That the server closes the connection within a second.',
      streams: 1,
      needs: served,
    },
    async (service, context) => {
      const { client, clock, expect, random } = context;
      const opener = openerOf(context);
      const transport = client.newTransport();
      const closed = new Promise<boolean>((resolve) => transport.onDisconnect(() => resolve(true)));
      const body = JSON.stringify({ add: { [BAD]: { 'resource-id': `unknown-${random.word()}` } } });
      let cancel = (): void => {};
      try {
        const reply = await opener.provoke(service, body, 'a request for an unknown resource', { transport });
        if (isSuccess(reply)) throw new NotExercised('The server does not refuse an unknown resource.');
        const announced = headerValues(reply.headers, 'connection').some((value) => /\bclose\b/i.test(value));
        const late = new Promise<boolean>((resolve) => {
          cancel = clock.deadline(() => resolve(false), CLOSES_WITHIN_MS);
        });
        const ended = announced || (await Promise.race([closed, late]));
        clock.signal.throwIfAborted();
        expect
          .of(reply)
          .that(ended, { message: 'the connection stays open after the error', expected: '"Connection: close"' });
      } finally {
        cancel();
        await transport.close();
      }
    },
  ),
];
