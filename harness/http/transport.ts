import { Readable } from 'node:stream';
import { createSecureContext } from 'node:tls';
import type { HeaderList } from '../../schemas/result.ts';
import { tool } from '../../schemas/tool.ts';
import type { Options } from '../runtime/options.ts';
import type { LoggedExchange } from '../runtime/traffic-log.ts';
import { BodyStream } from './body-stream.ts';
import { codingsOf, decoded } from './codings.ts';
import type { RawResponse } from './connection.ts';
import { Credentials, type Patience } from './credentials.ts';
import { asksForStream, type Head, type HttpVersion, headerValues, type Request } from './messages.ts';
import { type Knowledge, Pool, type Use } from './pool.ts';
import { type ForwardProxy, proxyFor } from './proxies.ts';
import type { Route } from './sockets.ts';
import { logged, logWhole } from './traffic.ts';
import { Trouble } from './trouble.ts';
import { hostOf, targetOf } from './uri.ts';

export interface Incoming extends Head, Pick<RawResponse, 'unframed'> {
  /** With its codings undone. */
  body: Readable;
  /** Once the body is read: set if that was not in the coding that its header names. */
  falseCoding: () => Trouble | undefined;
  /** It came in answer to a request that we had signed with Digest. */
  digested: boolean;
  /** The last 401 on the way to this response, or this response itself. */
  challenge?: Head;
}

/** How to connect, and what to show to the one origin that the credentials are for. */
export type Access = Pick<Options, 'url' | 'headers' | 'login' | 'tls' | 'direct' | 'http2' | 'traffic'>;

type KnownOrigins = Map<string, { route: Route; known: Knowledge }>;

const HUGE = 2 ** 25;
const MOST_RESERVED = 2 ** 30;
const LONGEST_CHALLENGE = 2 ** 20;

export async function readBody(
  body: Readable,
  limit: number,
  onGrowth?: (bytes: number) => Promise<void> | undefined,
): Promise<Buffer> {
  const arrived = body instanceof BodyStream && body.readableLength <= limit ? body.takeWhole() : undefined;
  if (arrived) return arrived;
  const chunks: Buffer[] = [];
  let whole: Buffer | undefined;
  let size = 0;
  let copied = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > limit) throw new Trouble('large-body', 'its body is too large');
    chunks.push(chunk);
    const turn = onGrowth?.(size);
    if (turn) await turn;
    // Joining the chunks at the end would hold a huge body twice. Pages that are never written take no memory.
    if (size > HUGE && limit <= MOST_RESERVED) whole ??= Buffer.allocUnsafeSlow(Math.floor(limit));
    if (whole) for (const each of chunks.splice(0)) copied += each.copy(whole, copied);
  }
  return whole?.subarray(0, size) ?? Buffer.concat(chunks, size);
}

/** Connections that hand back each response as it is: no redirects, and no retries but for a login. */
export class Transport {
  private readonly origin: string;
  private readonly pools = new Map<string, Pool>();
  private readonly listeners: (() => void)[] = [];
  private closed = false;

  constructor(
    private readonly access: Access,
    private readonly origins: KnownOrigins = new Map(),
  ) {
    this.origin = new URL(access.url).origin;
  }

  /** Connections of its own, with the same login and the same knowledge of the servers. */
  sibling(): Transport {
    return new Transport(this.access, this.origins);
  }

  /** Tells when a connection that brought an answer closes. In HTTP/2, the end of its stream counts as that. */
  onDisconnect(listener: () => void): void {
    this.listeners.push(listener);
  }

  versionAt({ origin }: URL): HttpVersion | undefined {
    return this.origins.get(origin)?.known.version;
  }

  routeOf(url: URL): Route {
    return this.originOf(url).route;
  }

  proxyTo({ origin }: URL): ForwardProxy | undefined {
    return this.origins.get(origin)?.route.proxy;
  }

  /** From now on, each request to this origin has a connection of its own. */
  stopReusing(url: URL): void {
    this.originOf(url).known.noReuse = true;
  }

  /** A compressor on the way could hold events back, so we ask for gzip only where the body has an end. */
  headersOf(request: Request, authorization?: string): HeaderList {
    const layers: HeaderList = [
      ['User-Agent', `${tool.name}/${tool.version}`],
      ['Accept-Encoding', asksForStream(request) ? 'identity' : 'gzip'],
      ...(request.url.origin === this.origin ? this.access.headers : []),
      ...request.headers,
    ];
    if (authorization) layers.push(['Authorization', authorization]);
    return [...new Map(layers.map((header) => [header[0].toLowerCase(), header])).values()];
  }

  async send(
    request: Request,
    signal: AbortSignal,
    use: Use = {},
    patiently: Patience = (waiting) => waiting,
  ): Promise<Incoming> {
    const { method, url } = request;
    const body = request.body === undefined ? undefined : Buffer.from(request.body);
    let challenge: Head | undefined;
    let digested = false;
    let exchange: LoggedExchange | undefined;
    use.watched = this.listeners.length > 0;
    const attempt = async (authorization?: string): Promise<RawResponse> => {
      const outgoing = { method, url, target: targetOf(url), headers: this.headersOf(request, authorization), body };
      const pool = this.poolFor(url);
      exchange = this.access.traffic?.begin(outgoing);
      const response = await pool.send(request, outgoing, signal, use).catch((error: Error) => {
        exchange?.end(signal.aborted ? 'we stopped waiting' : error.message);
        throw error;
      });
      exchange?.respond(response, this.versionAt(url));
      digested = authorization?.startsWith('Digest') ?? false;
      if (response.status !== 401) return response;
      challenge = { status: 401, headers: response.headers };
      // This frees the connection for the next attempt.
      const page = await readBody(response.body, LONGEST_CHALLENGE).catch(() => Buffer.alloc(0));
      if (exchange) logWhole(response, page, exchange);
      exchange = undefined;
      return { ...response, body: Readable.from(page.length > 0 ? [page] : []) };
    };
    const login = url.origin === this.origin ? this.access.login : undefined;
    const response = await (login ? Credentials.of(login).send(request, attempt, patiently) : attempt());
    const { status, headers } = response;
    // A coding marks its own end.
    const unframed = response.unframed && codingsOf(response).length === 0;
    if (status === 407 && this.proxyTo(url)) {
      response.body.destroy();
      throw new Trouble('proxy', 'it answered 407, and so wants another login');
    }
    for (const listener of this.listeners) response.onClose(listener);
    let falseCoding: Trouble | undefined;
    const plain = decoded(response, (trouble) => {
      falseCoding = trouble;
    });
    const content = exchange ? logged(plain, exchange) : plain;
    return { status, headers, unframed, body: content, falseCoding: () => falseCoding, digested, challenge };
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const pool of this.pools.values()) pool.close();
  }

  private poolFor(url: URL): Pool {
    if (this.closed) throw new Trouble('dropped', 'we closed the connection');
    let pool = this.pools.get(url.origin);
    if (!pool) {
      const { route, known } = this.originOf(url);
      pool = new Pool(route, known, this.access.http2);
      this.pools.set(url.origin, pool);
    }
    return pool;
  }

  private originOf(url: URL): { route: Route; known: Knowledge } {
    const entry = this.origins.get(url.origin) ?? { route: this.routeTo(url), known: {} };
    this.origins.set(url.origin, entry);
    return entry;
  }

  private routeTo(url: URL): Route {
    const { tls, direct, headers } = this.access;
    const own = url.origin === this.origin;
    const [host] = own ? headerValues(headers, 'host') : [];
    const trust = { ca: tls.ca?.pem, rejectUnauthorized: !tls.insecure };
    const identity = own && { cert: tls.cert?.pem, key: tls.key?.pem };
    return {
      url,
      proxy: direct ? undefined : proxyFor(url),
      tls: {
        ...trust,
        ...identity,
        ...(url.protocol === 'https:' && { secureContext: createSecureContext({ ...trust, ...identity }) }),
      },
      virtualHost: host && URL.canParse(`https://${host}`) ? hostOf(new URL(`https://${host}`)) : undefined,
    };
  }
}
