import { forClients, must, permission, should, untestable } from '../../../harness/index.ts';

const VALUE = '"value" can be an array, as this section says, or a string, as RFC 7285 says.';

/** Section 7. */
export const streamControlRules = [
  forClients('MAY', 'rfc8895/7/client-reuses-connection', 'A client can send control requests on one connection', [1]),
  must('rfc8895/7.1/unique-uri', 'Each open stream has a control URI of its own', { keywords: [1] }),
  must('rfc8895/7.1/uri-suffices', 'A control URI works from another connection, with no cookies', { keywords: [2] }),
  must('rfc8895/7.1/uri-not-reused', 'The control URI of a closed stream is never issued again', { keywords: [3] }),
  must('rfc8895/7.1/streams-independent', 'Changing, closing or dropping one stream leaves the others alone'),
  forClients('MUST', 'rfc8895/7.1/client-resolves-uri', "A client resolves a control URI against the stream's", [4]),
  permission('rfc8895/7.1/other-host', 'Stream control can live on another host', [5]),
  untestable(
    'SHOULD',
    'rfc8895/7.1/https',
    'Where someone could listen on the path, the server uses https',
    [6],
    'Whether the path to its clients is exposed is known only to the operator.',
  ),
  should('rfc8895/7.1/hard-to-guess', 'Control URIs are hard to guess', {
    keywords: [7],
    reading:
      'We compare the URIs that the server gave us with each other, and never try a guessed one. A clock and a counter count for nothing.',
  }),
  untestable(
    'SHOULD',
    'rfc8895/7.1/detects-guessing',
    'The server notices repeated guesses at control URIs',
    [8],
    'Noticing happens inside the server, and provoking it would be an attack.',
  ),
  forClients('MAY', 'rfc8895/7.5/client-adds', 'A client can add substreams to an open stream', [1]),
  must('rfc8895/7.5/add', 'A substream added through stream control starts with a full replacement', {
    reading: 'It gets the data that the same request gets when it opens a stream.',
  }),
  must('rfc8895/7.5/remove', 'Removing some substreams stops just those'),
  must('rfc8895/7.5/empty-remove', 'An empty "remove" closes the stream', {
    reading: 'A stream is closed when its HTTP response ends. The connection can live on.',
  }),
  must('rfc8895/7.5/all-or-nothing', 'A refused control request adds and removes nothing', { keywords: [5] }),
  must('rfc8895/7.6/add-before-remove', 'Swapping the last substream for a new one keeps the stream open', {
    keywords: [1],
  }),
  must('rfc8895/7.6/closes-when-empty', 'Removing the last substream closes the stream', { keywords: [2] }),
  must('rfc8895/7.6/status', 'A bad control request gets status 400 and an ALTO error', {
    keywords: [3],
    reading:
      'Here the status is exactly 400, apart from refusals by HTTP itself, such as 401, 403, 415 and 503. ' +
      'A server that locks us out after failed requests leaves the rest untested.',
  }),
  must('rfc8895/7.6/bad-add', 'A bad "add" in a control request gets the same error as when opening', {
    keywords: [4],
  }),
  must('rfc8895/7.6/unknown-remove', 'Removing an ID that no earlier request added gets E_INVALID_FIELD_VALUE', {
    keywords: [5],
    reading: 'This includes an ID that the same request adds.',
  }),
  should('rfc8895/7.6/unknown-remove-details', 'That error has "remove" as its field and the bad IDs as its value', {
    keywords: [6, 7],
    reading: VALUE,
  }),
  must('rfc8895/7.6/remove-twice', 'Removing an ID a second time is not an error', {
    keywords: [8],
    reading: 'It needs no second "stopped".',
  }),
  must('rfc8895/7.6/reused-id', 'Adding an ID that the stream has ever used gets E_INVALID_FIELD_VALUE', {
    keywords: [9],
  }),
  should('rfc8895/7.6/reused-id-details', 'That error has "add" as its field and the reused IDs as its value', {
    keywords: [10, 11],
    reading: VALUE,
  }),
  forClients('MUST', 'rfc8895/7.6/client-lists-removals', 'To swap all substreams, a client names the old ones', [12]),
  must('rfc8895/7.6/add-with-empty-remove', 'An "add" beside an empty "remove" gets E_INVALID_FIELD_VALUE', {
    keywords: [13],
  }),
  should('rfc8895/7.6/add-with-empty-remove-details', 'That error has "remove" as its field and an empty value', {
    keywords: [14, 15],
    reading: VALUE,
  }),
  must('rfc8895/7.6/closed-404', 'A valid request to the control URI of a closed stream gets 404', {
    keywords: [16],
    reading: 'We ask only after closing a stream through that URI. A dropped connection can go unnoticed for long.',
  }),
  should('rfc8895/7.6/success-status', 'A control request that succeeds gets 202 or 204', {
    reading: 'After either, the stream can lag. Any other 2xx warns.',
  }),
];
