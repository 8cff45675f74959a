import { type Caching, mayBeCached } from '../resources/caching.ts';
import { ReferenceData } from '../resources/references.ts';
import { Observations } from '../verdicts/observations.ts';
import { Disturbed, Refused, Untested } from '../verdicts/outcomes.ts';
import { type Attempt, attempt, type Task } from './attempt.ts';
import type { Context, Session } from './context.ts';
import { CrowdedOut } from './stream-room.ts';

const REPEATS = 3;
const MOST_DISTURBANCES = 5;

/** Drops the failures of an attempt that cannot be trusted. Their rules are left with a gap. */
function undecided({ draft }: Attempt, { name }: Task, reason: string): Attempt {
  const gaps = new Observations();
  for (const id of draft.failed()) gaps.gap(id, name, reason);
  return { draft: gaps, thrown: new Untested(reason) };
}

/** Of the caches that could explain a failed comparison, the one that lasts longest. */
function cacheBehind(data: ReferenceData, { answers }: Session): { id: string; cache: Caching } | undefined {
  const cached = data.possiblyOlder.flatMap((resource) => {
    const cache = answers.cacheOn(resource);
    return cache ? { id: resource.id, cache } : [];
  });
  return cached.sort((a, b) => b.cache.remainingMs - a.cache.remainingMs)[0];
}

/** The attempts of one check on one subject. */
class Repetition {
  /** How often the check has failed since it was last disturbed, and when that was. */
  private failures = 0;
  private undisturbedSince = performance.now();
  private disturbances = 0;
  private alone = false;
  private outlastedCache = false;

  constructor(
    private readonly task: Task,
    private readonly session: Session,
  ) {}

  async run(): Promise<Attempt> {
    const { task, session } = this;
    const trial: Context['trial'] = (part) => runUntilStable({ subject: undefined, ...part }, session);
    for (;;) {
      const onStreams = Boolean(task.check.streams || task.check.needs);
      const data = new ReferenceData(session.references, !onStreams);
      const outcome = await attempt(task, session, { data, trial, alone: this.alone });
      // What happened to a stream may have come from what another check did to its own.
      this.alone ||= outcome.thrown instanceof CrowdedOut || data.mayBeChance;
      const final = await this.conclude(outcome, data);
      if (final) return final;
      // Uneven pauses keep us from falling into step with a server that changes on a timer.
      await session.clock.pause(Math.min(session.clock.timeoutMs / 8, 4 * 2 ** this.failures) * (0.5 + Math.random()));
    }
  }

  /** Undefined if the check has to run again. */
  private async conclude(outcome: Attempt, data: ReferenceData): Promise<Attempt | undefined> {
    if (outcome.thrown instanceof Disturbed) return this.afterDisturbance(outcome, outcome.thrown.message);
    const failedComparison = data.needsRepeating && outcome.draft.failed().length > 0;
    if (!failedComparison || outcome.thrown instanceof Refused) return outcome;
    this.failures++;
    const enough = this.hasFailedLongEnough(data);
    // Two fetches in a row expose data that flips with each request.
    const unchanged = (await data.isUnchanged()) && (!enough || (await data.isUnchanged()));
    if (!unchanged)
      return this.afterDisturbance(outcome, `The data of ${this.task.name} kept changing while we compared it.`);
    return enough ? this.unlessCached(outcome, data) : undefined;
  }

  /** Answers can lawfully lag behind each other for a while. */
  private hasFailedLongEnough(data: ReferenceData): boolean {
    const { clock, references } = this.session;
    const mayLag = data.outOfStep || (references.dataMoves && !data.mayBeChance);
    return this.failures >= REPEATS && performance.now() - this.undisturbedSince >= (mayLag ? clock.timeoutMs / 2 : 0);
  }

  private afterDisturbance(outcome: Attempt, reason: string): Attempt | undefined {
    this.disturbances++;
    this.failures = 0;
    this.undisturbedSince = performance.now();
    return this.disturbances >= MOST_DISTURBANCES ? undecided(outcome, this.task, reason) : undefined;
  }

  /** A cache that ends within the timeout is waited out, once. */
  private async unlessCached(outcome: Attempt, data: ReferenceData): Promise<Attempt | undefined> {
    const { clock } = this.session;
    const cached = cacheBehind(data, this.session);
    if (!cached) return outcome;
    if (cached.cache.remainingMs > clock.timeoutMs) {
      const reason = mayBeCached(cached.id, cached.cache);
      clock.warn(reason);
      return undecided(outcome, this.task, reason);
    }
    if (this.outlastedCache) return outcome;
    await clock.pause(cached.cache.remainingMs);
    await data.isUnchanged();
    this.outlastedCache = true;
    return undefined;
  }
}

/**
 * Runs a check until its outcome can be trusted. Data can change between any two requests, so a failed comparison
 * counts only if it repeats while the data that it relied on stands still.
 */
export function runUntilStable(task: Task, session: Session): Promise<Attempt> {
  return new Repetition(task, session).run();
}
