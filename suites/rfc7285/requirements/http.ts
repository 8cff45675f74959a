import { forClients, may, must, notOffered, notSeen, permission, should } from '../../../harness/index.ts';

const noValue = notOffered('No error carried the optional "value".');
const noField = notOffered('No error carried the optional "field".');

/** Section 8. */
export const httpRules = [
  must('rfc7285/8.2/json', 'Every ALTO body is JSON in UTF-8'),
  must('rfc7285/8.2/unique-keys', 'No key stands twice in one JSON object', {
    reading: 'Most parsers silently keep only one of the two, so we read the text itself.',
  }),
  must('rfc7285/8.3/http', 'Responses are well-formed HTTP', {
    inAnyResponse: true,
    keywords: [1],
    reading:
      'We judge the framing and the content coding of the responses that we get, not all of HTTP. HTTP/2 will do too. ' +
      'A connection that stays open has to serve the next request as a new one would.',
  }),
  forClients('MUST', 'rfc7285/8.3.2/client-posts-input', 'A client POSTs its input, under the right type', [1, 2]),
  forClients('MUST', 'rfc7285/8.3.2/client-keeps-method', 'A client does not swap GET and POST', [3, 4]),
  must('rfc7285/8.3.3/media-type', 'Each answer has one Content-Type, the media type of its resource', {
    keywords: [1],
    reading:
      'Case does not matter, and parameters such as charset are fine. The body is judged even under a wrong type. ' +
      'An IRD in place of the resource is lawful, and leaves that resource untested.',
  }),
  must('rfc7285/8.3.3/see-other', 'A 303 after a POST says where to GET the answer', {
    inAnyResponse: true,
    unseen: notOffered('The server answered no POST with a 303.'),
  }),
  forClients('MUST', 'rfc7285/8.3.4.2/client-checks-type', 'A client looks at the media type that really came', [1]),
  must('rfc7285/8.3.5/tls', 'The server can be reached over https', {
    inAnyResponse: true,
    keywords: [1],
    reading: 'An http URL does not show that TLS is lacking. An https URI in the IRD that does not speak TLS fails.',
    unseen: notSeen('No request used TLS: give an https URL.'),
  }),
  must('rfc7285/8.3.5/digest', 'A server that authenticates its clients offers HTTP Digest', {
    inAnyResponse: true,
    keywords: [2],
    reading: 'It applies only where the server asks for credentials.',
    unseen: notOffered('The server never asked for credentials.'),
  }),
  must('rfc7285/8.3.7/unknown-members', 'Unknown members of a request are ignored, at any depth', {
    keywords: [1],
    reading: 'Answers can hold unknown members too. A resource of an unknown media type is listed and left alone.',
  }),
  must('rfc7285/8.4/meta', 'Each answer is a JSON object whose "meta" is an object'),
  should('rfc7285/8.5/error-body', 'A refused request gets an ALTO error as its body', { keywords: [1] }),
  must('rfc7285/8.5/status', 'A bad request gets a 4xx status', {
    keywords: [2],
    reading:
      'The RFC names no status, so any 4xx will do. A 5xx other than 503 fails, and so does an error inside a 2xx.',
  }),
  must('rfc7285/8.5.1/media-type', 'An ALTO error is sent as application/alto-error+json', {
    reading: 'A response with no body needs no Content-Type.',
    unseen: notSeen('No refusal carried an ALTO error.'),
  }),
  must('rfc7285/8.5.2/code', 'An ALTO error has one of the four defined codes in meta.code', {
    keywords: [1, 2],
    unseen: notSeen('No refusal carried an ALTO error.'),
  }),
  must('rfc7285/8.5.2/syntax', 'A body that is not JSON gets E_SYNTAX', {
    reading: 'A body that is JSON but not an object must be refused too, with any of the four codes.',
  }),
  must('rfc7285/8.5.2/missing-field', 'A request that lacks a required member gets E_MISSING_FIELD'),
  must('rfc7285/8.5.2/invalid-type', 'A member of the wrong JSON type gets E_INVALID_FIELD_TYPE'),
  must('rfc7285/8.5.2/invalid-value', 'A member with a wrong value gets E_INVALID_FIELD_VALUE', {
    reading:
      'An array element of the wrong type counts as a wrong value. A malformed identifier, address or constraint ' +
      'can get E_SYNTAX instead. A filter can also skip a malformed PID name or address type, as one it does not know.',
  }),
  may('rfc7285/8.5.2/syntax-error-text', 'The optional "syntax-error" of an error is text', {
    keywords: [3],
    unseen: notOffered('No error carried the optional "syntax-error".'),
  }),
  must('rfc7285/8.5.2/field', 'The "field" of an error names the member at fault', {
    reading:
      'It is optional. The RFC writes a nested path in both orders, so we take either, and also the enclosing ' +
      'member or a path with an array index.',
    unseen: noField,
  }),
  should('rfc7285/8.5.2/field-full-path', 'For a nested member that is missing or wrong, "field" is the whole path', {
    reading: 'For an array element, the name of the array is enough.',
    unseen: noField,
  }),
  must('rfc7285/8.5.2/value', 'The "value" of an error is the value at fault', { unseen: noValue }),
  must('rfc7285/8.5.2/value-needs-field', 'An error with a "value" also has a "field"', {
    keywords: [4],
    unseen: noValue,
  }),
  must('rfc7285/8.5.2/value-is-string', 'The "value" of an error is a string, whatever was sent', {
    keywords: [5, 6],
    unseen: noValue,
  }),
  must('rfc7285/8.5.2/one-error', 'A request with several faults gets the error for one of them', {
    keywords: [7],
    reading: 'The server picks which. Every other bad request of ours has just one fault.',
  }),
  should('rfc7285/8.5.3/overload', 'An overloaded server answers with a usable 503 or 307', {
    inAnyResponse: true,
    keywords: [1],
    reading:
      'Retry-After is optional, but must be seconds or a date. We wait, follow and retry within bounds. A server ' +
      'that stays overloaded leaves the check untested.',
    unseen: notSeen('The server sent no 503 or 307, and we never overload a server to get one.'),
  }),
  forClients('SHOULD', 'rfc7285/8.5.3/client-detects-loops', 'A client notices a loop of redirects', [2]),
  {
    ...permission('rfc7285/8.5.3/may-disconnect', 'An overloaded server can drop the connection', [3]),
    reading: 'We send the request again. If just this request is dropped every time, the check that sent it fails.',
  },
];
