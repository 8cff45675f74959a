import type { Socket } from 'node:net';
import { BodyStream } from './body-stream.ts';
import type { Connection, Outgoing, RawResponse } from './connection.ts';
import { headerTokens, headerValues, type Request } from './messages.ts';
import { ResponseParser } from './response-parser.ts';
import { isForwarded, proxyAuthorization, type Route } from './sockets.ts';
import { socketTrouble, Trouble } from './trouble.ts';

/** Servers close idle connections after about 5 s, and some middleboxes forget them without a word. */
const LONGEST_IDLE_MS = 4000;

interface InFlight {
  parser: ResponseParser;
  succeed(): void;
  fail(error: Error): void;
}

function headOf({ method, url, target, headers, body }: Outgoing, route: Route): string {
  const forwarded = isForwarded(route);
  const login = forwarded && proxyAuthorization(route);
  const lines = [
    `${method} ${forwarded && target !== '*' ? url.origin : ''}${target} HTTP/1.1`,
    `Host: ${headerValues(headers, 'host')[0] ?? url.host}`,
    ...headers.filter(([name]) => name.toLowerCase() !== 'host').map(([name, value]) => `${name}: ${value}`),
  ];
  if (login && headerValues(headers, 'proxy-authorization').length === 0) lines.push(`Proxy-Authorization: ${login}`);
  if (body) lines.push(`Content-Length: ${body.length}`);
  return `${lines.join('\r\n')}\r\n\r\n`;
}

/** One HTTP/1.1 connection, which carries one exchange at a time. */
export class Http1Connection implements Connection {
  readonly version = '1.1';
  previous?: Request;
  private inFlight?: InFlight;
  private retired = false;
  private idleTimer?: NodeJS.Timeout;

  constructor(
    private readonly socket: Socket,
    private readonly route: Route,
  ) {
    socket.on('data', (bytes: Buffer) => this.advance((parser) => parser.feed(bytes)));
    socket.on('end', () => this.advance((parser) => parser.finish()));
    socket.on('error', (error) => this.end(socketTrouble(error, true)));
    socket.on('close', () => this.destroy());
    socket.resume();
  }

  get closed(): boolean {
    return this.socket.destroyed;
  }

  get available(): boolean {
    return !this.inFlight && !this.retired && !this.closed;
  }

  send(outgoing: Outgoing, signal: AbortSignal): Promise<RawResponse> {
    const { socket } = this;
    clearTimeout(this.idleTimer);
    return new Promise((resolve, reject) => {
      const body = new BodyStream({ resume: () => socket.resume(), abandon: () => this.destroy() });
      const onClose = (listener: () => void): void =>
        void (socket.closed ? listener() : socket.once('close', listener));
      const parser = new ResponseParser({
        head: (head, unframed) => resolve({ ...head, body, unframed, onClose }),
        data: (bytes) => body.push(bytes) || socket.pause(),
      });
      const abort = (): void => this.end(signal.reason);
      signal.addEventListener('abort', abort);
      this.inFlight = {
        parser,
        succeed() {
          signal.removeEventListener('abort', abort);
          body.complete();
        },
        fail(error) {
          signal.removeEventListener('abort', abort);
          reject(error);
          body.fail(error);
        },
      };
      if (headerTokens(outgoing.headers, 'connection').includes('close')) this.retired = true;
      if (signal.aborted) return abort();
      if (this.closed) return this.destroy();
      socket.cork();
      socket.write(headOf(outgoing, this.route), 'latin1');
      if (outgoing.body) socket.write(outgoing.body);
      socket.uncork();
    });
  }

  retire(): void {
    this.retired = true;
    if (!this.inFlight) this.destroy();
  }

  destroy(): void {
    if (this.inFlight) this.end(new Trouble('dropped', 'the connection closed before a whole answer'));
    else this.close();
  }

  private advance(step: (parser: ResponseParser) => void): void {
    const { inFlight } = this;
    // What comes between two exchanges answers no request of ours.
    if (!inFlight) return void this.socket.destroy();
    try {
      step(inFlight.parser);
    } catch (error) {
      this.end(error as Error);
      return;
    }
    if (!inFlight.parser.done) return;
    this.inFlight = undefined;
    inFlight.succeed();
    // After an early answer, the server may never read the rest of our request.
    if (this.retired || !inFlight.parser.persistent || this.socket.writableLength > 0) this.destroy();
    else {
      this.socket.resume();
      this.idleTimer = setTimeout(() => this.destroy(), LONGEST_IDLE_MS).unref();
    }
  }

  private end(error: Error): void {
    const { inFlight } = this;
    this.inFlight = undefined;
    this.close();
    inFlight?.fail(error);
  }

  private close(): void {
    clearTimeout(this.idleTimer);
    this.socket.destroy();
  }
}
