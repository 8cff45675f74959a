import type { Check, Context, Reply, RequirementId, Resource } from '../../../../harness/index.ts';
import {
  Blocked,
  check,
  Denied,
  eachOf,
  expanded,
  ifRefused,
  isSuccess,
  list,
  member,
  peek,
  show,
  Untested,
  unlessUntested,
} from '../../../../harness/index.ts';
import { CODES, type Code, stepsOf } from '../../../rfc7285/index.ts';
import { ALL_OR_NOTHING } from '../../events/receiver.ts';
import { addOf } from '../../events/substream-copy.ts';
import { updateStream } from '../../resources/update-stream.ts';
import { openerOf } from '../../streams/opener.ts';
import { TooManySubstreams } from '../../streams/refusals.ts';
import { controlBody, type UpdateStream } from '../../streams/update-stream.ts';
import type { BadAdd, ErrorDetails, Faulty } from '../shared/bad-requests.ts';
import { BAD, badAdds, errorIn, expectRefusal, sameField, valuesOf } from '../shared/bad-requests.ts';
import { openSmall, subscriptionsTo } from '../shared/first-stream.ts';
import { barrier, controlCheck, controlled, expectStopped, REMOVE, type Three } from './steps.ts';

export const STATUS = 'rfc8895/7.6/status';
export const BAD_ADD = 'rfc8895/7.6/bad-add';
export const UNKNOWN_REMOVE = 'rfc8895/7.6/unknown-remove';
export const REUSED_ID = 'rfc8895/7.6/reused-id';
export const ADD_WITH_EMPTY_REMOVE = 'rfc8895/7.6/add-with-empty-remove';

async function refused(
  stream: UpdateStream,
  body: unknown,
  codes: readonly Code[],
  what: string,
  context: Context,
): Promise<ErrorDetails | undefined> {
  const reply = await stream.provoke(typeof body === 'string' ? body : JSON.stringify(body));
  return expectRefusal(reply, STATUS, { codes }, `a control request with ${what}`, context);
}

/** As a string, the IDs can be one of them, a list with any punctuation, or the JSON of an array. */
function namesJust(error: ErrorDetails, ids: string[]): boolean {
  const named = valuesOf(error).flatMap((value) =>
    typeof value === 'string' ? (value.match(/[\w:@-]+/g) ?? []) : [value],
  );
  return named.every((id) => ids.includes(id as string)) && (named.length > 0 || ids.length === 0);
}

type Provoke = (
  stream: UpdateStream,
  substreams: Three,
  context: Context,
) => Promise<{ body: unknown; what: string; ids: string[] }>;

function wrongValue(
  rule: typeof UNKNOWN_REMOVE | typeof REUSED_ID | typeof ADD_WITH_EMPTY_REMOVE,
  field: string,
  sends: string,
  provoke: Provoke,
): Check {
  const details: RequirementId = `${rule}-details`;
  const expects = `400 with E_INVALID_FIELD_VALUE, "${field}" as its field, and the IDs at fault as its value.`;
  return controlCheck(
    rule,
    { opened: 2, least: 1, sends, expects, also: [STATUS, details] },
    async (stream, substreams, context) => {
      const { body, what, ids } = await provoke(stream, substreams, context);
      const error = await refused(stream, body, ['E_INVALID_FIELD_VALUE'], what, context);
      if (!error) return;
      const named =
        typeof error.field === 'string' &&
        stepsOf(error.field)[0] === field &&
        error.value !== undefined &&
        namesJust(error, ids);
      context.expect.of(error, details).that(named, {
        message: `the error for ${what} does not say so`,
        expected: show({ field, value: ids }),
        actual: show({ field: error.field, value: error.value }),
        path: '/meta',
      });
    },
  );
}

interface Provoked extends BadAdd {
  faulty: Faulty;
  reply: Reply;
}

/** Sends each faulty "add" in a control request, on a new stream whenever one has been served. */
async function provokeWithBadAdds(service: Resource, context: Context): Promise<Provoked[]> {
  const provoked: Provoked[] = [];
  let stream: UpdateStream | undefined;
  for (const bad of badAdds(service)) {
    const faulty = await unlessUntested(() => bad.make(service, context));
    // A string as "add" can count as no "add", which is no error here.
    if (!faulty || typeof faulty.add === 'string') continue;
    stream ??= await openSmall(service, await subscriptionsTo(service, ['host'], context), context);
    try {
      const reply = await stream.provoke(JSON.stringify({ add: faulty.add }));
      provoked.push({ ...bad, faulty, reply });
      if (!isSuccess(reply)) continue;
      await stream.close();
      stream = undefined;
    } catch (error) {
      if (!(error instanceof Denied || error instanceof TooManySubstreams)) throw error;
      context.expect.untested(error.message);
    }
  }
  await stream?.close();
  return provoked;
}

function errorText({ status, body }: Reply): string {
  const meta = member(peek(body), 'meta');
  return JSON.stringify([status < 300, member(meta, 'code'), member(meta, 'field')]);
}

/** An error that is wrong in the same way when opening a stream is one fault, which has its finding there. */
async function judgeBadAdd(
  service: Resource,
  { what, rule, faulty, reply }: Provoked,
  context: Context,
): Promise<void> {
  const request = `a control request with ${what}`;
  const meta = member(peek(reply.body), 'meta');
  const right =
    faulty.codes.some((code) => member(meta, 'code') === code) && sameField(member(meta, 'field'), faulty.field);
  const opening = right
    ? undefined
    : await openerOf(context).provoke(service, JSON.stringify({ add: faulty.add }), `a request with ${what}`);
  if (opening && errorText(opening) === errorText(reply)) {
    errorIn(reply, STATUS, request, context);
    throw new Blocked(rule, service.id);
  }
  expectRefusal(reply, STATUS, faulty, request, context);
}

const MALFORMED: [string, unknown, readonly Code[]][] = [
  ['broken JSON', '{"remove":[', ['E_SYNTAX']],
  ['a string as "remove"', { remove: 'text' }, CODES],
  ['a number in "remove"', { remove: [4711] }, CODES],
];

export const controlErrorChecks = [
  wrongValue(
    UNKNOWN_REMOVE,
    'remove',
    'A "remove" with an ID that was never added, beside one that was.',
    async (_, [a]) => ({
      body: { remove: [a.id, 'neveradded'] },
      what: 'an unknown ID in "remove"',
      ids: ['neveradded'],
    }),
  ),
  wrongValue(UNKNOWN_REMOVE, 'remove', 'A request that adds and removes the same new ID.', async (_, [, , c]) => ({
    body: controlBody({ add: [c], remove: [c.id] }),
    what: 'one new ID in both "add" and "remove"',
    ids: [c.id],
  })),
  wrongValue(
    REUSED_ID,
    'add',
    'An "add" with the ID of an active substream, beside a new one.',
    async (_, [a, , c]) => ({
      body: controlBody({ add: [c, a] }),
      what: 'an active ID in "add"',
      ids: [a.id],
    }),
  ),
  wrongValue(REUSED_ID, 'add', 'An "add" with the ID of a removed substream.', async (stream, [a], context) => {
    await stream.control({ remove: [a.id] }).catch(ifRefused(() => new Untested('The server refuses a removal.')));
    await expectStopped(stream, context);
    stream.assertSound();
    return { body: controlBody({ add: [a] }), what: 'a removed ID in "add"', ids: [a.id] };
  }),
  wrongValue(ADD_WITH_EMPTY_REMOVE, 'remove', 'An "add" beside an empty "remove".', async (_, [, , c]) => ({
    body: controlBody({ add: [c], remove: [] }),
    what: 'an "add" and an empty "remove"',
    ids: [],
  })),

  check(
    BAD_ADD,
    eachOf(updateStream),
    {
      sends: 'Each faulty "add" that is also sent to open a stream.',
      expects: '400 with the same code.',
      also: [STATUS],
      streams: 1,
      needs: controlled,
    },
    async (service, context) => {
      for (const provoked of await provokeWithBadAdds(service, context)) {
        await judgeBadAdd(service, provoked, context).catch((error) => {
          if (!(error instanceof Untested)) throw error;
          context.expect.untested(error.message);
        });
      }
    },
  ),

  check(
    STATUS,
    expanded(eachOf(updateStream), () => MALFORMED),
    {
      sends: 'Control requests with broken JSON, and with a "remove" that is no list of strings.',
      expects: '400 with an ALTO error.',
      streams: 1,
      needs: ([service], context) => controlled(service, context),
    },
    async ([service, [what, body, codes]], context) => {
      const stream = await openSmall(service, await subscriptionsTo(service, [`host${what.length}`], context), context);
      await refused(stream, body, codes, what, context);
    },
  ),

  controlCheck(
    ALL_OR_NOTHING,
    {
      opened: 3,
      sends: 'Requests in which a valid "add" and a valid "remove" stand beside a fault, and then a valid one.',
      expects: 'Nothing added and nothing stopped by those that are refused, and their IDs still free.',
    },
    async (stream, [a, b, sentinel], context) => {
      // A server that stops too much at any removal would look as if it had carried out a refused request.
      await barrier(stream, sentinel, 'the removal of another substream', {
        ...context,
        expect: context.expect.rule(REMOVE),
      });
      const c = { ...a, id: `new${a.id}` };
      const bodies = [
        controlBody({ add: [c], remove: [a.id, 'neveradded'] }),
        { add: { ...addOf([c]), [BAD]: { 'resource-id': `unknown-${context.random.word()}` } }, remove: [a.id] },
        controlBody({ add: [c, b], remove: [a.id] }),
      ];
      for (const body of bodies) {
        if (isSuccess(await stream.provoke(JSON.stringify(body), true)))
          throw new Untested('The server serves a faulty control request.');
      }
      await barrier(stream, b, 'a refused control request', context);
      const again = await stream.provoke(JSON.stringify(controlBody({ add: [c] })), true);
      const message = `after refused requests that named ${list([c.id])}, adding it gets status ${again.status}`;
      context.expect.of(again).that(isSuccess(again), { message, expected: 'that the ID is still free' });
    },
  ),
];
