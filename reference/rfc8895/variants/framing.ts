import type { Sink } from '../../core/messages.ts';
import type { Twist } from '../../core/seams.ts';
import { variant } from '../../core/variant.ts';
import { MEDIA } from '../../data/protocol.ts';
import { onUpdate } from '../edits/events.ts';
import { onSink, onStreamText } from '../edits/streams.ts';
import { dataFields, dataLines, eventField } from '../services/sse.ts';
import type { Stream } from '../services/stream.ts';
import { EVENTS } from './rules.ts';

function startingWithText(text: string): Twist {
  return onSink((sink) => {
    sink.write(Buffer.from(text));
    return sink;
  });
}

/** A large map would otherwise take millions of writes. */
const TINY_BYTES = 512;

function inTinyChunks(sink: Sink): Sink {
  let count = 0;
  return {
    ...sink,
    write(chunk) {
      for (let at = 0; at < chunk.length; ) {
        const size = at < TINY_BYTES ? 1 + (count++ % 7) : chunk.length;
        sink.write(chunk.subarray(at, at + size));
        at += size;
      }
    },
  };
}

/** The clean server's timer fires twice a second. */
const TICKS_IN_14_SECONDS = 28;

const rareKeepAlive: Twist = () => {
  const ticks = new WeakMap<Stream, number>();
  return {
    keepAlive(next, stream) {
      const count = (ticks.get(stream) ?? 0) + 1;
      ticks.set(stream, count);
      if (count % TICKS_IN_14_SECONDS === 0) next(stream);
    },
  };
};

/** How events are written. Those that change whole lines come before those that change line ends or bytes. */
export const framingVariants = [
  variant(
    'one-line-events',
    [...EVENTS, 'rfc8895/9.5/line-length'],
    'JSON is never split over lines, unless it is large',
    {
      frame: (next, event, stream) =>
        event.data.length > 2 ** 16 || event.data.includes('\n')
          ? next(event, stream)
          : [eventField(event), dataFields([`${event.data}`])],
    },
  ),
  variant('short-lines', [...EVENTS, 'rfc8895/9.5/line-breaks'], 'Data breaks to a new line after each comma', {
    frame: (_, event) => [eventField(event), dataFields(dataLines(event.data, 0))],
  }),
  variant(
    'comma-in-media-type',
    ['rfc8895/5.2/data-id', 'rfc8895/5.2/multipart-parts', 'rfc8895/6.4/full-replacement'],
    'The multipart type in an event has a parameter with a comma',
    onUpdate((events) =>
      events.map((event) =>
        event.type.startsWith('multipart/') ? { ...event, type: `${event.type}; start-info="paths,elements"` } : event,
      ),
    ),
  ),
  variant(
    'ping-keep-alive',
    ['rfc8895/5.1/event-format', 'rfc8895/6.8/keep-alive'],
    'A quiet stream gets events named "ping", and no comments',
    {
      keepAlive: (_, { sink }) => sink.write(Buffer.from('event: ping\ndata: {"time":1}\n\n')),
    },
  ),
  variant(
    'error-keep-alive',
    [...EVENTS, 'rfc8895/5.3/control-first'],
    'Each stream starts with keep-alive events named "open" and "error"',
    startingWithText('event: open\ndata: alive\n\nevent: error\ndata: none\n\n'),
  ),
  variant('rare-keep-alive', 'rfc8895/6.8/keep-alive', 'A quiet stream gets a comment every 14 seconds', rareKeepAlive),
  variant(
    'cut-off-event',
    EVENTS,
    'The end of each stream cuts off an event',
    onSink((sink) => ({
      ...sink,
      end() {
        sink.write(Buffer.from(`event: ${MEDIA.mergePatch},never-sent\ndata: {"cost-map":\n`));
        sink.end();
      },
    })),
  ),
  variant(
    'comments',
    EVENTS,
    'Comments stand before the first event, between events and inside them',
    onStreamText((text) => text.replaceAll(/^event: .*\n/gm, ': naïve → data: {}\n\n$&:\n')),
  ),
  variant(
    'other-sse-fields',
    EVENTS,
    'Events have a "retry" field and an unknown one',
    onStreamText((text) => text.replaceAll(/^event: .*\n/gm, '$&retry: 5000\nexample: 1\n')),
  ),
  variant(
    'no-space-after-colon',
    EVENTS,
    'Fields have no space after their colon',
    onStreamText((text) => text.replaceAll(/^(event|data): (?! )/gm, '$1:')),
  ),
  variant(
    'crlf',
    EVENTS,
    'Lines of a stream end in CRLF',
    onStreamText((text) => text.replaceAll('\n', '\r\n')),
  ),
  variant(
    'cr',
    EVENTS,
    'Lines of a stream end in CR alone',
    onStreamText((text) => text.replaceAll(/\r?\n/g, '\r')),
  ),
  variant('byte-order-mark', EVENTS, 'Each stream starts with a byte-order mark', startingWithText('\uFEFF')),
  variant('tiny-chunks', EVENTS, 'Each field starts in chunks of 1 to 7 bytes', onSink(inTinyChunks)),
];
