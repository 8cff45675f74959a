import type { Clock } from '../runtime/clock.ts';
import type { Call, Exchanger, Outcome, Response } from './exchanger.ts';
import type { Liveness } from './liveness.ts';
import { headerValues, isOverloadStatus } from './messages.ts';
import { laneOf } from './silences.ts';
import { Slots } from './slots.ts';

const MOST_OVERLOADS = 8;
/** Under a rate limit our pace does the waiting, and a request can simply be unlucky. */
const MOST_PACED_OVERLOADS = 24;
/** How often a stream is asked for again while other requests are turned away too. */
const MOST_DOUBTS = 7;

/** Of so many exchanges in a row, a rate limit turns away at least this many. */
const DENSE = { of: 20, turnedAway: 4 };

/** Waits out 503 and 429, with fewer requests at once, and at a lower rate if that is what helps. */
export class Overload {
  private readonly slots: Slots;
  /** The status of a rate limit that we got past. */
  private limitStatus?: number;
  /** Whether each of the latest exchanges was turned away. */
  private latest: boolean[] = [];

  constructor(
    private readonly exchanger: Exchanger,
    private readonly liveness: Liveness,
    private readonly clock: Clock,
    concurrency: number,
  ) {
    this.slots = new Slots(concurrency);
  }

  /** The first outcome that is no overload, or one that the call settles for. */
  async exchange(call: Call, fresh: boolean): Promise<Outcome> {
    const statuses: number[] = [];
    let waited = 0;
    for (;;) {
      const outcome = await this.slots.use(() => this.exchanger.exchange(call, fresh));
      if (!('response' in outcome)) return outcome;
      const { response } = outcome;
      const turnedAway = isOverloadStatus(response.status);
      if (!call.sending.settleFor) this.latest = [...this.latest, turnedAway].slice(-DENSE.of);
      if (!turnedAway) {
        this.afterService(call, statuses);
        return outcome;
      }
      const takes429 = response.status === 429 && call.sending.takes429;
      if (takes429 === 'at once') return outcome;
      statuses.push(response.status);
      this.slots.narrow();
      const cited = call.recorder.citing(() => response.evidence);
      const asked = this.exchanger.judge.judgeOverload(response, cited) ?? 0;
      if (await this.settles(call, statuses.length)) return { kind: 'answered', response };
      const paced = this.exchanger.pace.limit !== undefined;
      const wait = Math.max(asked, paced ? 20 * statuses.length : 10 * 2 ** statuses.length);
      waited += wait;
      const tooOften = statuses.length > (paced ? MOST_PACED_OVERLOADS : MOST_OVERLOADS);
      if (tooOften || wait > this.clock.timeoutMs || waited > 2 * this.clock.timeoutMs) {
        if (!takes429) await this.giveUp(call, response);
        await this.liveness.assertAlive();
        return outcome;
      }
      // A 429 is about this client, not this request, so every request waits.
      if (response.status === 429) this.exchanger.pace.holdFor(wait);
      await this.clock.pause(wait);
    }
  }

  /** Names a rate limit that the run has met. */
  warn(): void {
    if (this.limitStatus === undefined) return;
    const { limit } = this.exchanger.pace;
    const mend = limit === undefined ? '--rate' : `--rate ${Math.floor(limit)}`;
    this.clock.warn(
      `The server, or something before it, seems to limit the rate of requests (${this.limitStatus}), so the run slowed down. ` +
        `Give ${mend} to keep under the limit, or lift it for this client (in nginx, limit_req, or limit_conn, against which our open streams count).`,
    );
  }

  /** A 503 now and then is a busy moment. Many, with a request that is served after several, show that waiting helps. */
  private afterService({ sending }: Call, statuses: number[]): void {
    this.slots.widen();
    this.exchanger.pace.countServed();
    // A stream can also have waited for another to close.
    if (sending.settleFor) return;
    const limited = statuses.length > 1 && this.latest.filter(Boolean).length >= DENSE.turnedAway;
    if (limited) this.exchanger.pace.slowDown();
    if (limited || statuses.includes(429)) this.limitStatus = statuses.at(-1);
  }

  /** A rate limit must not be taken for a limit on streams, so the server has to serve something else first. */
  private async settles({ sending }: Call, overloads: number): Promise<boolean> {
    const { heartbeat, pace } = this.exchanger;
    if (!sending.settleFor?.(overloads)) return false;
    if (!heartbeat || overloads >= MOST_DOUBTS) return true;
    if (this.limitStatus !== undefined) {
      pace.holdFor(1000 / (pace.limit ?? 10));
      return false;
    }
    const probed = await this.exchanger.probe(this.exchanger.routed(heartbeat), {});
    // One that was served may have got the turn that the stream just missed.
    return !(typeof probed === 'number' && isOverloadStatus(probed)) && overloads > 2;
  }

  private async giveUp(call: Call, { status, headers }: Response): Promise<never> {
    const { resource } = call.recorder;
    const [retryAfter] = headerValues(headers, 'retry-after');
    const detail = `${status}${retryAfter === undefined ? '' : `, Retry-After: ${retryAfter.slice(0, 40)}`}`;
    const hint = status === 429 || this.limitStatus !== undefined ? ' A lower --rate may help.' : '';
    await this.liveness.assertAlive();
    throw this.exchanger.silences.count(
      laneOf(call),
      this.clock.giveUp(`${resource} stayed overloaded (${detail}).${hint}`),
    );
  }
}
