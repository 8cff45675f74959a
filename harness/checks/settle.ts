import { Random } from '../random.ts';
import { type Caching, mayBeCached } from '../site/caching.ts';
import { Data } from '../site/references.ts';
import { Crowded, Opener } from '../streams/opener.ts';
import { Audit } from '../verdicts/expect.ts';
import { Ledger } from '../verdicts/ledger.ts';
import { Refused, Unsettled, Untested } from '../verdicts/outcomes.ts';
import type { Check } from './check.ts';
import type { Context, Session } from './context.ts';

export interface Task {
  check: Pick<Check, 'rule' | 'run' | 'streams' | 'needs'>;
  name: string;
  subject: unknown;
  /** Keep what its streams show with its own observations, and out of the run's ledger. */
  apart?: boolean;
}

export interface Attempt {
  draft: Ledger;
  /** What ended the check early. */
  thrown?: unknown;
}

const REPEATS = 3;
const MOST_DISTURBANCES = 5;

async function attempt(
  { check, name, subject, apart }: Task,
  session: Session,
  data: Data,
  alone: boolean,
): Promise<Attempt> {
  const draft = new Ledger();
  const opener = new Opener(session, apart ? draft : session.ledger);
  const expect = new Audit(draft, name).rule(check.rule);
  const valid: Context['valid'] = async (resource, changes) => {
    const { denied } = await session.samples.form(resource, data);
    if (denied) expect.untested(denied.message);
    return session.samples.input(resource, data, changes);
  };
  const context: Context = {
    ...session,
    expect,
    random: new Random(session.options.seed, `${check.rule} ${name}`),
    data,
    valid,
    opener,
    trial: (task) => settle({ subject: undefined, ...task }, session),
  };
  let release: (() => void) | undefined;
  try {
    await check.needs?.(subject, context);
    if (check.streams) release = await session.streams.reserve(alone ? Number.POSITIVE_INFINITY : check.streams);
    await check.run(subject, context);
    return { draft };
  } catch (thrown) {
    return { draft, thrown };
  } finally {
    await opener.closeAll();
    release?.();
  }
}

/** Drops the failures of an attempt that cannot be trusted. Their rules are left with a gap. */
function undecided({ draft }: Attempt, { name }: Task, reason: string): Attempt {
  const gaps = new Ledger();
  for (const id of draft.failed()) gaps.gap(id, name, reason);
  return { draft: gaps, thrown: new Untested(reason) };
}

/** Of the caches that could explain a failed comparison, the one that lasts longest. */
function cacheBehind(data: Data, { answers }: Session): { id: string; cache: Caching } | undefined {
  const cached = data.possiblyOlder.flatMap((resource) => {
    const cache = answers.cacheOn(resource);
    return cache ? { id: resource.id, cache } : [];
  });
  return cached.sort((a, b) => b.cache.remainingMs - a.cache.remainingMs)[0];
}

/**
 * Runs a check until its outcome can be trusted. Data can change between any two requests, so a failed comparison
 * counts only if it repeats while the data that it relied on stands still.
 */
export async function settle(task: Task, session: Session): Promise<Attempt> {
  const { clock, references } = session;
  let [repeats, disturbances, since, alone] = [0, 0, performance.now(), false];
  let outlastedCache = false;
  for (;;) {
    const data = new Data(references, !(task.check.streams || task.check.needs));
    const outcome = await attempt(task, session, data, alone);
    let disturbance = outcome.thrown instanceof Unsettled ? outcome.thrown.message : undefined;
    // What happened to a stream may have come from what another check did to its own.
    alone ||= outcome.thrown instanceof Crowded || data.mayBeChance;
    if (disturbance === undefined) {
      const compared = data.needsRepeating && outcome.draft.failed().length > 0;
      if (!compared || outcome.thrown instanceof Refused) return outcome;
      const patience = data.outOfStep || (references.restless && !data.mayBeChance) ? clock.timeoutMs / 2 : 0;
      const final = ++repeats >= REPEATS && performance.now() - since >= patience;
      // Two fetches in a row expose data that flips with each request.
      if (!((await data.stoodStill()) && (!final || (await data.stoodStill())))) {
        disturbance = `The data of ${task.name} kept changing while we compared it.`;
      } else if (final) {
        const { id = '', cache } = cacheBehind(data, session) ?? {};
        if (!cache) return outcome;
        if (cache.remainingMs > clock.timeoutMs) {
          clock.warn(mayBeCached(id, cache));
          return undecided(outcome, task, mayBeCached(id, cache));
        }
        if (outlastedCache) return outcome;
        await clock.pause(cache.remainingMs);
        await data.stoodStill();
        outlastedCache = true;
      }
    }
    if (disturbance !== undefined) {
      if (++disturbances >= MOST_DISTURBANCES) return undecided(outcome, task, disturbance);
      [repeats, since] = [0, performance.now()];
    }
    // Uneven pauses keep us from falling into step with a server that changes on a timer.
    await clock.pause(Math.min(clock.timeoutMs / 8, 4 * 2 ** repeats) * (0.5 + Math.random()));
  }
}
