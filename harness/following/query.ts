import type { Context } from '../checks/context.ts';
import type { JsonObject } from '../json/values.ts';
import type { Answer } from '../resources/answers.ts';
import { type Caching, mayBeCached } from '../resources/caching.ts';
import { haveSameOriginal } from '../resources/content.ts';
import type { Resource } from '../resources/resource.ts';
import { Refused, Untested } from '../verdicts/outcomes.ts';

/** A cache that ends just before our wait does leaves no time to see the new answer. */
const CACHE_MARGIN = 0.8;

/** One request that we keep putting to a resource, to know what its copies should hold. */
export class Query {
  fresh?: Answer;
  /** The answer at the end of the last round. */
  previous?: Answer;
  /** Why there is no answer to compare with. */
  lost?: Untested;
  /** How many answers it has had. */
  fetches = 0;
  /** Of the signs of a cache on its answers, those that last longest. */
  private cache?: Caching;
  private compared?: { previous: Answer; fresh: Answer; changed: boolean };

  constructor(
    readonly resource: Resource,
    readonly input?: JsonObject,
  ) {}

  get changed(): boolean {
    const { previous, fresh } = this;
    if (!previous || !fresh || haveSameOriginal(previous, fresh)) return false;
    if (this.compared?.previous !== previous || this.compared.fresh !== fresh)
      this.compared = { previous, fresh, changed: this.resource.kind.differs(previous, fresh) !== undefined };
    return this.compared.changed;
  }

  /** Says so if a cache may have kept the answer the same for all of a wait. */
  cachedFor(waitMs: number, { clock }: Context): string | undefined {
    if (!this.cache || this.changed || this.cache.remainingMs < CACHE_MARGIN * waitMs) return undefined;
    const reason = mayBeCached(this.resource.id, this.cache);
    if (waitMs >= clock.timeoutMs) clock.warn(reason);
    return reason;
  }

  async refresh({ answers, clock }: Context): Promise<void> {
    if (this.fresh && this.resource.kind.carrier) {
      // Another answer would only leave more state on the server.
      this.fetches++;
      return;
    }
    try {
      // A POST that names PIDs which are gone can be refused for a fault that has a check of its own.
      this.fresh = await (this.input ? answers.ask(this.resource, this.input) : answers.need(this.resource));
      const { cache } = this.fresh;
      if (cache && cache.remainingMs > (this.cache?.remainingMs ?? 0)) this.cache = cache;
      this.fetches++;
    } catch (error) {
      clock.signal.throwIfAborted();
      if (!(error instanceof Untested || error instanceof Refused)) throw error;
      this.lost = error instanceof Refused ? new Untested(`${this.resource.id} stopped serving our request.`) : error;
      this.fresh = undefined;
    }
  }
}
