import { forClients, must, NEEDS_CHANGE, notOffered, notSeen, should } from '../../../harness/index.ts';

const NO_MULTIPART = notOffered('No stream carried a multipart resource.');

/** Section 5. */
export const messageRules = [
  must('rfc8895/5.1/event-format', 'Each event is named by a media type, and its data is of that type', {
    reading:
      'The data ID follows the last comma, since a multipart type has parameters. Everything that SSE allows is ' +
      'fine: comments, a byte-order mark, any line ending, no space after the colon. An event that the end of the ' +
      'stream cuts off was never sent. A short event such as "ping", with no media type and nothing of ALTO in it, ' +
      'counts as a keep-alive.',
  }),
  must('rfc8895/5.1/stock-client', 'An off-the-shelf EventSource client can read the stream', {
    reading: 'Stock clients accept gzip, so compression that holds events back fails.',
  }),
  forClients('MUST', 'rfc8895/5.2/client-unique-ids', 'A client never uses one substream ID twice in a stream', [
    1,
    'rfc8895/6.5#1',
    'rfc8895/7.5#2',
    'rfc8895/7.5#3',
    'rfc8895/7.5#4',
  ]),
  must('rfc8895/5.2/data-id', 'Data comes only under the substream IDs that the client chose', {
    reading:
      'IDs such as "7", "constructor" and "__proto__" are valid. We accept white space after the comma before an ID.',
  }),
  must('rfc8895/5.2/data-type', 'Data is a patch, or a full replacement in the media type of its resource'),
  must('rfc8895/5.2/patch-applies', "Each patch is valid and applies to the client's copy", {
    reading: 'A JSON Patch addresses prefixes by their index in the copy built from this same stream.',
    unseen: notSeen('No patch came. Patches need a change of data: use --driver, --trigger or --watch.'),
  }),
  must('rfc8895/5.2/multipart-parts', 'Each part of a multipart resource is a JSON object with its own Content-ID', {
    keywords: [2, 3],
    unseen: NO_MULTIPART,
  }),
  must('rfc8895/5.2/multipart-data-id', 'A patch to one part has the data ID substream-id.content-id', {
    keywords: [4],
    reading: 'A full replacement of all parts comes under the bare substream ID.',
    unseen: NEEDS_CHANGE,
  }),
  must('rfc8895/5.3/control-first', 'The first event is a control message with "control-uri"', {
    keywords: [1, 'rfc8895/6.7.1#1'],
    reading: 'It can be null or relative, and "started" can share that event. A comment is not an event.',
  }),
  must('rfc8895/5.3/control-uri-once', '"control-uri" is sent only once'),
  must('rfc8895/5.3/control-format', '"started" and "stopped" are non-empty lists of substream IDs of this stream', {
    reading: '"started" is optional. A server can stop a substream or end a stream unasked: we then try again.',
  }),
  should('rfc8895/5.3/control-offered', 'A stream that announces stream control gives a control URI'),
  should('rfc8895/5.3/stopped-description', 'A "stopped" message says why in "description"', { keywords: [2] }),
];
