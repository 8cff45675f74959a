import http, { type RequestListener } from 'node:http';
import http2 from 'node:http2';
import net, { type Server, type Socket } from 'node:net';
import tls from 'node:tls';

/** PEM. With `clientCa`, every client needs a certificate that it signed. */
export interface Tls {
  cert: string | Buffer;
  key: string | Buffer;
  clientCa?: string | Buffer;
}

const PREFACE = 'PRI * HTTP/2.0';
/** In megabytes. Node's 10 would reset streams while a large map is on its way. */
const SESSION_MEMORY = 2048;

/** Looks at the first bytes, and leaves them to be read again. */
function sniff(socket: Socket, decide: (isHttp2: boolean) => void): void {
  let start = Buffer.alloc(0);
  const look = (): void => {
    start = Buffer.concat([start, socket.read() ?? Buffer.alloc(0)]);
    const text = start.toString('latin1', 0, PREFACE.length);
    if (text !== PREFACE && PREFACE.startsWith(text)) return;
    socket.off('readable', look).unshift(start);
    decide(text === PREFACE);
  };
  socket.on('readable', look).on('error', () => {});
}

/** Serves HTTP/1.1 and HTTP/2 on one port: by ALPN over TLS, and by prior knowledge in clear text. */
export function serverFor(listener: RequestListener, identity?: Tls & tls.SecureContextOptions): Server {
  // Node's 5 seconds would close connections under a client that is busy parsing a large map.
  const one = http.createServer({ keepAliveTimeout: 60_000 }, listener);
  // Its requests and responses imitate those of HTTP/1.1.
  const two = http2.createServer({ maxSessionMemory: SESSION_MEMORY }, listener as never);
  const handOver = (socket: Socket, isHttp2: boolean): void => void (isHttp2 ? two : one).emit('connection', socket);
  if (!identity) {
    return net.createServer({ noDelay: true }, (socket) => sniff(socket, (isHttp2) => handOver(socket, isHttp2)));
  }
  const { clientCa: ca, ...own } = identity;
  const options = { ...own, ca, requestCert: ca !== undefined, ALPNProtocols: ['h2', 'http/1.1'], noDelay: true };
  return tls.createServer(options, (socket) => handOver(socket, socket.alpnProtocol === 'h2'));
}
