import { forClients, must, NEEDS_CHANGE, notOffered, permission, should } from '../../../harness/index.ts';

/** Section 6. */
export const updateStreamRules = [
  permission('rfc8895/6/optional', 'A server can offer update streams', [1]),
  must('rfc8895/6/entry', 'An update stream is listed as text/event-stream, and accepts update stream parameters', {
    keywords: [2],
  }),
  must('rfc8895/6.1/media-type', 'A stream is sent as text/event-stream'),
  must('rfc8895/6.2/opens', 'A valid POST opens a stream'),
  must('rfc8895/6.3/capabilities', 'An update stream announces patch types by resource, and whether it has control'),
  must('rfc8895/6.3/announced-patches', 'Patches are of a type announced for their resource', {
    reading: 'A full replacement can come at any time.',
    unseen: NEEDS_CHANGE,
  }),
  must('rfc8895/6.3/null-values', 'A value that becomes null is not sent by merge patch, which would delete it', {
    keywords: [1, 2],
    unseen: notOffered('No value in a streamed resource became null.'),
  }),
  must('rfc8895/6.4/uses', '"uses" of an update stream lists the resources that it carries', { keywords: [1] }),
  must('rfc8895/6.4/full-replacement', 'Each resource in "uses" can be streamed in full, equal to its own answer', {
    keywords: [2],
    reading:
      'A replacement that breaks a rule of its format, such as by its cost type, is not equal to an answer that keeps it.',
  }),
  forClients('MUST', 'rfc8895/6.4/client-takes-replacements', 'A client accepts a full replacement at any time', [3]),
  should('rfc8895/6.4/uses-closed', 'A stream that carries a resource also carries what that resource uses', {
    keywords: [4, 5, 6],
  }),
  forClients(
    'MUST',
    'rfc8895/6.5/client-request',
    'A client names a resource of the stream, gives its input, and either takes all announced patches or declines them',
    [2, 7, 9, 12, 'rfc8895/6.6#11'],
  ),
  forClients('MAY', 'rfc8895/6.5/client-sends-tag', 'A client can send the tag of the version that it holds', [
    3,
    'rfc8895/9.2#7',
  ]),
  must('rfc8895/6.5/stale-tag', 'A client whose tag is not current is brought up to date', {
    keywords: [4],
    reading:
      'An invented tag needs a full replacement, in a control request too, and for a cost map that has a tag of its own. ' +
      'After a real older tag a patch will do too, if the copy ends up right.',
  }),
  must('rfc8895/6.5/current-tag', 'A request with the current tag is served, and later changes reach it', {
    reading: 'The first full replacement can come or not.',
    unseen: NEEDS_CHANGE,
  }),
  permission('rfc8895/6.5/may-save-traffic', 'A server can skip a version that the client holds, patch, and batch', [
    5,
    6,
    11,
    'rfc8895/6.7.1#3',
  ]),
  must('rfc8895/6.5/no-incremental', 'With "incremental-changes": false, each change comes as a full replacement', {
    keywords: [8, 10],
    reading:
      'Any patch fails. The server can wait for more changes before it sends a replacement, so a late one is ' +
      'untested, and never a failure.',
    unseen: NEEDS_CHANGE,
  }),
  should('rfc8895/6.5/ignores-remove', '"remove" in the request that opens a stream is ignored', { keywords: [13] }),
  must('rfc8895/6.6/status', 'A bad request for a stream gets status 400 and an ALTO error', {
    keywords: [1],
    reading: 'Here the status is exactly 400, apart from refusals by HTTP itself, such as 401, 403, 415 and 503.',
  }),
  must('rfc8895/6.6/no-stream', 'A bad request opens no stream: the response ends, with no event', {
    keywords: ['rfc8895/6.5#14', 5, 10, 13],
  }),
  should('rfc8895/6.6/closes-connection', 'The connection is closed after a request with a bad resource ID', {
    reading: 'A proxy can own the connection, so leaving it open only warns.',
  }),
  must('rfc8895/6.6/value-needs-field', 'A stream error with a "value" also has a "field"', {
    keywords: [2],
    unseen: notOffered('No error carried the optional "value".'),
  }),
  must('rfc8895/6.6/malformed', 'A stream request with broken JSON or a missing or mistyped member gets its code', {
    reading:
      'An "add" that is no object can be a type error or a missing field. A "resource-id" that is no string can ' +
      'be a type error or a value error.',
  }),
  must('rfc8895/6.6/missing-add', 'A request that adds nothing gets E_MISSING_FIELD', { keywords: [3] }),
  should('rfc8895/6.6/missing-add-field', 'The error for a request that adds nothing has "add" as its field', {
    keywords: [4],
  }),
  must('rfc8895/6.6/bad-resource', 'A resource ID that the stream does not carry gets E_INVALID_FIELD_VALUE', {
    keywords: [6],
  }),
  should('rfc8895/6.6/bad-resource-details', 'The error for a bad resource ID gives its path and its value', {
    keywords: [7, 8],
  }),
  should('rfc8895/6.6/one-bad-resource', 'Of several bad resource IDs, the error reports one', { keywords: [9] }),
  must('rfc8895/6.6/bad-input', 'Missing or wrong "input" gets the error that the resource itself gives', {
    keywords: [12],
    reading:
      'For missing input, any code that the resource gives to an empty or absent body will do. "field" is optional, and if both errors have one it names the same member, with or without the path to the input.',
  }),
  must('rfc8895/6.6/one-bad-input', 'Of several wrong inputs, the error reports one', { keywords: [14] }),
  should('rfc8895/6.6/only-changes', 'An update is sent only when something changed', {
    keywords: [15],
    unseen: NEEDS_CHANGE,
  }),
  forClients(
    'MUST',
    'rfc8895/6.6/client-expects-no-change',
    'A client copes with an update that changes nothing',
    [16],
  ),
  must('rfc8895/6.7.1/full-first', 'Without a tag, the first data of a substream is a full replacement', {
    keywords: [2],
    reading: 'This holds for POST resources too.',
  }),
  must('rfc8895/6.7.1/dependency-order', 'A version of a network map comes before any data that names it', {
    keywords: [4, 5, 'rfc8895/9.2#2'],
    reading:
      'It holds for the first replacements too, whatever the order in "add". We judge by tags, and by costs ' +
      'for a PID that the map brings only later, while the stream carries that network map. ' +
      'Between the two events a cost map is lawfully stale. The same order holds for any other resource in "uses" ' +
      'that has a tag of its own.',
  }),
  should('rfc8895/6.7.1/property-order', 'A version of a network map comes before the pid properties that name it', {
    reading: 'Endpoint properties have no "uses", so here the wrong order only warns.',
  }),
  forClients('MUST', 'rfc8895/6.7.1/client-stops-by-control', 'A client stops a substream through stream control', [6]),
  must('rfc8895/6.7.1/stopped', 'Every substream that is removed is reported in "stopped"', {
    keywords: [7],
    reading: 'The IDs can be spread over several events, and must come before the stream ends.',
  }),
  must('rfc8895/6.7.1/silent-after-stopped', 'No data comes for a substream after its "stopped"', {
    reading: 'Data can still come between the answer to the control request and "stopped".',
    unseen: NEEDS_CHANGE,
  }),
  must('rfc8895/6.7.2/same-updates', 'Two streams with the same request end up with the same data', {
    keywords: [1],
    reading: 'We compare the net result, once the streams are quiet.',
    unseen: NEEDS_CHANGE,
  }),
  must('rfc8895/6.7.2/copy-current', "After each change, the client's copy equals a fresh answer", {
    keywords: [3],
    reading: 'The RFC sets no deadline, so ours is --timeout. The order of prefixes does not matter.',
    unseen: NEEDS_CHANGE,
  }),
  permission('rfc8895/6.7.2/may-batch', 'A server can split updates differently per client and per stream', [2, 4, 5]),
  must('rfc8895/6.7.2/across-services', 'Two update stream resources give the same data for one resource', {
    keywords: [6],
    unseen: NEEDS_CHANGE,
  }),
  must('rfc8895/6.7.3/static-parts', 'Patches to a multipart resource name only parts of its full replacement', {
    keywords: [1],
    unseen: NEEDS_CHANGE,
  }),
  forClients('MUST', 'rfc8895/6.8/client-ignores-comments', 'A client skips comment lines', [1]),
  should('rfc8895/6.8/keep-alive', 'A quiet stream gets a comment or an event every 15 seconds', {
    keywords: [2],
    reading:
      'We allow 2 seconds of grace. We wait for two signs of life, since the first can come from a slow timer that was ' +
      'nearly due. A comment that comes with an event does not count.',
  }),
];
