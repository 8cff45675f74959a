import type { Clock } from '../runtime/clock.ts';
import type { Recorder } from '../verdicts/recorder.ts';
import { chained } from './curl.ts';
import type { Exchanger, Probed } from './exchanger.ts';
import { describeProbed, isServed } from './liveness.ts';
import { exchangeOf, isOverloadStatus, type Request } from './messages.ts';
import type { Use } from './pool.ts';

const LONGEST_TRIAL_MS = 2000;
/** Enough that a server which fails at random does not fail them all. A hang is rarer, and takes long. */
const TRIALS = { answered: 4, silent: 2 };

const sizeOf = ({ body = '' }: Request): number => Buffer.byteLength(body);

/** Finds out whether a request spoils its connection for the next one. */
export class Reuse {
  /** The run's own, since what one attempt of a check observes can be thrown away. */
  recorder?: Recorder;
  /** The largest body after which a connection was seen to work. */
  private harmlessSize = 0;
  private readonly harmless = new Set<string>();
  private readonly spoiltOrigins = new Set<string>();
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly exchanger: Exchanger,
    private readonly clock: Clock,
  ) {}

  /** Whether an error that follows this request on its connection could be about its leftovers. */
  isRisky(previous?: Request): boolean {
    return previous !== undefined && (sizeOf(previous) > this.harmlessSize || this.spoiltOrigins.size > 0);
  }

  workedAfter(previous?: Request): void {
    if (previous) this.harmlessSize = Math.max(this.harmlessSize, sizeOf(previous));
  }

  /** If so, that is recorded once, and no connection is used twice from then on. */
  isSpoiltBy(previous?: Request): Promise<boolean> {
    if (!previous) return Promise.resolve(false);
    const verdict = this.queue.then(() => this.examine(previous));
    this.queue = verdict.catch(() => {});
    return verdict;
  }

  private async examine(previous: Request): Promise<boolean> {
    const { exchanger, recorder } = this;
    const key = `${previous.url.href} ${previous.body}`;
    if (this.spoiltOrigins.has(previous.url.origin)) return true;
    if (!exchanger.heartbeat || !recorder || this.harmless.has(key)) return false;
    const next = exchanger.routed(exchanger.heartbeat);
    const harm = await this.repeatedHarm(previous, next);
    if (harm === undefined) {
      this.harmless.add(key);
      return false;
    }
    this.spoiltOrigins.add(previous.url.origin);
    exchanger.transport.stopReusing(previous.url);
    const exchange = exchangeOf(exchanger.asSent(previous));
    const curl = chained(exchange.curl, exchangeOf(exchanger.asSent(next)).curl);
    const cause = `a ${previous.method}${previous.body === undefined ? '' : ` of ${sizeOf(previous)} bytes`}`;
    this.exchanger.judge.failReuse(cause, describeProbed(harm), { exchange: { ...exchange, curl } }, recorder);
    return true;
  }

  private async repeatedHarm(previous: Request, next: Request): Promise<Probed | undefined> {
    const harm = await this.trial(previous, next);
    if (harm === undefined) return undefined;
    for (let trials = 1; trials < TRIALS[harm === 'silent' ? 'silent' : 'answered']; trials++) {
      if ((await this.trial(previous, next)) !== harm) return undefined;
    }
    return harm;
  }

  /** What `next` gets after `previous` on one connection, if that is wrong and a new connection serves it. */
  private async trial(previous: Request, next: Request): Promise<Probed | undefined> {
    const transport = this.exchanger.transport.sibling();
    const timeoutMs = Math.min(this.clock.timeoutMs, LONGEST_TRIAL_MS);
    const probe = (request: Request, use: Use): Promise<Probed> =>
      this.exchanger.probe(request, use, transport, timeoutMs);
    try {
      if (typeof (await probe(previous, {})) !== 'number') return undefined;
      const use: Use = {};
      const probed = await probe(next, use);
      // A server may close or time out a connection, and be busy, whenever it likes.
      const lawful = probed === 'dropped' || probed === 408 || (typeof probed === 'number' && isOverloadStatus(probed));
      if (!use.previous || isServed(probed) || lawful) return undefined;
      await transport.close();
      return isServed(await this.exchanger.probe(next, { fresh: true }, undefined, timeoutMs)) ? probed : undefined;
    } finally {
      await transport.close();
    }
  }
}
