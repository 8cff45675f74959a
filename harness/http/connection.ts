import type { Readable } from 'node:stream';
import type { HeaderList } from '../../schemas/result.ts';
import type { Head, HttpVersion, Request } from './messages.ts';

export const LARGEST_HEAD = 2 ** 18;

/** A request with all of its headers. */
export interface Outgoing {
  method: string;
  url: URL;
  target: string;
  headers: HeaderList;
  body?: Buffer;
}

export interface RawResponse extends Head {
  /** Still in its codings. It fails with a Trouble if it is cut off or malformed. */
  body: Readable;
  /** Nothing but its end says how long the body is, so one that was cut off can look whole. */
  unframed: boolean;
  /** Tells when the connection closes, or in HTTP/2 the stream. */
  onClose(listener: () => void): void;
}

export interface Connection {
  readonly version: HttpVersion;
  /** Whether it can take a request now. */
  readonly available: boolean;
  readonly closed: boolean;
  /** The last request that it carried. */
  previous?: Request;
  send(outgoing: Outgoing, signal: AbortSignal): Promise<RawResponse>;
  /** Takes no more requests, and closes after those that it has. */
  retire(): void;
  destroy(): void;
}
