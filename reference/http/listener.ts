import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import type { Core } from '../core/core.ts';
import { DRIVER_PATH, Refusal, type Reply, reply, withHeaders } from '../core/messages.ts';
import { formatEndpoint, parseAddress } from '../data/addresses.ts';

const MAX_REQUEST_BYTES = 16 * 2 ** 20;
/** Just under the longest string that Node can parse. */
const MAX_STATE_BYTES = 500 * 2 ** 20;
/** A client that falls this far behind its stream is dropped. */
const MAX_BACKLOG_BYTES = 2 ** 30;

/** Returns the reply for a request that may not go on. */
export type Guard = (incoming: IncomingMessage) => Reply | undefined;

function urlOf({ socket, headers, url = '/' }: IncomingMessage): URL {
  const scheme = (socket as TLSSocket).encrypted ? 'https' : 'http';
  const origin = `${scheme}://${headers[':authority'] ?? headers.host ?? `localhost:${socket.localPort}`}`;
  if (!URL.canParse(url, origin)) throw new Refusal(reply(400));
  return new URL(url, origin);
}

function clientOf({ remoteAddress = '' }: Socket): string {
  const text = remoteAddress.replace(/^::ffff:(?=.*\.)|%.*$/g, '');
  const address = parseAddress('ipv4', text) ?? parseAddress('ipv6', text);
  return address ? formatEndpoint(address) : 'ipv4:127.0.0.1';
}

async function bodyOf(incoming: IncomingMessage, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  // Reading on past the limit lets a client that is still sending see the 413.
  for await (const chunk of incoming) {
    size += chunk.length;
    if (size <= limit) chunks.push(chunk);
  }
  if (size > limit) throw new Refusal(withHeaders(reply(413), { connection: 'close' }));
  return Buffer.concat(chunks);
}

function send({ status, headers: all, body, stream }: Reply, outgoing: ServerResponse): void {
  const { socket, httpVersionMajor } = outgoing.req;
  // HTTP/2 has no Connection header: the end of the stream takes its place.
  const { connection: _, ...common } = all;
  const headers = httpVersionMajor === 2 ? common : all;
  if (socket.destroyed) return;
  if (!stream) {
    const length = status === 204 ? {} : { 'content-length': Buffer.byteLength(body ?? '') };
    outgoing.writeHead(status, { ...length, ...headers }).end(body);
    return;
  }
  socket.setNoDelay(true);
  outgoing.writeHead(status, headers);
  stream({
    write(chunk) {
      if (outgoing.writableLength > MAX_BACKLOG_BYTES) outgoing.destroy();
      else if (!outgoing.writableEnded && !socket.destroyed) outgoing.write(chunk);
    },
    end: () => outgoing.end(),
    onClose: (listener) => outgoing.once('close', listener),
  });
}

/** False if the client leaves first. */
function woken(held: NonNullable<Reply['held']>, outgoing: ServerResponse): Promise<boolean> {
  return new Promise((resolve) => {
    const end = (isWoken: boolean): void => {
      cancel();
      outgoing.off('close', leave);
      resolve(isWoken);
    };
    const leave = (): void => end(false);
    const cancel = held(() => end(true));
    outgoing.once('close', leave);
  });
}

/** Connects the server to Node's HTTP. */
export function listenerFor(core: Core, guard?: Guard): RequestListener {
  async function respond(incoming: IncomingMessage, outgoing: ServerResponse): Promise<Reply | undefined> {
    const denied = guard?.(incoming);
    if (denied) return denied;
    const { method = 'GET', headers, socket } = incoming;
    const url = urlOf(incoming);
    const body = await bodyOf(incoming, url.pathname === DRIVER_PATH ? MAX_STATE_BYTES : MAX_REQUEST_BYTES);
    const request = { method, url, headers, body, socket, client: clientOf(socket), ...core.seams.route(method, url) };
    let answer = core.seams.serve(request);
    while (answer.held) {
      if (socket.destroyed || !(await woken(answer.held, outgoing))) return undefined;
      answer = core.seams.serve(request);
    }
    return core.seams.deliver(answer, request);
  }

  return async (incoming, outgoing) => {
    try {
      const answer = await respond(incoming, outgoing);
      if (answer) send(answer, outgoing);
    } catch (error) {
      if (outgoing.headersSent) outgoing.destroy();
      else send(error instanceof Refusal ? error.reply : reply(500, 'text/plain', `${error}\n`), outgoing);
    }
  };
}
