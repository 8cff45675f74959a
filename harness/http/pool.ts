import type { TLSSocket } from 'node:tls';
import type { Options } from '../runtime/options.ts';
import type { Connection, Outgoing, RawResponse } from './connection.ts';
import { Http1Connection } from './http1.ts';
import { asksForStream, type HttpVersion, type Request } from './messages.ts';
import { isForwarded, openSocket, type Route } from './sockets.ts';
import { isTrouble, Trouble } from './trouble.ts';

/** How one request uses the connections, and what it met there. */
export interface Use {
  /** Make a connection for this request alone. */
  fresh?: boolean;
  /** Leave it to the server to close the connection, since someone waits to see that. */
  watched?: boolean;
  /** Filled in: the request that the connection had carried before. */
  previous?: Request;
}

/** What all pools of a run know about one origin. */
export interface Knowledge {
  /** The version in which it has answered. */
  version?: HttpVersion;
  /** It cannot serve a second request on a connection. */
  noReuse?: boolean;
  /** Whether HTTP/2 is all that it speaks, once that is in question. */
  onlyHttp2?: Promise<boolean>;
}

/** A server of HTTP/1.1 can sit on the preface of HTTP/2, waiting for more. */
const PROBE_MS = 2000;
/** How a server of HTTP/2 may turn HTTP/1.1 away in HTTP/1.1. */
const WRONG_VERSION = new Set([400, 403, 421, 426, 505]);

/** The connections to one origin. */
export class Pool {
  private readonly closing = new AbortController();
  private connections: Connection[] = [];

  constructor(
    private readonly route: Route,
    private readonly known: Knowledge,
    private readonly substream: Options['http2'],
  ) {}

  async send(request: Request, outgoing: Outgoing, signal: AbortSignal, use: Use): Promise<RawResponse> {
    try {
      return await this.sendOnce(request, outgoing, signal, use);
    } catch (error) {
      const suspect = isTrouble(error, 'version', 'dropped', 'malformed');
      if (!suspect || this.known.version || !(await this.speaksOnlyHttp2())) throw error;
      return this.sendOnce(request, outgoing, signal, use);
    }
  }

  close(): void {
    this.closing.abort(new Trouble('dropped', 'we closed the connection'));
    for (const connection of this.connections) connection.destroy();
  }

  private async sendOnce(request: Request, outgoing: Outgoing, signal: AbortSignal, use: Use): Promise<RawResponse> {
    // An update stream must not end because the server closes a connection over another request.
    const alone = use.fresh || this.known.noReuse || (this.known.version === '2' && asksForStream(request));
    const connection = (!alone && this.connections.findLast((each) => each.available)) || (await this.open(signal));
    use.previous = connection.previous;
    connection.previous = request;
    const sent = connection.send(outgoing, signal);
    if (alone && !use.watched) connection.retire();
    const response = await sent;
    if (!this.known.version && connection.version === '1.1' && WRONG_VERSION.has(response.status)) {
      if (await this.speaksOnlyHttp2(response.status)) {
        connection.destroy();
        return this.sendOnce(request, outgoing, signal, use);
      }
    }
    this.known.version ??= connection.version;
    return response;
  }

  private async open(signal: AbortSignal): Promise<Connection> {
    const { version } = this.known;
    if (version) return this.connect([version], signal);
    if (this.substream === 'prior-knowledge') return this.connect(['2'], signal);
    if (this.substream === undefined || isForwarded(this.route)) return this.connect(['1.1'], signal);
    if (this.route.url.protocol === 'https:') return this.connect(['2', '1.1'], signal);
    return (await this.tryHttp2(signal)) ?? this.connect(['1.1'], signal);
  }

  /** With two versions, TLS lets the server choose. */
  private async connect(versions: HttpVersion[], given: AbortSignal): Promise<Connection> {
    const signal = AbortSignal.any([given, this.closing.signal]);
    const protocols = versions.map((version) => (version === '2' ? 'h2' : 'http/1.1'));
    const socket = await openSocket(this.route, protocols, signal);
    const chosen = (socket as TLSSocket).alpnProtocol;
    const connection =
      chosen === 'h2' || !versions.includes('1.1')
        ? await (await import('./http2.ts')).Http2Connection.open(socket, this.route.url, signal)
        : new Http1Connection(socket, this.route);
    this.connections = [...this.connections.filter((each) => !each.closed), connection];
    if (this.closing.signal.aborted) connection.destroy();
    return connection;
  }

  private tryHttp2(signal = this.closing.signal): Promise<Connection | undefined> {
    const late = new AbortController();
    const timer = setTimeout(() => late.abort(), PROBE_MS);
    return this.connect(['2'], AbortSignal.any([signal, late.signal]))
      .catch(() => undefined)
      .finally(() => clearTimeout(timer));
  }

  private async speaksOnlyHttp2(status?: number): Promise<boolean> {
    if (this.substream === 'prior-knowledge' || isForwarded(this.route)) return false;
    this.known.onlyHttp2 ??= this.compareVersions(status);
    const only = await this.known.onlyHttp2;
    if (only) this.known.version = '2';
    // A server that is still starting speaks nothing yet.
    else this.known.onlyHttp2 = undefined;
    return only;
  }

  /** HTTP/1.1 gets a second chance, with a request that changes nothing. `status` is what it got at first. */
  private async compareVersions(status?: number): Promise<boolean> {
    const http2 = await this.tryHttp2();
    if (!http2) return false;
    http2.retire();
    const { url } = this.route;
    const query = { method: 'OPTIONS', url, target: '/', headers: [] };
    const signal = AbortSignal.timeout(PROBE_MS);
    const statusOver = async (version: HttpVersion): Promise<number | undefined> => {
      const connection = await this.connect([version], signal).catch(() => undefined);
      const response = await connection?.send(query, signal).catch(() => undefined);
      connection?.destroy();
      return response?.status;
    };
    const again = await statusOver('1.1');
    return again === status && (again === undefined || (await statusOver('2')) !== again);
  }
}
