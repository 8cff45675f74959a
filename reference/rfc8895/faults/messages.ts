import { createGzip } from 'node:zlib';
import { changeFault, fault } from '../../core/fault.ts';
import { type Sink, withHeaders } from '../../core/messages.ts';
import type { Wrappers } from '../../core/seams.ts';
import { through } from '../../core/through.ts';
import { MEDIA } from '../../data/protocol.ts';
import { onReply, ordinalMap } from '../../edits/index.ts';
import { controlIn, onControlMessage, onMultipart, onUpdate } from '../edits/events.ts';
import { dataFields, type Event, eventField, jsonEvent } from '../services/sse.ts';
import type { Stream } from '../services/stream.ts';
import { fullReplacement } from '../services/updates.ts';

/** An event of its own carries the mistake, so that the client's copies stay right. */
function afterControlUri(type: string, text: string): Wrappers {
  return {
    emit(next, stream, event) {
      next(stream, event);
      if (controlIn(event)?.['control-uri'] === undefined) return;
      stream.sink.write(Buffer.concat([eventField({ ...event, type }), dataFields(text.split('\n'))]));
    },
  };
}

const isPartPatch = ({ dataId }: Event) => !!dataId?.includes('.');

const neverFlushed = onReply('stream', (sent, { headers }) => {
  const { stream } = sent;
  if (!stream || !headers['accept-encoding']?.includes('gzip')) return sent;
  const compressed = (sink: Sink): void => {
    const gzip = createGzip().on('data', sink.write).on('end', sink.end);
    sink.onClose(() => gzip.destroy());
    stream({ ...sink, write: (chunk) => gzip.writable && gzip.write(chunk), end: () => gzip.end() });
  };
  return { ...withHeaders(sent, { 'content-encoding': 'gzip' }), stream: compressed };
});

const MEBIBYTE = 2 ** 20;

/** How events are spelt: RFC 8895, sections 5, 6.1, 6.7.3, 6.8, 9.5 and 11. */
export const messageFaults = [
  fault(
    'ping-event',
    'rfc8895/5.1/event-format',
    'Each stream has an event named "ping", whose data is a control message',
    afterControlUri('ping', '{"control-uri":null}'),
  ),
  fault(
    'stream-201',
    'rfc8895/5.1/stock-client',
    'Streams open with status 201',
    onReply('stream', (sent) => ({ ...sent, status: 201 })),
  ),
  fault(
    'gzip-holds-events',
    'rfc8895/5.1/stock-client',
    'For a client that accepts gzip, streams go through a compressor that is never flushed',
    neverFlushed,
  ),
  fault(
    'unasked-data-id',
    'rfc8895/5.2/data-id',
    'The first replacement of a network map also comes under an ID that the server chose',
    onUpdate((events, { sent, resource }) =>
      sent || resource.kind !== 'network-map'
        ? events
        : events.flatMap((event) => [event, { ...event, dataId: 'chosen-by-server' }]),
    ),
  ),
  fault(
    'progress-as-data',
    'rfc8895/5.2/data-type',
    'A note in application/json follows the first replacement of an ordinal map, under its ID',
    onUpdate((events, { id, sent, resource }) =>
      sent || !ordinalMap(resource) ? events : [...events, jsonEvent('application/json', { loaded: true }, id)],
    ),
  ),
  changeFault(
    'patch-removes-nothing',
    'rfc8895/5.2/patch-applies',
    'Each JSON Patch removes a member that never existed, and a full replacement follows it',
    onUpdate((events, substream, version) =>
      events.flatMap((event) => {
        if (event.type !== MEDIA.jsonPatch) return [event];
        const patch = [{ op: 'remove', path: '/meta/expires' }, ...JSON.parse(`${event.data}`)];
        return [jsonEvent(event.type, patch, event.dataId), fullReplacement(substream, version)];
      }),
    ),
  ),
  fault(
    'part-without-id',
    'rfc8895/5.2/multipart-parts',
    'On streams, a multipart resource has a part with no Content-ID',
    onMultipart((text) => text.replace(/^Content-ID: <elements.*\r\n/m, '')),
  ),
  through(
    'path-vector',
    changeFault(
      'part-patch-bare-id',
      'rfc8895/5.2/multipart-data-id',
      'A patch to one part comes under the bare substream ID, and a full replacement follows it',
      onUpdate((events, substream, version) =>
        events.some(isPartPatch)
          ? [...events.map((event) => ({ ...event, dataId: substream.id })), fullReplacement(substream, version)]
          : events,
      ),
    ),
  ),
  fault(
    'greeting-first',
    'rfc8895/5.3/control-first',
    'A control message with only a description comes before "control-uri"',
    onControlMessage((message) => ('control-uri' in message ? [{ description: 'Welcome.' }, message] : [message])),
  ),
  fault(
    'control-uri-twice',
    'rfc8895/5.3/control-uri-once',
    'The event with "control-uri" is sent twice',
    onControlMessage((message) => ('control-uri' in message ? [message, message] : [message])),
  ),
  fault(
    'empty-started',
    'rfc8895/5.3/control-format',
    'The first event has an empty "started"',
    onControlMessage((message) => ['control-uri' in message ? { started: [], ...message } : message]),
  ),
  fault(
    'control-withheld',
    'rfc8895/5.3/control-offered',
    'Streams announce stream control, and their "control-uri" is null',
    onControlMessage((message) => ['control-uri' in message ? { ...message, 'control-uri': null } : message]),
  ),
  fault(
    'stopped-unexplained',
    'rfc8895/5.3/stopped-description',
    '"stopped" comes with no description',
    onControlMessage((message) => [{ ...message, description: undefined }]),
  ),
  fault(
    'stream-as-plain-text',
    ['rfc8895/6.1/media-type', 'rfc8895/5.1/stock-client'],
    'Streams are sent as text/plain',
    onReply('stream', (sent) => withHeaders(sent, { 'content-type': 'text/plain' })),
  ),
  through(
    'path-vector',
    changeFault(
      'patch-for-new-part',
      'rfc8895/6.7.3/static-parts',
      'Patches to the multipart resource also name a part that it never had',
      onUpdate((events, { id }, { snapshot }) =>
        events.some(isPartPatch)
          ? [...events, jsonEvent(MEDIA.mergePatch, { revision: snapshot.serial }, `${id}.summary`)]
          : events,
      ),
    ),
  ),
  fault('one-keep-alive', 'rfc8895/6.8/keep-alive', 'A stream gets one keep-alive, and no more', () => {
    const served = new WeakSet<Stream>();
    return { keepAlive: (next, stream) => served.has(stream) || (served.add(stream) && next(stream)) };
  }),
  fault('silent-stream', 'rfc8895/6.8/keep-alive', 'A quiet stream gets no keep-alive', { keepAlive: () => undefined }),
  fault(
    'huge-line',
    'rfc8895/9.5/line-length',
    'The first cost map of each stream is padded to a line of over 1 MiB',
    () => {
      const padded = new WeakSet<object>();
      return {
        frame(next, event, stream) {
          if (event.type !== MEDIA.costMap || padded.has(stream)) return next(event, stream);
          padded.add(stream);
          return [eventField(event), dataFields([`${event.data}`.replace('{', '{'.padEnd(MEBIBYTE + 1024))])];
        },
      };
    },
  ),
  fault(
    'break-inside-string',
    'rfc8895/9.5/line-breaks',
    'Each stream has a control message whose description is wrapped over two lines',
    afterControlUri(MEDIA.control, '{"description":"The stream\nis open."}'),
  ),
  fault(
    'field-name-in-data',
    'rfc8895/11/no-field-names',
    'On streams, each part of the multipart resource has a header named "data"',
    onMultipart((text) => text.replaceAll(/^Content-Type: /gm, 'data: live\r\n$&')),
  ),
];
