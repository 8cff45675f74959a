import http2, { type ClientHttp2Session, type ClientHttp2Stream, type OutgoingHttpHeaders } from 'node:http2';
import type { Socket } from 'node:net';
import type { HeaderList } from '../../schemas/result.ts';
import { BodyStream } from './body-stream.ts';
import { type Connection, LARGEST_HEAD, type Outgoing, type RawResponse } from './connection.ts';
import { headerValues, type Request } from './messages.ts';
import { socketTrouble, Trouble } from './trouble.ts';

const { NGHTTP2_CANCEL, NGHTTP2_PROTOCOL_ERROR } = http2.constants;
const HTTP1_ONLY = /^(connection|host|http2-settings|keep-alive|proxy-connection|te|transfer-encoding|upgrade)$/i;
/** The default of 64 KiB would make a large map wait for many round trips. */
const WINDOW = 2 ** 22;

function fieldsOf({ method, url, target, headers, body }: Outgoing): OutgoingHttpHeaders {
  return {
    ':method': method,
    ':scheme': url.protocol.slice(0, -1),
    ':authority': headerValues(headers, 'host')[0] ?? url.host,
    ':path': target,
    ...Object.fromEntries(headers.filter(([name]) => !HTTP1_ONLY.test(name))),
    ...(body && { 'content-length': body.length }),
  };
}

function listOf(raw: string[]): HeaderList {
  const headers: HeaderList = [];
  for (let at = 0; at < raw.length; at += 2) headers.push([String(raw[at]), String(raw[at + 1])]);
  return headers.filter(([name]) => !name.startsWith(':'));
}

function troubleOf(error: NodeJS.ErrnoException | undefined, stream?: ClientHttp2Stream): Trouble {
  if (error?.code === 'ERR_HTTP2_ERROR')
    return new Trouble('malformed', `its HTTP/2 frames are wrong (${error.message})`);
  if (error && !error.code?.startsWith('ERR_HTTP2')) return socketTrouble(error, true);
  // Node resets a stream whose response is malformed, and that looks the same as a reset by the server.
  if (stream?.rstCode === NGHTTP2_PROTOCOL_ERROR) {
    return new Trouble('dropped', 'the HTTP/2 stream ends in a protocol error', { code: 'PROTOCOL_ERROR' });
  }
  return new Trouble('dropped', `the HTTP/2 stream ended before a whole answer (error code ${stream?.rstCode ?? 0})`);
}

/** Node ends a stream that was reset as it ends a whole one. But only a whole one is still open at that moment. */
function onEndFlag(stream: ClientHttp2Stream, listener: () => void): void {
  const push = stream.push.bind(stream);
  stream.push = (bytes) => {
    if (bytes === null && !stream.closed) listener();
    return push(bytes);
  };
}

/** One HTTP/2 connection, which carries as many exchanges at once as the server allows. */
export class Http2Connection implements Connection {
  readonly version = '2';
  previous?: Request;
  private readonly session: ClientHttp2Session;
  private streams = 0;
  private retired = false;

  private constructor(
    private readonly socket: Socket,
    url: URL,
  ) {
    this.session = http2.connect(url.origin, {
      createConnection: () => socket,
      // Node's own limits would look like a reset by the server, so they lie above ours.
      settings: { enablePush: false, initialWindowSize: WINDOW, maxHeaderListSize: 4 * LARGEST_HEAD },
      maxHeaderListPairs: LARGEST_HEAD,
      maxSessionMemory: 1024,
    });
    this.session.on('error', () => {}).on('close', () => socket.destroy());
  }

  /** Waits for the server's settings, which show that it speaks HTTP/2, and say how many streams it allows. */
  static open(socket: Socket, url: URL, signal: AbortSignal): Promise<Http2Connection> {
    const connection = new Http2Connection(socket, url);
    const { session } = connection;
    return new Promise((resolve, reject) => {
      const abort = (): void => {
        reject(signal.reason);
        connection.destroy();
      };
      const fail = (error?: Error): void => {
        const trouble = troubleOf(error);
        signal.removeEventListener('abort', abort);
        reject(trouble.kind === 'malformed' ? new Trouble('version', 'it does not answer in HTTP/2') : trouble);
      };
      signal.addEventListener('abort', abort);
      session.once('error', fail).once('close', fail);
      session.once('remoteSettings', () => {
        signal.removeEventListener('abort', abort);
        if (!session.destroyed) session.setLocalWindowSize(4 * WINDOW);
        resolve(connection);
      });
    });
  }

  get closed(): boolean {
    return this.session.destroyed;
  }

  get available(): boolean {
    if (this.retired || this.session.closed || this.closed) return false;
    return this.streams < (this.session.remoteSettings.maxConcurrentStreams ?? 1);
  }

  send(outgoing: Outgoing, signal: AbortSignal): Promise<RawResponse> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      if (this.session.closed || this.closed) throw new Trouble('dropped', 'the server sent GOAWAY');
      const stream = this.session.request(fieldsOf(outgoing), { endStream: !outgoing.body });
      const leave = (): void => {
        stream.close(NGHTTP2_CANCEL);
        // A stream closes only once its data has been read.
        stream.removeAllListeners('data').resume();
      };
      const body = new BodyStream({ resume: () => stream.resume(), abandon: leave });
      const fail = (error: Error): void => {
        reject(error);
        body.fail(error);
      };
      const abort = (): void => {
        fail(signal.reason);
        // The server may have lost the whole connection.
        this.retire();
        leave();
      };
      const onClose = (listener: () => void): void => void (body.closed ? listener() : body.once('close', listener));
      let ended = false;
      onEndFlag(stream, () => {
        ended = true;
        // The rest is in memory already, and would be lost with the connection.
        process.nextTick(() => stream.resume());
      });
      this.streams++;
      signal.addEventListener('abort', abort);
      stream.on('response', (fields, _flags, ...[raw]: string[][]) => {
        const status = Number(fields[':status']);
        const headers = listOf(raw ?? []);
        const size = headers.reduce((sum, [name, value]) => sum + name.length + value.length, 0);
        if (size > LARGEST_HEAD) {
          fail(new Trouble('large-head', 'its headers are too large'));
          return;
        }
        const length = status === 204 || status === 304 ? '0' : headerValues(headers, 'content-length')[0];
        let received = 0;
        stream.on('data', (bytes: Buffer) => {
          received += bytes.length;
          if (!body.push(bytes) && !ended) stream.pause();
        });
        stream.on('end', () => {
          if (ended && received === Number(length ?? received)) body.complete();
          else fail(troubleOf(undefined, stream));
        });
        resolve({ status, headers, body, unframed: length === undefined, onClose });
      });
      stream.on('error', (error) => fail(troubleOf(error, stream)));
      stream.on('close', () => {
        signal.removeEventListener('abort', abort);
        fail(troubleOf(undefined, stream));
        if (--this.streams === 0 && this.retired) this.session.close();
      });
      if (outgoing.body) stream.end(outgoing.body);
    });
  }

  retire(): void {
    this.retired = true;
    if (this.streams === 0) this.session.close();
  }

  destroy(): void {
    this.session.destroy(undefined, NGHTTP2_CANCEL);
    this.socket.destroy();
  }
}
