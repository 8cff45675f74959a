import { check } from '../../../harness/checks/check.ts';
import { each } from '../../../harness/checks/scopes.ts';
import { show } from '../../../harness/json/values.ts';
import { NOT_REUSED, UNIQUE } from '../../../harness/streams/control-uris.ts';
import { Refused, Untested } from '../../../harness/verdicts/outcomes.ts';
import { baseline, openSmall, subscriptionsTo } from '../services.ts';
import { barrier, controlled, expectStopped, expectUndisturbed, type Three } from './shared.ts';

const HARD_TO_GUESS = 'rfc8895/7.1/hard-to-guess';
const SAMPLES = 5;
/** Far below what anyone advises, so that only counters and clocks warn. */
const LEAST_BITS = 32;

/** An upper bound on the bits in which some URIs differ: the places that vary, times the size of their alphabet. */
export function varyingBits(uris: string[]): number {
  const varying = (texts: string[]): string[] => {
    const length = Math.max(...texts.map((text) => text.length));
    const columns = Array.from({ length }, (_, at) => texts.map((text) => text.padStart(length, '0')[at] as string));
    return columns.filter((column) => new Set(column).size > 1).map((column) => column.join(''));
  };
  const parts = uris.map((uri) => uri.split(/[/?&=.]/));
  const aligned = parts.every(({ length }) => length === parts[0]?.length);
  const columns = aligned
    ? (parts[0] ?? []).flatMap((_, at) => varying(parts.map((each) => each[at] as string)))
    : varying(uris);
  const alphabet = /^\d*$/.test(columns.join('')) ? 10 : /^[\da-f]*$/i.test(columns.join('')) ? 16 : 64;
  return columns.length * Math.log2(alphabet);
}

export const uriChecks = [
  check(
    UNIQUE,
    each.updateStream,
    {
      sends: 'The same request for two streams at once.',
      expects: 'Two control URIs. All URIs of the run are compared.',
      streams: 2,
      needs: baseline,
    },
    async (service, context) => {
      const add = await subscriptionsTo(service, ['twin'], context);
      await (await openSmall(service, add, context)).controlUrl();
      await openSmall(service, add, context);
    },
  ),

  check(
    NOT_REUSED,
    each.updateStream,
    {
      sends: `The same request for ${SAMPLES} streams, each after the last is closed or dropped.`,
      expects: `A new control URI each time, and at least ${LEAST_BITS} bits in which they differ.`,
      also: [HARD_TO_GUESS],
      streams: 1,
      needs: baseline,
    },
    async (service, context) => {
      const add = await subscriptionsTo(service, ['serial'], context);
      const uris: string[] = [];
      for (let count = 1; count <= SAMPLES; count++) {
        const stream = await openSmall(service, add, context);
        const { href } = await stream.controlUrl();
        if (uris.includes(href)) throw stream.grant.shared ?? new Untested('The server gave one control URI twice.');
        uris.push(href);
        if (count < SAMPLES) await stream.close();
        else {
          const message = `the control URIs differ in about ${Math.round(varyingBits(uris))} bits`;
          const flaw = {
            message,
            expected: 'a long random part',
            actual: show(
              uris.map((uri) => uri.replace(/^.*?\/\/[^/]*/, '')),
              300,
            ),
          };
          context.expect
            .of(stream)
            .rule(HARD_TO_GUESS)
            .that(varyingBits(uris) >= LEAST_BITS, flaw);
        }
      }
      context.expect.pass();
    },
  ),

  check(
    'rfc8895/7.1/streams-independent',
    each.updateStream,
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
      const [older, newer] = [await openSmall(service, add, context), await openSmall(service, add, context)];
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
