import type { Context, Flaw, Resource } from '../../../../harness/index.ts';
import { CrowdedOut, check, eachOf, ifRefused, show, Untested } from '../../../../harness/index.ts';
import { updateStream } from '../../resources/update-stream.ts';
import { NOT_REUSED, UNIQUE } from '../../streams/control-uris.ts';
import { streamSessionOf } from '../../streams/streams.ts';
import type { UpdateStream } from '../../streams/update-stream.ts';
import { openSmall, subscriptionsTo, withEvents } from '../shared/first-stream.ts';
import { varyingBits } from './entropy.ts';
import { barrier, controlled, expectStopped, expectUndisturbed, STOPPED, type Three } from './steps.ts';

const HARD_TO_GUESS = 'rfc8895/7.1/hard-to-guess';
/** The first few settle it if they differ widely. It takes more to tell a short random part from a clock. */
const FIRST_SAMPLES = 5;
const MOST_SAMPLES = 16;
const PLENTY_OF_BITS = 96;
/** Far below what anyone advises, so that only counters and clocks warn. */
const LEAST_BITS = 32;

/** The control URIs of streams that are opened one after another. */
async function issuedInTurn(service: Resource, context: Context): Promise<{ uris: string[]; last: UpdateStream }> {
  const add = await subscriptionsTo(service, ['serial'], context);
  const uris: string[] = [];
  for (;;) {
    const last = await openSmall(service, add, context);
    uris.push((await last.controlUrl()).href);
    const distinct = [...new Set(uris)];
    const plenty = distinct.length >= FIRST_SAMPLES && varyingBits(distinct) >= PLENTY_OF_BITS;
    if (plenty || uris.length === MOST_SAMPLES) return { uris, last };
    await last.close();
  }
}

function guessableFlaw(uris: string[]): Flaw {
  const paths = uris.slice(0, FIRST_SAMPLES).map((uri) => uri.replace(/^.*?\/\/[^/]*/, ''));
  const message = `apart from what a clock or a counter gives, ${uris.length} control URIs differ in about ${Math.round(varyingBits(uris))} bits`;
  return { message, expected: 'a long random part', actual: show(paths, 300) };
}

export const uriChecks = [
  check(
    UNIQUE,
    eachOf(updateStream),
    {
      sends: 'The same request for two streams at once.',
      expects: 'Two control URIs. All URIs of the run are compared.',
      streams: 2,
      needs: withEvents,
    },
    async (service, context) => {
      const add = await subscriptionsTo(service, ['twin'], context);
      await (await openSmall(service, add, context)).controlUrl();
      await openSmall(service, add, context);
    },
  ),

  check(
    NOT_REUSED,
    eachOf(updateStream),
    {
      sends: `The same request for ${FIRST_SAMPLES} to ${MOST_SAMPLES} streams, each after the last is closed or dropped.`,
      expects: `A new control URI each time, and at least ${LEAST_BITS} bits that come from no clock or counter.`,
      also: [HARD_TO_GUESS],
      streams: 1,
      needs: withEvents,
    },
    async (service, context) => {
      const { uris, last } = await issuedInTurn(service, context);
      const distinct = [...new Set(uris)];
      const { unclearRepeat } = streamSessionOf(context).streams.uris;
      // With no other stream open, a repeat can only be of a closed one.
      if (unclearRepeat && !context.observations.failed().some((id) => id === NOT_REUSED || id === UNIQUE))
        throw new CrowdedOut(unclearRepeat.message);
      if (distinct.length === uris.length) context.expect.pass();
      else if (distinct.length < MOST_SAMPLES / 2)
        throw (
          context.observations.failureAmong([NOT_REUSED], [service.id]) ??
          new Untested('The server gave one control URI twice.')
        );
      context.expect.of(last, HARD_TO_GUESS).that(varyingBits(distinct) >= LEAST_BITS, guessableFlaw(distinct));
    },
  ),
  check(
    'rfc8895/7.1/streams-independent',
    eachOf(updateStream),
    {
      sends:
        'Beside one stream, others with the same substream IDs: one is changed and then closed, and one is dropped.',
      expects: 'That the first stream goes on untouched, and still obeys its own control URI.',
      phase: 'alone',
      streams: 2,
      needs: controlled,
    },
    async (service, context) => {
      const add = (await subscriptionsTo(service, ['a', 'b', 'c'], context)) as Three;
      const older = await openSmall(service, add, context);
      const newer = await openSmall(service, add, context);
      const after = 'a change to another stream';
      await older
        .control({ remove: [add[0].id] })
        .catch(ifRefused(() => new Untested('The server refuses a removal.')));
      newer.listeners.add(() => older.wake());
      await older.untilDue([STOPPED], () => older.copy(add[0].id).stopped || newer.disturbance !== undefined);
      expectUndisturbed(newer, after, context);
      await expectStopped(older, context);
      older.assertSound();
      await older.close();
      await barrier(newer, add[1], 'the closing of another stream', context);
      (await openSmall(service, add, context)).drop();
      // The server may notice the drop only after a moment, or a round trip.
      await context.data.sample(add[0].resource, add[0].input);
      await barrier(newer, add[2], 'another client went away', context);
      context.expect.pass();
    },
  ),
];
