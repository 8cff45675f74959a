import type { Context, Resource, Subscription } from '../../../harness/index.ts';
import { check, eachOf, headerValues, shorten, Untested } from '../../../harness/index.ts';
import { STREAM_RULES } from '../events/receiver.ts';
import { updateStream } from '../resources/update-stream.ts';
import { whatCame } from '../streams/buffering.ts';
import { openerOf } from '../streams/opener.ts';
import { NoResponse } from '../streams/refusals.ts';
import { readWithStockClient } from '../streams/stock-client.ts';
import type { UpdateStream } from '../streams/update-stream.ts';
import { hasData, noData } from './shared/first-data.ts';
import { openSmall, served, subscriptionsTo, withData, withEvents } from './shared/first-stream.ts';
import { FULL_REPLACEMENT, OPENS } from './shared/services.ts';

const ALLOWED_MS = 15_000;
const GRACE_MS = 2000;
/** A comment this soon after an event came with it, and was not sent for the silence. */
const WITH_THE_EVENT_MS = 250;
/** One sign says nothing about the interval of a timer that all streams share. */
const SIGNS = 2;
/** As many as a few ordinary clients open. To look for a higher limit would be to flood the server. */
const MOST_STREAMS = 8;

/** False if the stream stays silent for too long. */
async function awaitKeepAlive(stream: UpdateStream): Promise<boolean> {
  const { last } = stream;
  const latest = (): number => Math.max(last.event, last.comment);
  const start = latest();
  const keptAlive = (): boolean =>
    last.comment >= Math.max(start, last.event) + WITH_THE_EVENT_MS ||
    last.event >= Math.max(start, last.data) + WITH_THE_EVENT_MS;
  for (let sign = start; !keptAlive(); sign = latest()) {
    if (sign - start > ALLOWED_MS + GRACE_MS)
      throw new Untested('The data kept changing, so the stream was never quiet.');
    if (!(await stream.until(() => latest() > sign, { ms: ALLOWED_MS + GRACE_MS }))) return false;
  }
  return true;
}

/** Opens a stream as a stock client does, and fails the rule if that alone keeps its data from coming. */
async function openCompressed(service: Resource, context: Context): Promise<UpdateStream> {
  const { expect, clock } = context;
  const opener = openerOf(context);
  const [add] = (await subscriptionsTo(service, ['stock'], context)) as [Subscription];
  const expected = 'each event flushed through the compressor, or no compression of text/event-stream';
  const held = `a client that accepts gzip gets no data within ${clock.timeoutText}, and one that does not gets it`;
  const stream = await opener
    .open(service, [add], { headers: [['Accept-Encoding', 'gzip']], recorded: true })
    .catch((error) => {
      throw error instanceof NoResponse
        ? expect.fatal({ message: `${held}: not even the headers came`, expected })
        : error;
    });
  if (await stream.until(() => hasData(stream, add.id))) return stream;
  const [coding] = headerValues(stream.response.headers, 'content-encoding');
  if (coding === undefined) throw noData(stream, add.id, FULL_REPLACEMENT, context);
  const message = `${held}: compression holds the events back (Content-Encoding: ${shorten(coding, 40)}), and ${whatCame(stream)}`;
  throw expect.of(stream).fatal({ message, expected });
}

export const transportChecks = [
  check(
    'rfc8895/6.8/keep-alive',
    eachOf(updateStream),
    {
      sends: 'A request for a stream, and then nothing.',
      expects: 'Twice, a comment or an event after at most 15 quiet seconds.',
      streams: 1,
      needs: withEvents,
    },
    async (service, context) => {
      if (context.options.quick) throw new Untested('The wait for a keep-alive is left out by --quick.');
      const stream = await openSmall(service, await subscriptionsTo(service, ['quiet'], context), context);
      for (let signs = 0; signs < SIGNS; signs++) {
        if (await awaitKeepAlive(stream)) continue;
        return context.expect
          .of(stream)
          .fail({ message: 'nothing came on a quiet stream for 17 s', expected: 'a comment line every 15 s' });
      }
      context.expect.of(stream).pass();
    },
  ),

  check(
    OPENS,
    eachOf(updateStream),
    {
      sends: 'A valid request for the smallest resource of the stream.',
      expects: 'A stream of well-formed events that starts with "control-uri". Every event of the run is judged so.',
      also: [...STREAM_RULES, 'rfc8895/6.1/media-type', 'rfc8895/5.3/control-offered'],
      needs: withEvents,
    },
    (service, context) => {
      if (service.capability('support-stream-control') !== false) return;
      context.expect.rule('rfc8895/5.3/control-offered').notOffered(`${service.id} announces no stream control.`);
    },
  ),

  check(
    'rfc8895/10.1/limit-status',
    eachOf(updateStream),
    {
      sends: `Requests for up to ${MOST_STREAMS} streams at once, and never more than --concurrency.`,
      expects: 'A 503 if one of them is turned away.',
      phase: 'alone',
      streams: MOST_STREAMS,
      needs: served,
    },
    async (service, context) => {
      if (context.site.all(updateStream)[0] !== service) return;
      for (let count = 0; count < Math.min(MOST_STREAMS, context.options.concurrency); count++) {
        if (!(await openerOf(context).openIfRoom(service, await subscriptionsTo(service, [`n${count}`], context))))
          return;
      }
    },
  ),

  check(
    'rfc8895/5.1/stock-client',
    eachOf(updateStream),
    {
      sends:
        'A valid request that accepts gzip, as stock clients do. Its response is also given to the "eventsource" package.',
      expects: 'That it delivers every event that our own reader saw.',
      streams: 1,
      needs: withData,
    },
    async (service, context) => {
      const stream = await openCompressed(service, context);
      const trouble = await readWithStockClient(stream.response, stream.recording ?? []);
      context.expect.of(stream).that(trouble === undefined, {
        message: `an EventSource client ${trouble}`,
        expected: 'status 200, and events that it delivers',
      });
    },
  ),
];
