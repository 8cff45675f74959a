import type { Readable } from 'node:stream';
import type { Clock } from '../clock.ts';
import type { Options } from '../options.ts';
import type { Audit } from '../verdicts/expect.ts';
import { Refused, Unsettled, type Untested } from '../verdicts/outcomes.ts';
import { Bulk } from './bulk.ts';
import { Dropped, failureOf, Unreachable } from './failures.ts';
import { judgeChallenge, judgeOverload, judgeRedirect } from './http-rules.ts';
import { exchangeOf, type Head, headerValues, type Reply, type Request } from './messages.ts';
import { Origins } from './origins.ts';
import { Pace } from './pace.ts';
import { Slots } from './slots.ts';
import { readBody, Transport } from './transport.ts';
import { BodyTooLarge, troubleOf } from './trouble.ts';

const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const MAX_REDIRECTS = 10;
const MAX_OVERLOADS = 8;
const MAX_DROPS = 6;
/** After this many requests in a row with no answer, a resource is left alone. */
const MAX_SILENCES = 3;

export interface Sending {
  /** Leave the body unread if the head satisfies this. It then comes as `stream`, with no deadline. */
  streamIf?: (head: Head) => boolean;
  /** For a request that changes something: after a dropped connection nobody knows whether it did. */
  unrepeatable?: boolean;
  transport?: Transport;
  /** Set for a request that deserves an error, to say what it is. A server can hang on those and serve the others. */
  faulty?: string;
  /** Asked after each 503 or 429, with how many have come. If true, that response is the answer. */
  settleFor?: (overloads: number) => boolean;
}

export type Response = Reply & { stream?: Readable };

class Silence extends Error {}

/** Time-outs are counted apart for the valid and the faulty requests to a resource. */
const laneOf = (resource: string, { faulty }: Sending): string => (faulty ? `${resource}\nfaulty` : resource);

/** Gets the final answer to a request, through the redirects, overloads and dropped connections that ALTO allows. */
export class Client {
  readonly origins: Origins;
  readonly bulk = new Bulk();
  requests = 0;
  /** A request that is known to work, by which we tell a dead server from a dead resource. */
  heartbeat?: Request;
  /** Asked when a request times out. An error that it gives is thrown, and the time-out counts for nothing. */
  onSilence?: () => Error | undefined;
  httpVersion?: '1.1' | '2';
  private readonly options: Options;
  private readonly clock: Clock;
  private readonly transports = new Set<Transport>();
  private readonly pool: Transport;
  private readonly slots: Slots;
  private readonly silences = new Map<string, { count: number; last: Untested }>();
  private recoveredDrops = 0;
  private readonly pace: Pace;
  private probe?: Promise<boolean>;

  constructor(options: Options, clock: Clock) {
    this.options = options;
    this.clock = clock;
    this.origins = new Origins(options);
    this.slots = new Slots(options.concurrency);
    this.pace = new Pace(clock, options.rate);
    this.pool = this.newTransport();
  }

  /** Connections that share nothing with the others. They are closed with the client at the latest. */
  newTransport(): Transport {
    const transport = new Transport({ ...this.options, url: this.origins.home.href });
    this.transports.add(transport);
    return transport;
  }

  async close(): Promise<void> {
    await Promise.all([...this.transports].map((transport) => transport.close()));
  }

  async send(original: Request, audit: Audit, sending: Sending = {}): Promise<Response> {
    const first = { ...original, url: this.origins.route(original.url) };
    let request = original;
    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      const response = await this.persist(request, audit, sending);
      const evidence = hops === 0 ? response.evidence : { exchange: exchangeOf(first, response, true) };
      const cited = audit.citing(() => evidence);
      if (response.status === 401) throw this.unauthorized(request.url, audit.resource);
      if (!REDIRECTS.has(response.status)) return { ...response, evidence };
      const url = judgeRedirect(response, request.url, cited);
      const accept = request.headers.filter(([name]) => name === 'Accept');
      request = response.status === 303 ? { method: 'GET', url, headers: accept } : { ...request, url };
    }
    throw this.clock.giveUp(`${audit.resource} still redirects after ${MAX_REDIRECTS} redirects.`);
  }

  private async persist(request: Request, audit: Audit, sending: Sending): Promise<Response> {
    let [drops, overloads, waited] = [0, 0, 0];
    for (;;) {
      let response: Response;
      try {
        response = await this.slots.use(() => this.exchange(request, audit, sending));
      } catch (error) {
        if (error instanceof Silence) throw this.onSilence?.() ?? (await this.afterSilence(audit.resource, sending));
        if (!(error instanceof Dropped)) throw error;
        if (sending.unrepeatable) throw new Unsettled(`The server kept dropping connections to ${audit.resource}.`);
        await this.afterDrop(request, audit.resource, ++drops);
        continue;
      }
      if (response.status !== 503 && response.status !== 429) {
        if (drops > 0) this.recoveredDrops++;
        this.silences.delete(laneOf(audit.resource, sending));
        this.slots.widen();
        return response;
      }
      this.slots.narrow();
      const asked = judgeOverload(
        response,
        audit.citing(() => response.evidence),
      );
      if (sending.settleFor?.(overloads + 1)) return response;
      const wait = Math.max(asked ?? 0, 20 * 2 ** overloads);
      waited += wait;
      if (++overloads > MAX_OVERLOADS || wait > this.clock.timeoutMs || waited > 2 * this.clock.timeoutMs) {
        throw await this.afterOverload(audit.resource, response);
      }
      // A 429 is about this client, not this request, so every request waits.
      if (response.status === 429) this.pace.holdFor(wait);
      await this.clock.pause(wait);
    }
  }

  private async exchange(advertised: Request, audit: Audit, sending: Sending): Promise<Response> {
    await this.pace.turn();
    this.clock.signal.throwIfAborted();
    for (const lane of [audit.resource, laneOf(audit.resource, sending)]) {
      const silence = this.silences.get(lane);
      if (silence && silence.count >= MAX_SILENCES) throw silence.last;
    }
    const request = { ...advertised, url: this.origins.route(advertised.url) };
    const deadline = new AbortController();
    let cancel = this.clock.deadline(() => deadline.abort());
    const ticket = this.bulk.ticket();
    // Waiting for our turn to read a large body is not the server's time.
    const onGrowth = (bytes: number): Promise<void> | undefined => {
      const turn = ticket.holding(bytes);
      if (turn) cancel();
      return turn?.then(() => {
        cancel = this.clock.deadline(() => deadline.abort());
      });
    };
    try {
      this.requests++;
      const {
        body: stream,
        digested,
        challenge,
        ...head
      } = await (sending.transport ?? this.pool).send(request, deadline.signal);
      const streaming = sending.streamIf?.(head) ?? false;
      const body = streaming ? Buffer.alloc(0) : await readBody(stream, this.options.maxBodyBytes, onGrowth);
      audit.pass('rfc7285/8.3/http');
      if (request.url.protocol === 'https:') audit.pass('rfc7285/8.3.5/tls');
      const evidence = { exchange: exchangeOf(request, { ...head, body }) };
      if (digested && head.status !== 401) audit.pass('rfc7285/8.3.5/digest');
      if (challenge)
        judgeChallenge(
          challenge,
          head,
          audit.citing(() => ({ exchange: exchangeOf(request, { ...challenge, body: Buffer.alloc(0) }) })),
        );
      return { ...head, url: advertised.url, body, evidence, ...(streaming && { stream }) };
    } catch (error) {
      this.clock.signal.throwIfAborted();
      throw deadline.signal.aborted ? new Silence() : this.explain(error, request, advertised.url, audit);
    } finally {
      cancel();
      ticket.release();
    }
  }

  private explain(error: unknown, request: Request, advertised: URL, audit: Audit): unknown {
    if (troubleOf(error) !== 'oversized') {
      const proven = this.heartbeat && this.origins.route(this.heartbeat.url).origin;
      return failureOf(error, { request, advertised, proven }, audit);
    }
    const limit =
      error instanceof BodyTooLarge ? `${this.options.maxBodyBytes / 2 ** 20} MiB (--max-body)` : '256 KiB of headers';
    const { resource } = audit;
    return this.countSilence(resource, this.clock.giveUp(`${resource} sent more than our limit of ${limit}.`));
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

  /** Returns if the request is worth sending again. */
  private async afterDrop(request: Request, resource: string, drops: number): Promise<void> {
    const alive = drops < MAX_DROPS - 1 || (await this.isAlive());
    if (drops < MAX_DROPS) return this.clock.pause(20 * 2 ** (drops - 1));
    if (!this.heartbeat)
      throw new Unreachable(`${request.url.origin} drops every connection before a whole answer.`, 'DROPPED');
    if (!alive && !(await this.isAlive())) throw this.clock.stop('The server stopped answering during the run.');
    // Where drops come and go, a streak of them is bad luck and says nothing about this request.
    if (!alive || this.recoveredDrops > 2)
      throw this.clock.giveUp(`The server kept dropping connections to ${resource}.`);
    throw new Refused({
      message: `the connection was dropped all ${MAX_DROPS} times that we sent this request, while others were served`,
      expected: 'an HTTP response',
      actual: 'a closed connection',
      evidence: { exchange: exchangeOf({ ...request, url: this.origins.route(request.url) }) },
    });
  }

  private async afterSilence(resource: string, sending: Sending): Promise<Untested> {
    const reason = `${resource} gave no complete answer${sending.faulty ? ` to ${sending.faulty}` : ''} within ${this.clock.timeoutText}.`;
    const silence = this.countSilence(laneOf(resource, sending), this.clock.giveUp(reason));
    if (!this.heartbeat || (await this.isAlive())) return silence;
    return this.clock.stop('The server stopped answering during the run.');
  }

  private async afterOverload(resource: string, head: Head): Promise<Untested> {
    const [retryAfter] = headerValues(head.headers, 'retry-after');
    const detail = `${head.status}${retryAfter === undefined ? '' : `, Retry-After: ${retryAfter.slice(0, 40)}`}`;
    const overload = this.countSilence(resource, this.clock.giveUp(`${resource} stayed overloaded (${detail}).`));
    if (!this.heartbeat || (await this.isAlive()) || (await this.isAlive())) return overload;
    return this.clock.stop(`The server stayed overloaded (${detail}).`);
  }

  private countSilence(resource: string, last: Untested): Untested {
    this.silences.set(resource, { count: (this.silences.get(resource)?.count ?? 0) + 1, last });
    return last;
  }

  /** Goes around the slots, which may all be held by requests that hang. */
  private isAlive(): Promise<boolean> {
    const ask = async (heartbeat: Request): Promise<boolean> => {
      await this.pace.turn().catch(() => {});
      const deadline = new AbortController();
      const cancel = this.clock.deadline(() => deadline.abort());
      try {
        this.requests++;
        const request = { ...heartbeat, url: this.origins.route(heartbeat.url) };
        const { status, body } = await this.pool.send(request, deadline.signal);
        await readBody(body, Math.min(this.options.maxBodyBytes, 2 ** 26));
        return status !== 503 && status !== 429;
      } catch {
        return false;
      } finally {
        cancel();
        this.probe = undefined;
      }
    };
    if (!this.heartbeat) return Promise.resolve(false);
    this.probe ??= ask(this.heartbeat);
    return this.probe;
  }
}
