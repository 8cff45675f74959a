import { type Context, excerpt, Refused, type Resource, Untested } from '../../../../harness/index.ts';
import type { ControlRequest, UpdateStream } from '../../streams/update-stream.ts';
import { openSmall } from '../shared/first-stream.ts';
import { controlCheck, expectStopped } from './steps.ts';

export const EMPTY_REMOVE = 'rfc8895/7.5/empty-remove';
export const CLOSES_WHEN_EMPTY = 'rfc8895/7.6/closes-when-empty';
export const CLOSED_404 = 'rfc8895/7.6/closed-404';

export async function expectEnd(stream: UpdateStream, after: string, context: Context, ms?: number): Promise<boolean> {
  const ended = await stream.untilDue([context.expect.id], () => stream.ended !== undefined, { ms });
  const obstacle = stream.issuedUri.shared ?? stream.knownFailure(context.expect.id);
  if (!ended && obstacle) throw obstacle;
  const message = `${context.clock.timeoutText} after ${after}, the stream is still open`;
  context.expect.of(stream).that(ended, { message, expected: 'the end of the response' });
  // The wait for the end was long enough for "stopped" too.
  await expectStopped(stream, context, undefined, ended ? ms : 0);
  return ended;
}

export async function expectGone(stream: UpdateStream, request: ControlRequest, { expect }: Context): Promise<void> {
  const reply = await stream.sendToClosed(request);
  if (stream.issuedUri.shared) throw stream.issuedUri.shared;
  expect.of(reply, CLOSED_404).that(reply.status === 404, {
    message: `a valid request to the control URI of a closed stream got status ${reply.status}`,
    expected: '404',
    actual: `${reply.status} with ${excerpt(reply.body)}`,
  });
}

async function closes(stream: UpdateStream, remove: string[]): Promise<boolean> {
  try {
    await stream.control({ remove });
  } catch (error) {
    if (error instanceof Refused) return false;
    throw error;
  }
  const rule = remove.length === 0 ? EMPTY_REMOVE : CLOSES_WHEN_EMPTY;
  return stream.untilDue([rule], () => stream.ended !== undefined);
}

export const closingChecks = [
  controlCheck(
    EMPTY_REMOVE,
    {
      opened: 2,
      least: 1,
      sends: 'A control request with an empty "remove".',
      expects: '"stopped" for every substream, and then the end of the response.',
    },
    async (stream, _, context) => {
      await stream.control({ remove: [] });
      await expectEnd(stream, 'an empty "remove"', context);
    },
  ),

  controlCheck(
    CLOSES_WHEN_EMPTY,
    {
      opened: 2,
      least: 1,
      sends: 'A control request that removes every substream by its ID.',
      expects: '"stopped" for each, and then the end of the response.',
    },
    async (stream, _, context) => {
      await stream.control({ remove: [...stream.copies.keys()] });
      await expectEnd(stream, 'the removal of its last substreams', context);
    },
  ),

  // One request for each stream: a server that reuses URIs could by the second have given this one to another check.
  ...(['remove', 'add'] as const).map((kind) =>
    controlCheck(
      CLOSED_404,
      {
        opened: 1,
        sends: `A valid "${kind}" to the control URI of a stream that we have closed through it.`,
        expects: '404.',
      },
      async (first, [a, b], context) => {
        // Either way of closing will do, since each has a check of its own.
        let stream = first;
        if (!(await closes(stream, [a.id]))) {
          await stream.close();
          stream = await openSmall(stream.service as Resource, [a], context);
          if (!(await closes(stream, []))) throw new Untested('The stream did not end when we closed it.');
        }
        await expectGone(stream, kind === 'add' ? { add: [b] } : { remove: [a.id] }, context);
      },
    ),
  ),
];
