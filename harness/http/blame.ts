import type { Clock } from '../runtime/clock.ts';
import { Disturbed, Refused } from '../verdicts/outcomes.ts';
import { type Call, type Exchanger, Held, type Outcome, type Response } from './exchanger.ts';
import { Unreachable } from './failures.ts';
import type { Liveness } from './liveness.ts';
import { exchangeOf, type Head, isOverloadStatus, isSuccess, isWebPage, mediaTypesOf } from './messages.ts';
import type { Overload } from './overload.ts';
import { describeProxy } from './proxies.ts';
import { Reuse } from './reuse.ts';
import { laneOf } from './silences.ts';
import type { Trouble } from './trouble.ts';

type Heard = Exclude<Outcome, { kind: 'silent' }>;

/** These may speak of the path to the server, and not of the request. */
const PATH_STATUSES = new Set([408, 502, 504]);
/** Access control and size limits, which fail no rule. */
const POLICY_STATUSES = new Set([401, 403, 413]);
/** How often a request must be lost on the path before that says something about the request. */
const MOST_LOSSES = 6;
/** Where more requests than this got through on a later try, a streak of losses is bad luck. */
const FEW_RECOVERIES = 2;
const MOST_REFUSALS = 6;

function isLost(outcome: Heard): boolean {
  if (outcome.kind === 'answered') return PATH_STATUSES.has(outcome.response.status);
  return outcome.kind !== 'malformed';
}

const isServerError = ({ status }: Head): boolean => status >= 500 && !isOverloadStatus(status);

function describe(outcome: Outcome): string {
  if (outcome.kind === 'answered' && isSuccess(outcome.response) && isWebPage(outcome.response)) return 'a web page';
  if (outcome.kind === 'answered') return `status ${outcome.response.status}`;
  const names = { 'cut-off': 'half an answer', dropped: 'a closed connection', malformed: 'a malformed answer' };
  return outcome.kind === 'silent' ? 'no answer' : names[outcome.kind];
}

function lookOf({ recorder }: Call, response: Response): string {
  return `${recorder.resource} ${response.status} ${mediaTypesOf(response)}`;
}

/**
 * Finds out who is behind an exchange that went wrong, before it can fail a rule: this request, its connection,
 * an outage, or chance. It sends the request again on a new connection, and asks for something that was served before.
 */
export class Blame {
  readonly reuse: Reuse;
  /** How resources are known to refuse faulty requests, without an ALTO error. */
  private readonly usualRefusals = new Set<string>();
  /** For each request that we cannot repeat: how often in a row it went wrong, and when others were last seen to be served. */
  private readonly unrepeatedFailures = new Map<string, { count: number; checkedAt: number }>();
  /** How resources are known to fail such requests. */
  private readonly usualFailures = new Set<string>();
  private recoveredLosses = 0;
  private chanceRefusals = 0;
  /** A time-out is too dear to repeat, once that has proved to be of no use. */
  private repeatsSilence = true;

  constructor(
    private readonly exchanger: Exchanger,
    private readonly overload: Overload,
    private readonly liveness: Liveness,
    private readonly clock: Clock,
  ) {
    this.reuse = new Reuse(exchanger, clock);
  }

  /** The response that is this request's own. */
  async answerTo(call: Call): Promise<Response> {
    const response = await (call.sending.unrepeatable ? this.sendOnce(call) : this.send(call));
    if (!isOverloadStatus(response.status)) this.exchanger.silences.forget(call);
    if (response.status !== 403) return response;
    this.nameProxy(call);
    // A policy leaves one request untested. A ban on us leaves nothing to judge.
    await this.liveness.assertAlive();
    return response;
  }

  private async send(call: Call): Promise<Response> {
    const first = await this.overload.exchange(call, false);
    if (first.kind === 'answered' && !this.isSuspect(call, first)) {
      if (isSuccess(first.response)) this.reuse.workedAfter(first.previous);
      return first.response;
    }
    let last = first.kind === 'silent' ? await this.afterSilence(call, first) : first;
    if (isLost(last)) last = await this.afterLoss(call, last);
    if (!isLost(last) && this.isSuspect(call, last)) last = await this.afterRefusal(call, last);
    await this.explainDifference(call, first, last);
    return this.responseIn(call, last);
  }

  /** On a connection of its own, which can be neither closing nor spoilt. A failure makes the whole check start again. */
  private async sendOnce(call: Call): Promise<Response> {
    const { resource } = call.recorder;
    const key = `${resource} ${call.request.body}`;
    const sentAt = performance.now();
    let outcome = await this.repeat(call);
    // A 408 says that the request was not carried out.
    if (outcome.kind === 'answered' && outcome.response.status === 408) outcome = await this.repeat(call);
    if (outcome.kind === 'answered' && !isLost(outcome) && !isServerError(outcome.response)) {
      this.unrepeatedFailures.delete(key);
      return outcome.response;
    }
    await this.liveness.assertOthersServed(call);
    const look = `${resource} ${describe(outcome)}`;
    if (this.failsSteadily(key, outcome, sentAt)) this.usualFailures.add(look);
    if (outcome.kind === 'malformed' || this.usualFailures.has(look)) return this.responseIn(call, outcome);
    throw new Disturbed(
      outcome.kind === 'dropped'
        ? `The server kept dropping connections to ${resource}.`
        : `Requests to ${resource} kept getting ${describe(outcome)}.`,
    );
  }

  /** Requests that were under way together can have met one outage, so they count once. */
  private failsSteadily(key: string, outcome: Heard, sentAt: number): boolean {
    const earlier = this.unrepeatedFailures.get(key) ?? { count: 0, checkedAt: 0 };
    const count = earlier.count + Number(earlier.checkedAt < sentAt);
    this.unrepeatedFailures.set(key, { count, checkedAt: performance.now() });
    if (!isLost(outcome)) return count >= 2;
    return count >= 3 && outcome.kind !== 'dropped' && this.recoveredLosses <= FEW_RECOVERIES;
  }

  /** No proxy makes one up, so the server is there, and has read a request. */
  private isAltoError(outcome: Heard): boolean {
    if (outcome.kind !== 'answered' || outcome.response.status >= 500) return false;
    return mediaTypesOf(outcome.response).includes(this.exchanger.errorType);
  }

  private isSuspect(call: Call, outcome: Heard): boolean {
    if (outcome.kind !== 'answered' || isLost(outcome)) return true;
    const { status } = outcome.response;
    if (isSuccess(outcome.response)) return isWebPage(outcome.response);
    if (status < 400 || isOverloadStatus(status) || POLICY_STATUSES.has(status)) return false;
    if (!call.sending.faulty || status >= 500 || this.reuse.isRisky(outcome.previous)) return true;
    return !this.isAltoError(outcome) && !this.usualRefusals.has(lookOf(call, outcome.response));
  }

  private async repeat(call: Call): Promise<Heard> {
    const outcome = await this.overload.exchange(call, true);
    if (outcome.kind === 'silent') throw await this.silenceOf(call);
    return outcome;
  }

  private async afterSilence(call: Call, { previous }: Outcome): Promise<Heard> {
    if (call.sending.mayBeHeld) throw new Held();
    if (await this.reuse.isSpoiltBy(previous)) return this.repeat(call);
    const explained = this.liveness.onSilence();
    if (explained) throw explained;
    if (!previous || !this.repeatsSilence || call.sending.streamIf) throw await this.silenceOf(call);
    // Something on the path may have forgotten the connection.
    this.repeatsSilence = false;
    await this.liveness.assertAlive();
    const outcome = await this.repeat(call);
    this.repeatsSilence = true;
    return outcome;
  }

  private async silenceOf(call: Call): Promise<Error> {
    if (call.sending.mayBeHeld) return new Held();
    const explained = this.liveness.onSilence();
    if (explained) return explained;
    const { recorder, sending } = call;
    const reason = `${recorder.resource} gave no complete answer${sending.faulty ? ` to ${sending.faulty}` : ''} within ${this.clock.timeoutText}.`;
    const silence = this.exchanger.silences.count(laneOf(call), this.clock.giveUp(reason));
    await this.liveness.assertAlive();
    return silence;
  }

  /** The first outcome that is no loss, or the last loss if only this request is lost. */
  private async afterLoss(call: Call, first: Heard): Promise<Heard> {
    let last = first;
    for (let losses = 1; losses < MOST_LOSSES; losses++) {
      await this.clock.pause(10 * 2 ** losses);
      // The last two tries come after the server was seen to be there, so that a short outage cannot explain them.
      if (losses === MOST_LOSSES - 2) await this.liveness.assertOthersServed(call);
      last = await this.repeat(call);
      if (isLost(last)) continue;
      this.recoveredLosses++;
      return last;
    }
    await this.liveness.assertOthersServed(call);
    this.nameProxy(call);
    if (this.recoveredLosses <= FEW_RECOVERIES) return last;
    const { resource } = call.recorder;
    throw this.clock.giveUp(
      last.kind === 'dropped'
        ? `The server kept dropping connections to ${resource}.`
        : `Requests to ${resource} kept getting ${describe(last)}, as others did now and then.`,
    );
  }

  /** A refusal stands if it comes again while others are served. The more came by chance, the more often it has to. */
  private async afterRefusal(call: Call, first: Heard): Promise<Heard> {
    const needed = Math.min(2 + this.chanceRefusals, MOST_REFUSALS);
    let last = first;
    for (let refusals = 1; refusals < needed; refusals++) {
      if (refusals === 1 && !this.isAltoError(last)) await this.liveness.assertOthersServed(call);
      last = await this.repeat(call);
      if (isLost(last)) last = await this.afterLoss(call, last);
      if (isLost(last) || !this.isSuspect(call, last)) return last;
    }
    if (this.isAltoError(last)) return last;
    // An outage can have begun since we looked.
    if (describe(last) !== describe(first)) await this.liveness.assertOthersServed(call);
    if (last.kind === 'answered' && call.sending.faulty) this.usualRefusals.add(lookOf(call, last.response));
    this.nameProxy(call);
    return last;
  }

  /** If the request fared better on a new connection, the first one was spoilt, or it was chance. */
  private async explainDifference(call: Call, first: Outcome, last: Heard): Promise<void> {
    const same = describe(first) === describe(last);
    if (same && (!('response' in first && 'response' in last) || first.response.body.equals(last.response.body))) {
      this.reuse.workedAfter(first.previous);
      return;
    }
    // Closing a connection is lawful at any time, with or without a 408.
    const closed = first.kind === 'dropped' || (first.kind === 'answered' && first.response.status === 408);
    if (closed || (await this.reuse.isSpoiltBy(first.previous)) || same) return;
    if (first.kind === 'malformed') {
      this.recordMalformed(call, first.trouble);
      return;
    }
    // What the server can withdraw, it can also have added between two requests.
    if (call.sending.mayBeHeld && first.kind === 'answered' && first.response.status < 500) return;
    if (first.kind === 'answered' && !isLost(first)) this.chanceRefusals++;
    this.clock.warn(
      `A request got ${describe(first)}, and another answer when we sent it again. We judged only the later one. ` +
        'The logs of the server, or of a proxy before it, may show the cause.',
    );
    this.nameProxy(call);
  }

  private responseIn(call: Call, outcome: Heard): Response {
    if ('response' in outcome) return outcome.response;
    const malformed = outcome.kind === 'malformed' || outcome.trouble.code === 'PROTOCOL_ERROR';
    if (malformed) throw this.recordMalformed(call, outcome.trouble);
    const sent = this.exchanger.asSent(this.exchanger.routed(call.request));
    if (!this.exchanger.heartbeat) {
      throw new Unreachable(`${sent.url.origin} drops every connection before a whole answer.`, 'DROPPED');
    }
    throw new Refused({
      message: `the connection was dropped all ${MOST_LOSSES} times that we sent this request, while others were served`,
      expected: 'an HTTP response',
      actual: `a closed connection (${outcome.trouble.message})`,
      evidence: { exchange: exchangeOf(sent) },
    });
  }

  private recordMalformed({ request, recorder }: Call, trouble: Trouble): Error {
    const sent = this.exchanger.asSent(this.exchanger.routed(request), trouble.head);
    const exchange = exchangeOf(sent, trouble.head && { ...trouble.head, body: Buffer.alloc(0) });
    return this.exchanger.judge.failMalformed(trouble, { exchange }, recorder);
  }

  private nameProxy({ request }: Call): void {
    const url = this.exchanger.origins.route(request.url);
    const proxy = this.exchanger.transport.proxyTo(url);
    if (!proxy) return;
    this.clock.warn(
      `Requests go through ${describeProxy(proxy)}, and an error can be its own. To go around it, add ${url.hostname} to no_proxy.`,
    );
  }
}
