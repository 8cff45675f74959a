import { setMaxListeners } from 'node:events';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Dispatcher } from 'undici';
import type { HeaderList } from '../../schemas/result.ts';
import type { Options } from '../options.ts';
import { tool } from '../tool.ts';
import { newAgent } from './agents.ts';
import { Credentials } from './credentials.ts';
import { type Head, headerValues, type Request } from './messages.ts';
import { BodyTooLarge } from './trouble.ts';

export interface Incoming extends Head {
  /** With any gzip coding undone. */
  body: Readable;
  /** It came in answer to a request that we had signed with Digest. */
  digested: boolean;
  /** The last 401 on the way to this response, or this response itself. */
  challenge?: Head;
}

/** How to connect, and what to show to the one origin that the credentials are for. */
export type Access = Pick<Options, 'url' | 'headers' | 'login' | 'tls' | 'direct'>;

/** A nonce can go stale, or be used up by a request beside ours. More refusals than this mean a wrong password. */
const MOST_CHALLENGES = 3;

const [HUGE, MOST_RESERVED] = [2 ** 25, 2 ** 30];

export async function readBody(
  body: Readable,
  limit: number,
  onGrowth?: (bytes: number) => Promise<void> | undefined,
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let whole: Buffer | undefined;
  let [size, copied] = [0, 0];
  for await (const chunk of body) {
    size += chunk.length;
    if (size > limit) throw new BodyTooLarge();
    chunks.push(chunk);
    const turn = onGrowth?.(size);
    if (turn) await turn;
    // Joining the chunks at the end would hold a huge body twice. Pages that are never written take no memory.
    if (size > HUGE && limit <= MOST_RESERVED) whole ??= Buffer.allocUnsafeSlow(Math.floor(limit));
    if (whole) for (const each of chunks.splice(0)) copied += each.copy(whole, copied);
  }
  return whole?.subarray(0, size) ?? Buffer.concat(chunks, size);
}

/** undici heeds a signal only once it has a connection, and a handshake or a proxy can hang before that. */
function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** A pool of connections that hands back each response as it is: no redirects, and no retries but for a login. */
export class Transport {
  private readonly access: Access;
  private readonly origin: string;
  private readonly credentials?: Credentials;
  private readonly agents = new Map<string, Dispatcher>();
  private readonly listeners: (() => void)[] = [];
  private readonly closing = new AbortController();

  constructor(access: Access) {
    this.access = access;
    this.origin = new URL(access.url).origin;
    this.credentials = access.login && new Credentials(access.login);
    setMaxListeners(0, this.closing.signal);
  }

  onDisconnect(listener: () => void): void {
    this.listeners.push(listener);
  }

  async send(request: Request, signal: AbortSignal): Promise<Incoming> {
    const credentials = request.url.origin === this.origin ? this.credentials : undefined;
    let challenge: Head | undefined;
    for (let challenges = 0; ; challenges++) {
      const authorization = credentials?.authorization(request);
      const incoming = await this.sendOnce(request, signal, authorization);
      if (incoming.status === 401) challenge = { status: 401, headers: incoming.headers };
      const hopeless = challenges >= (authorization?.startsWith('Basic') ? 0 : MOST_CHALLENGES);
      if (incoming.status !== 401 || hopeless || !credentials?.learn(incoming)) return { ...incoming, challenge };
      await readBody(incoming.body, 2 ** 20).catch(() => {});
      // Another request may have brought another challenge meanwhile, and ours is the one that is still unused.
      credentials.learn(incoming);
    }
  }

  async close(): Promise<void> {
    const destroyed = [...this.agents.values()].map((agent) => agent.destroy());
    this.closing.abort();
    await Promise.all(destroyed);
  }

  private agentFor({ origin, protocol }: URL): Dispatcher {
    const own = origin === this.origin;
    const key = own ? origin : protocol;
    let agent = this.agents.get(key);
    if (!agent) {
      const scheme = protocol === 'https:' ? 'https' : 'http';
      agent = newAgent(this.access, { scheme, own, closing: this.closing.signal }).on('disconnect', () => {
        for (const listener of this.listeners) listener();
      });
      this.agents.set(key, agent);
      if (this.closing.signal.aborted) void agent.destroy();
    }
    return agent;
  }

  private async sendOnce(request: Request, signal: AbortSignal, authorization?: string): Promise<Incoming> {
    const { method, url, body } = request;
    const own = url.origin === this.origin;
    // A compressor on the way could hold events back, so we ask for gzip only where the body has an end.
    const streaming = headerValues(request.headers, 'accept').some((value) => value.includes('event-stream'));
    const layers: HeaderList = [
      ['User-Agent', `${tool.name}/${tool.version}`],
      ['Accept-Encoding', streaming ? 'identity' : 'gzip'],
      ...(own ? this.access.headers : []),
      ...request.headers,
      ...(authorization ? ([['Authorization', authorization]] as HeaderList) : []),
    ];
    const asked = this.agentFor(url).request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      headers: Object.fromEntries(new Map(layers.map((header) => [header[0].toLowerCase(), header])).values()),
      body,
      signal,
      responseHeaders: 'raw',
      // The caller's signal is the only clock, since a stream can lawfully be silent for long.
      headersTimeout: 0,
      bodyTimeout: 0,
    });
    const response = await unlessAborted(asked, signal);
    const flat = response.headers as unknown as string[];
    const headers: HeaderList = [];
    for (let at = 0; at < flat.length; at += 2) headers.push([String(flat[at]), String(flat[at + 1])]);
    // Whoever reads the body sees its errors; one that nobody reads must not end the process.
    response.body.on('error', () => {});
    const gzipped = headerValues(headers, 'content-encoding').some((coding) => /^(x-)?gzip$/i.test(coding.trim()));
    const decoded = gzipped ? pipeline(response.body, createGunzip({ chunkSize: 2 ** 18 }), () => {}) : response.body;
    return {
      status: response.statusCode,
      headers,
      body: decoded,
      digested: Boolean(authorization?.startsWith('Digest')),
    };
  }
}
