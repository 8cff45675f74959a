import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { constants, type Http2ServerRequest, type ServerHttp2Stream } from 'node:http2';
import { json } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';

const STREAM = 'text/event-stream';

const wanted = ({ headers }: IncomingMessage): string => headers.accept?.split(',')[0] ?? 'application/json';

export function begin(request: IncomingMessage, response: ServerResponse, more = {}): ServerResponse {
  return response.writeHead(200, { 'content-type': wanted(request), ...more });
}

/** Writes for as long as the client reads. */
function pour(response: ServerResponse, chunk: string | Buffer): void {
  let open = true;
  response.on('close', () => {
    open = false;
  });
  const more = (): void => {
    if (open) response.write(chunk, () => setImmediate(more));
  };
  more();
}

/** A body, or on a stream the same bytes as one event. */
function whole(request: IncomingMessage, response: ServerResponse, body: Buffer): void {
  if (wanted(request) !== STREAM) begin(request, response).end(body);
  else {
    begin(request, response).write('event: application/alto-updatestreamcontrol+json\ndata: ');
    response.write(body);
    response.write('\n\n');
  }
}

const SPACES = Buffer.alloc(2 ** 16, ' ');
const BOMB = Buffer.concat(Array(64).fill(gzipSync(Buffer.alloc(2 ** 20, ' '))));

/** Ways to answer that a client must survive, on any resource. */
export const BREAKAGES = {
  'no answer': () => {},
  'a body that drips': (request, response) => {
    begin(request, response);
    const timer = setInterval(() => response.write(' '), 20);
    response.on('close', () => clearInterval(timer));
  },
  'an endless body': (request, response) => {
    begin(request, response).write(wanted(request) === STREAM ? 'data: ' : '{');
    pour(response, SPACES);
  },
  'a flood of events': (request, response) => {
    const event = 'event: application/alto-updatestreamcontrol+json\ndata: {"description":"again"}\n\n';
    pour(begin(request, response), event.repeat(1000));
  },
  'a gzip bomb': (request, response) => pour(begin(request, response, { 'content-encoding': 'gzip' }), BOMB),
  'a redirect loop': (request, response) => void response.writeHead(307, { location: request.url }).end(),
  'a Retry-After of a year': (_, response) => void response.writeHead(503, { 'retry-after': '31536000' }).end(),
  'JSON nested 200,000 deep': (request, response) =>
    whole(request, response, Buffer.from(`{"resources":${'{"a":'.repeat(200_000)}1${'}'.repeat(200_001)}`)),
  'a connection cut in mid-body': (request, response) => {
    begin(request, response, { 'content-length': 1000 }).write('{"meta":', () => response.destroy());
  },
  'invalid UTF-8': (request, response) =>
    whole(request, response, Buffer.from('{"meta":{"note":"\xff\xfe"},"resources":{}}', 'latin1')),
} satisfies Record<string, RequestListener>;

const streamOf = (request: IncomingMessage): ServerHttp2Stream => (request as unknown as Http2ServerRequest).stream;

/** Ways that only HTTP/2 has. */
export const HTTP2_BREAKAGES = {
  'a refused stream': (request) => streamOf(request).close(constants.NGHTTP2_REFUSED_STREAM),
  'a stream reset in mid-body': (request, response) => {
    begin(request, response).write('{"meta":', () => streamOf(request).destroy(new Error('reset')));
  },
  'a GOAWAY with an error': (request) => streamOf(request).session?.goaway(constants.NGHTTP2_INTERNAL_ERROR),
} satisfies Record<string, RequestListener>;

const PART = '--b\r\nContent-ID: <part@alto.example>\r\n\r\n{}\r\n';
const HEADER = 'X-More: more\r\n';

/** A multipart body, or on a stream the same lines as the first data of a substream. With `endless`, that follows for ever. */
function multipart(text: string, endless?: string): RequestListener {
  const type = 'multipart/related; boundary=b; type="application/alto-endpointcost+json"';
  return async (request, response) => {
    const isStream = wanted(request) === STREAM;
    const framed = (lines: string): string => (isStream ? lines.replaceAll('\r\n', '\ndata: ') : lines);
    if (isStream) {
      const { add } = (await json(request).catch(() => ({}))) as { add?: object };
      begin(request, response).write(
        'event: application/alto-updatestreamcontrol+json\ndata: {"control-uri":null}\n\n',
      );
      response.write(`event: ${type},${Object.keys(add ?? {})[0]}\ndata: `);
    } else begin(request, response, { 'content-type': type });
    response.write(framed(text));
    if (endless) pour(response, framed(endless.repeat(1000)));
    else if (isStream) response.write('\n\n');
    else response.end();
  };
}

/** Ways that only a multipart resource has. */
export const MULTIPART_BREAKAGES = {
  'endless parts': multipart('', PART),
  'a part with endless headers': multipart('--b\r\n', HEADER),
  'a part with no end': multipart(PART, `${' '.repeat(60)}\r\n`),
  '20,000 parts': multipart(`${PART.repeat(20_000)}--b--`),
  'a part with 50,000 headers': multipart(`--b\r\n${HEADER.repeat(50_000)}\r\n{}\r\n--b--`),
} satisfies Record<string, RequestListener>;

/** One gzip body that is made when first asked for. */
function zipped(make: () => string): RequestListener {
  let body: Buffer | undefined;
  return (request, response) => {
    body ??= gzipSync(make(), { level: 1 });
    begin(request, response, { 'content-encoding': 'gzip' }).end(body);
  };
}

const NEAR_THE_LIMIT = 250 * 2 ** 20;

/** These stay under the default --max-body, so they cost the most memory, and are too slow for a test. */
export const HEAVY_BODIES = {
  'a string of 250 MiB': zipped(() => `{"a":"${'a'.repeat(NEAR_THE_LIMIT)}"}`),
  '250 MiB of empty objects': zipped(() => `[${'{},'.repeat(NEAR_THE_LIMIT / 3)}0]`),
};
