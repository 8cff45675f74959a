import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { Agent, type Dispatcher } from 'undici';
import type { HeaderList } from '../../schemas/result.ts';
import { tool } from '../tool.ts';
import { type Head, headerValues, type Request } from './messages.ts';

export interface Incoming extends Head {
  /** With any gzip coding undone. */
  body: Readable;
}

export type Trouble = 'dropped' | 'unreachable' | 'malformed' | 'not-tls' | 'tls' | 'oversized';

export class BodyTooLarge extends Error {}

const DROPPED = new Set(['UND_ERR_SOCKET', 'ECONNRESET', 'EPIPE', 'UND_ERR_RES_CONTENT_LENGTH_MISMATCH']);

/** Sorts a failed exchange by what it says about the server. Anything else is a fault of ours. */
export function troubleOf(error: unknown): Trouble | undefined {
  if (error instanceof BodyTooLarge) return 'oversized';
  if (!(error instanceof Error)) return undefined;
  const code = String((error as { code?: unknown }).code ?? '');
  if (code === 'UND_ERR_HEADERS_OVERFLOW') return 'oversized';
  if (DROPPED.has(code) || /Invalid EOF state/.test(error.message)) return 'dropped';
  if (error.name === 'HTTPParserError' || code.startsWith('HPE_') || code.startsWith('Z_')) return 'malformed';
  if (code === 'ERR_SSL_WRONG_VERSION_NUMBER' || code === 'ERR_SSL_PACKET_LENGTH_TOO_LONG') return 'not-tls';
  if (/SSL|TLS|CERT|SIGNATURE|ISSUER/.test(code)) return 'tls';
  if (/^E[A-Z_]+$/.test(code) && !code.startsWith('ERR_')) return 'unreachable';
  return code === 'UND_ERR_CONNECT_TIMEOUT' ? 'unreachable' : undefined;
}

export async function readBody(body: Readable, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > limit) throw new BodyTooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}

/** A pool of connections that sends one request and hands back the response as it is: no redirects, no retries. */
export class Transport {
  private readonly agent: Dispatcher;

  constructor() {
    // The caller's signal is the only clock, since a stream can lawfully be silent for long.
    this.agent = new Agent({ headersTimeout: 0, bodyTimeout: 0, maxHeaderSize: 2 ** 18 });
  }

  onDisconnect(listener: () => void): void {
    this.agent.on('disconnect', listener);
  }

  async send({ method, url, headers, body }: Request, signal: AbortSignal): Promise<Incoming> {
    const response = await this.agent.request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      headers: [...headers.flat(), 'User-Agent', `${tool.name}/${tool.version}`],
      body,
      signal,
      responseHeaders: 'raw',
    });
    const flat = response.headers as unknown as string[];
    const received: HeaderList = [];
    for (let at = 0; at < flat.length; at += 2) received.push([String(flat[at]), String(flat[at + 1])]);
    // Whoever reads the body sees its errors; one that nobody reads must not end the process.
    response.body.on('error', () => {});
    const gzipped = headerValues(received, 'content-encoding').some((coding) => /^(x-)?gzip$/i.test(coding.trim()));
    const decoded = gzipped ? pipeline(response.body, createGunzip(), () => {}) : response.body;
    return { status: response.statusCode, headers: received, body: decoded };
  }

  close(): Promise<void> {
    return this.agent.destroy();
  }
}
