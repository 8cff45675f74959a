import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http';
import type { Socket } from 'node:net';
import type { Resource } from './resources.ts';

export const DRIVER_PATH = '/driver';

export interface Request {
  method: string;
  url: URL;
  headers: IncomingHttpHeaders;
  body: Buffer;
  /** The peer, as a typed endpoint address. */
  client: string;
  socket: Socket;
  /** What the URL leads to: `query` for a plain resource, `driver`, `nothing`, or what an RFC adds. */
  role: string;
  resource?: Resource;
}

/** The body of a response that stays open. */
export interface Sink {
  write(chunk: Buffer): void;
  end(): void;
  /** Called when the response is over, whichever side ended it. */
  onClose(listener: () => void): void;
}

export interface Reply {
  status: number;
  /** Names in lower case. */
  headers: OutgoingHttpHeaders;
  body?: Buffer | string;
  /** In place of a body. */
  stream?: (sink: Sink) => void;
  /** In place of an answer: the request waits, and is served again at `wake`. The function returned ends the wait. */
  held?: (wake: () => void) => () => void;
}

export function reply(status: number, type?: string, body?: Buffer | string): Reply {
  return { status, headers: type === undefined ? {} : { 'content-type': type }, body };
}

export function withHeaders(base: Reply, headers: OutgoingHttpHeaders): Reply {
  return { ...base, headers: { ...base.headers, ...headers } };
}

/** Ends the handling of a request early, with this reply. */
export class Refusal extends Error {
  readonly reply: Reply;

  constructor(refusal: Reply) {
    super(`HTTP ${refusal.status}`);
    this.reply = refusal;
  }
}
