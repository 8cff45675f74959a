import { check, eachOf, Refused, show, Untested } from '../../../../harness/index.ts';
import { updateStream } from '../../resources/update-stream.ts';
import { NOT_REUSED, UNIQUE } from '../../streams/control-uris.ts';
import type { UpdateStream } from '../../streams/update-stream.ts';
import { openSmall, subscriptionsTo, withEvents } from '../shared/baseline.ts';
import { varyingBits } from './entropy.ts';
import { barrier, controlled, expectStopped, expectUndisturbed, type Three } from './steps.ts';

const HARD_TO_GUESS = 'rfc8895/7.1/hard-to-guess';
/** The first few settle it if they differ widely. It takes more to tell a short random part from a clock. */
const FIRST_SAMPLES = 5;
const MOST_SAMPLES = 16;
const PLENTY_OF_BITS = 96;
/** Far below what anyone advises, so that only counters and clocks warn. */
const LEAST_BITS = 32;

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
      const add = await subscriptionsTo(service, ['serial'], context);
      const uris = new Set<string>();
      let last: UpdateStream | undefined;
      let reused: Untested | undefined;
      for (let count = 0; count < MOST_SAMPLES; count++) {
        if (uris.size >= FIRST_SAMPLES && varyingBits([...uris]) >= PLENTY_OF_BITS) break;
        await last?.close();
        last = await openSmall(service, add, context);
        const { href } = await last.controlUrl();
        if (uris.has(href))
          reused ??=
            context.observations.failureAmong([NOT_REUSED], [service.id]) ??
            new Untested('The server gave one control URI twice.');
        uris.add(href);
      }
      if (reused && uris.size < MOST_SAMPLES / 2) throw reused;
      if (!reused) context.expect.pass();
      const bits = varyingBits([...uris]);
      const paths = [...uris].slice(0, FIRST_SAMPLES).map((uri) => uri.replace(/^.*?\/\/[^/]*/, ''));
      context.expect
        .of(last as UpdateStream)
        .rule(HARD_TO_GUESS)
        .that(bits >= LEAST_BITS, {
          message: `apart from what a clock or a counter gives, ${uris.size} control URIs differ in about ${Math.round(bits)} bits`,
          expected: 'a long random part',
          actual: show(paths, 300),
        });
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
        .catch((error) =>
          Promise.reject(error instanceof Refused ? new Untested('The server refuses a removal.') : error),
        );
      newer.listeners.add(() => older.wake());
      await older.until(() => older.copy(add[0].id).stopped || newer.disturbance !== undefined);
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
