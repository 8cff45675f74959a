import type { Readable } from 'node:stream';
import type { Clock } from '../runtime/clock.ts';
import type { Options } from '../runtime/options.ts';
import type { Recorder } from '../verdicts/recorder.ts';
import { Bulk } from './bulk.ts';
import { codingsOf } from './codings.ts';
import type { Patience } from './credentials.ts';
import { isCutOff } from './cut-off.ts';
import { unreachable } from './failures.ts';
import { HttpJudge, type HttpProfile } from './judge.ts';
import type { Head, Reply, Request, SentRequest } from './messages.ts';
import { exchangeOf, headerValues, isSuccess, isWebPage } from './messages.ts';
import { Origins } from './origins.ts';
import { Pace } from './pace.ts';
import type { Use } from './pool.ts';
import { Silences } from './silences.ts';
import { readBody, Transport } from './transport.ts';
import { isTrouble, Trouble } from './trouble.ts';

export interface Sending {
  /** Leave the body unread if the head satisfies this. It then comes as `stream`, with no deadline. */
  streamIf?: (head: Head) => boolean;
  /** For a request that changes something: after a dropped connection nobody knows whether it did. */
  unrepeatable?: boolean;
  transport?: Transport;
  /** Set for a request that deserves an error, to say what it is. A server can hang on those and serve the others. */
  faulty?: string;
  /** For what the server can lawfully hold back or withdraw at any time. No answer within `ms` throws `Held`. */
  mayBeHeld?: { ms?: number };
  /** In place of a time limit: we wait until this is aborted. */
  until?: AbortSignal;
  /** Asked after each 503 or 429, with how many have come. If true, that response is the answer. */
  settleFor?: (overloads: number) => boolean;
  /** For a request that can meet a lawful limit: a 429 is the answer once waiting has not helped, or at once. */
  takes429?: 'at last' | 'at once';
}

export type Response = Reply & { stream?: Readable };

/** One request of a check, which can take several exchanges. */
export interface Call {
  /** With the advertised URL. */
  request: Request;
  recorder: Recorder;
  sending: Sending;
}

/** What one exchange came to. `previous` is the request that its connection had carried before. */
export type Outcome = { previous?: Request } & (
  | { kind: 'answered' | 'cut-off'; response: Response }
  | { kind: 'dropped' | 'malformed'; trouble: Trouble }
  | { kind: 'silent' }
);

/** What a request got that we sent only to find a cause: a status, or why it has none. */
export type Probed = number | 'dropped' | 'malformed' | 'silent' | 'web-page';

/** No answer came to a request that the server can lawfully hold. It blames nobody. */
export class Held extends Error {}

interface TimeLimit {
  signal: AbortSignal;
  cancel: () => void;
  patiently: Patience;
}

const LARGEST_PROBED_BODY = 2 ** 26;

function noTimeLimit(signal: AbortSignal): TimeLimit {
  return { signal, cancel: () => {}, patiently: (waiting) => waiting };
}

/** Makes single exchanges within our limits, and leaves it to others whether to make them again. */
export class Exchanger {
  readonly origins: Origins;
  readonly bulk = new Bulk();
  readonly silences = new Silences();
  readonly pace: Pace;
  readonly judge: HttpJudge;
  readonly errorType: string;
  readonly transport: Transport;
  requests = 0;
  /** The request for the root IRD, once that was served. Until then nothing is the fault of an ALTO server. */
  heartbeat?: Request;

  constructor(
    private readonly options: Options,
    private readonly clock: Clock,
    profile: HttpProfile,
  ) {
    this.judge = new HttpJudge(profile);
    this.errorType = profile.errorType;
    this.origins = new Origins(options);
    this.pace = new Pace(clock, options.rate);
    this.transport = new Transport({ ...options, url: this.origins.home.href });
  }

  routed(request: Request): Request {
    return { ...request, url: this.origins.route(request.url) };
  }

  /** A routed request, with what its curl command needs to get the same answer. */
  asSent(request: Request, answer?: Head): SentRequest {
    const coded = answer && codingsOf(answer).length > 0;
    const [acceptEncoding] = coded ? headerValues(this.transport.headersOf(request), 'accept-encoding') : [];
    return { ...request, version: this.transport.versionAt(request.url), acceptEncoding };
  }

  async exchange(call: Call, fresh: boolean): Promise<Outcome> {
    await this.pace.turn();
    this.clock.signal.throwIfAborted();
    this.silences.assertWorthAsking(call);
    const request = this.routed(call.request);
    const use: Use = { fresh };
    const { until, mayBeHeld } = call.sending;
    const limit = until ? noTimeLimit(until) : this.timeLimit(mayBeHeld?.ms);
    const ticket = this.bulk.ticket();
    const onGrowth = (bytes: number): Promise<void> | undefined => {
      const turn = ticket.holding(bytes);
      return turn && limit.patiently(turn);
    };
    let head: Head | undefined;
    try {
      this.requests++;
      const incoming = await (call.sending.transport ?? this.transport).send(
        request,
        limit.signal,
        use,
        limit.patiently,
      );
      head = { status: incoming.status, headers: incoming.headers };
      const stream = call.sending.streamIf?.(head) ? incoming.body : undefined;
      const body = stream ? Buffer.alloc(0) : await readBody(incoming.body, this.options.maxBodyBytes, onGrowth);
      const sent = this.asSent(request, head);
      const evidence = { exchange: exchangeOf(sent, { ...head, body }) };
      const response = { ...head, url: call.request.url, body, evidence, ...(stream && { stream }) };
      this.judge.passExchange(request.url, incoming, call.recorder);
      const falseCoding = incoming.falseCoding();
      if (falseCoding) this.judge.failMalformed(falseCoding, evidence, call.recorder);
      const { challenge } = incoming;
      if (challenge) {
        const cited = call.recorder.citing(() => ({
          exchange: exchangeOf(sent, { ...challenge, body: Buffer.alloc(0) }),
        }));
        this.judge.judgeChallenge(challenge, head, cited);
      }
      const cutOff = !stream && isCutOff(incoming, body);
      return { kind: cutOff ? 'cut-off' : 'answered', response, previous: use.previous };
    } catch (error) {
      this.clock.signal.throwIfAborted();
      if (limit.signal.aborted) return { kind: 'silent', previous: use.previous };
      if (!(error instanceof Trouble)) throw error;
      error.head = head;
      return { kind: this.sort(error, call, request), trouble: error, previous: use.previous };
    } finally {
      limit.cancel();
      ticket.release();
    }
  }

  /** Sends a routed request, and judges nothing. It needs no slot, since all may be held by requests that hang. */
  async probe(request: Request, use: Use, transport = this.transport, timeoutMs?: number): Promise<Probed> {
    await this.pace.turn();
    this.clock.signal.throwIfAborted();
    const limit = this.timeLimit(timeoutMs);
    try {
      this.requests++;
      const incoming = await transport.send(request, limit.signal, use, limit.patiently);
      const body = await readBody(incoming.body, Math.min(this.options.maxBodyBytes, LARGEST_PROBED_BODY));
      if (isSuccess(incoming) && isWebPage({ ...incoming, body })) return 'web-page';
      return isCutOff(incoming, body) ? 'dropped' : incoming.status;
    } catch (error) {
      this.clock.signal.throwIfAborted();
      if (limit.signal.aborted) return 'silent';
      return isTrouble(error, 'malformed') ? 'malformed' : 'dropped';
    } finally {
      limit.cancel();
    }
  }

  private timeLimit(ms?: number): TimeLimit {
    const controller = new AbortController();
    const start = (): (() => void) => this.clock.deadline(() => controller.abort(), ms);
    let cancel = start();
    return {
      signal: controller.signal,
      cancel: () => cancel(),
      patiently(waiting) {
        cancel();
        return waiting.finally(() => {
          cancel = start();
        });
      },
    };
  }

  /** Throws for a trouble that another try cannot mend. */
  private sort(trouble: Trouble, { request: advertised, recorder }: Call, request: Request): 'dropped' | 'malformed' {
    const { kind } = trouble;
    const { origin } = request.url;
    if (kind === 'dropped') return kind;
    if (kind === 'large-body' || kind === 'large-head' || kind === 'unknown-coding') {
      const excess = {
        'large-body': `more than our limit of ${this.options.maxBodyBytes / 2 ** 20} MiB (--max-body)`,
        'large-head': 'more than our limit of 256 KiB of headers',
        'unknown-coding': `${trouble.message}, which we cannot undo`,
      }[kind];
      throw this.silences.count(recorder.resource, this.clock.giveUp(`${recorder.resource} sent ${excess}.`));
    }
    if (this.heartbeat) {
      if (kind === 'malformed') return kind;
      // The way to an origin that has answered is known to be right, so this is overload or an outage.
      if (origin === this.origins.route(this.heartbeat.url).origin) return 'dropped';
      if (kind === 'not-tls' && advertised.url.origin === origin) throw this.judge.failWithoutTls(request, recorder);
    }
    const failure = unreachable(trouble, origin, this.heartbeat !== undefined, this.transport.proxyTo(request.url));
    // Another origin, which has answered before, has gone away.
    if (this.heartbeat && this.transport.versionAt(request.url)) this.clock.giveUp(failure.message);
    throw failure;
  }
}
