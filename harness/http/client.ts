import type { SecureVersion } from 'node:tls';
import type { HeaderList } from '../../schemas/result.ts';
import type { Clock } from '../runtime/clock.ts';
import type { Options } from '../runtime/options.ts';
import { Untested } from '../verdicts/outcomes.ts';
import type { Recorder } from '../verdicts/recorder.ts';
import { Blame } from './blame.ts';
import type { Bulk } from './bulk.ts';
import { type Call, Exchanger, Held, type Response, type Sending } from './exchanger.ts';
import { Unreachable } from './failures.ts';
import type { HttpProfile } from './judge.ts';
import { Liveness } from './liveness.ts';
import { exchangeOf, type HttpVersion, isSuccess, isWebPage, type Request } from './messages.ts';
import type { Origins } from './origins.ts';
import { Overload } from './overload.ts';
import { refusalOfTls } from './tls-versions.ts';
import type { Transport } from './transport.ts';
import { Trouble } from './trouble.ts';

const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const MAX_REDIRECTS = 10;

/** Gets the final answer to a request, through the redirects, overloads and dropped connections that ALTO allows. */
export class Client {
  readonly origins: Origins;
  readonly bulk: Bulk;
  readonly liveness: Liveness;
  private readonly exchanger: Exchanger;

  private readonly overload: Overload;
  private readonly blame: Blame;
  private readonly transports: Transport[];

  constructor(
    private readonly options: Options,
    private readonly clock: Clock,
    profile: HttpProfile,
  ) {
    this.exchanger = new Exchanger(options, clock, profile);
    this.liveness = new Liveness(this.exchanger, clock);
    this.overload = new Overload(this.exchanger, this.liveness, clock, options.concurrency);
    this.blame = new Blame(this.exchanger, this.overload, this.liveness, clock);
    this.origins = this.exchanger.origins;
    this.bulk = this.exchanger.bulk;
    this.transports = [this.exchanger.transport];
  }

  get requests(): number {
    return this.exchanger.requests;
  }

  /** For those who send on a transport themselves. */
  set requests(count: number) {
    this.exchanger.requests = count;
  }

  /** The version in which the target answers. */
  get httpVersion(): HttpVersion | undefined {
    return this.exchanger.transport.versionAt(this.origins.home);
  }

  /** A request that is known to work, by which we tell a dead server from a dead resource. */
  get heartbeat(): Request | undefined {
    return this.exchanger.heartbeat;
  }

  /** Call it once the root IRD is served. `recorder` takes the findings that belong to no one check. */
  rootServed(request: Request, recorder: Recorder): void {
    this.exchanger.heartbeat = request;
    this.blame.reuse.recorder = recorder;
  }

  /** The bare input type, and an Accept with the resource's type and the error type: real servers need both. */
  requestFor({ url, mediaType, accepts }: Addressed, body = ''): Request {
    const headers: HeaderList = [['Accept', `${mediaType},${this.exchanger.errorType}`]];
    if (accepts === undefined) return { method: 'GET', url, headers };
    return { method: 'POST', url, headers: [['Content-Type', accepts], ...headers], body };
  }

  /** Connections that carry no other request. They are closed with the client at the latest. */
  newTransport(): Transport {
    const transport = this.exchanger.transport.sibling();
    this.transports.push(transport);
    return transport;
  }

  async close(): Promise<void> {
    this.overload.warn();
    await Promise.all(this.transports.map((transport) => transport.close()));
  }

  async send(original: Request, recorder: Recorder, sending: Sending = {}): Promise<Response> {
    const first = this.exchanger.routed(original);
    const redirects: number[] = [];
    let request = original;
    while (redirects.length <= MAX_REDIRECTS) {
      const call = { request, recorder, sending };
      const response = await (sending.until ? this.poll(call) : this.blame.answerTo(call));
      if (response.status === 401) throw this.unauthorized(request.url, recorder.resource);
      // The target of a redirect may be good for one request only.
      if (redirects.length === 0 && isSuccess(response) && !isWebPage(response))
        this.liveness.remember(call, response.body);
      const evidence =
        redirects.length === 0
          ? response.evidence
          : { exchange: exchangeOf(this.exchanger.asSent(first, response), response, redirects) };
      if (!REDIRECTS.has(response.status)) return { ...response, evidence };
      const cited = recorder.citing(() => evidence);
      const url = this.exchanger.judge.judgeRedirect(response, request.url, cited);
      const kept = request.headers.filter(([name]) => !/^(content-type|cookie)$/i.test(name));
      request = response.status === 303 ? { method: 'GET', url, headers: kept } : { ...request, url };
      redirects.push(response.status);
    }
    throw this.clock.giveUp(`${recorder.resource} still redirects after ${MAX_REDIRECTS} redirects.`);
  }

  /** Sends the request, and then the one for the root IRD on the same connection. It fails a rule if that goes wrong. */
  async tryReuseAfter(request: Request): Promise<void> {
    await this.blame.reuse.isSpoiltBy(this.exchanger.routed(request));
  }

  /** The error code with which the origin turns down a handshake in this version of TLS, if it does. */
  async refusalOfTls(url: URL, version?: SecureVersion): Promise<string | undefined> {
    await this.exchanger.pace.turn();
    const route = this.exchanger.transport.routeOf(this.origins.route(url));
    const late = new AbortController();
    const cancel = this.clock.deadline(() => late.abort());
    try {
      return await refusalOfTls(route, version, late.signal);
    } catch (error) {
      this.clock.signal.throwIfAborted();
      if (!late.signal.aborted && !(error instanceof Trouble)) throw error;
      throw new Untested(`A handshake with ${route.url.origin} came to no end.`);
    } finally {
      cancel();
    }
  }

  /** A long poll is sent once, and takes no slot, so that no other request queues behind it. */
  private async poll(call: Call): Promise<Response> {
    const outcome = await this.exchanger.exchange(call, false);
    if (outcome.kind !== 'answered') throw new Held();
    return outcome.response;
  }

  private unauthorized(url: URL, resource: string): Unreachable {
    const given = this.options.login || this.options.headers.length > 0;
    const { origin } = this.origins.route(url);
    if (origin === this.origins.home.origin) {
      const message = `${resource} ${given ? 'refuses our credentials' : 'asks for credentials'} (401).`;
      return new Unreachable(message, 'UNAUTHORIZED');
    }
    const message = `${resource} asks for credentials at ${origin} (401), and we send them only to the target's origin.`;
    return new Unreachable(message, 'UNAUTHORIZED', 'If that origin is the server to judge, give its URL.');
  }
}

interface Addressed {
  url: URL;
  mediaType: string;
  accepts?: string;
}
