import { Random } from '../random.ts';
import { Data } from '../site/references.ts';
import { Audit } from '../verdicts/expect.ts';
import { Ledger } from '../verdicts/ledger.ts';
import { Refused, Unsettled, Untested } from '../verdicts/outcomes.ts';
import type { Check } from './check.ts';
import type { Context, Session } from './context.ts';

export interface Task {
  check: Check;
  name: string;
  subject: unknown;
}

export interface Attempt {
  draft: Ledger;
  /** What ended the check early. */
  thrown?: unknown;
}

const REPEATS = 3;
const MOST_DISTURBANCES = 5;

async function attempt({ check, name, subject }: Task, session: Session, data: Data): Promise<Attempt> {
  const draft = new Ledger();
  const context: Context = {
    ...session,
    expect: new Audit(draft, name).rule(check.rule),
    random: new Random(session.options.seed, `${check.rule} ${name}`),
    data,
    valid: (resource, changes) => session.samples.input(resource, data, changes),
  };
  try {
    await check.run(subject, context);
    return { draft };
  } catch (thrown) {
    return { draft, thrown };
  }
}

/**
 * Runs a check until its outcome can be trusted. Data can change between any two requests, so a failed comparison
 * counts only if it repeats while the data that it relied on stands still.
 */
export async function settle(task: Task, session: Session): Promise<Attempt> {
  const { clock, references } = session;
  let [repeats, disturbances, since] = [0, 0, performance.now()];
  for (;;) {
    const data = new Data(references);
    const outcome = await attempt(task, session, data);
    let disturbance = outcome.thrown instanceof Unsettled ? outcome.thrown.message : undefined;
    if (disturbance === undefined) {
      const compared = data.tracksAnything && outcome.draft.failed().length > 0;
      if (!compared || outcome.thrown instanceof Refused) return outcome;
      const patience = data.outOfStep || references.restless ? clock.timeoutMs / 2 : 0;
      const final = ++repeats >= REPEATS && performance.now() - since >= patience;
      // Two fetches in a row expose data that flips with each request.
      if (!((await data.stoodStill()) && (!final || (await data.stoodStill())))) {
        disturbance = `The data of ${task.name} kept changing while we compared it.`;
      } else if (final) return outcome;
    }
    if (disturbance !== undefined) {
      if (++disturbances >= MOST_DISTURBANCES) return { draft: new Ledger(), thrown: new Untested(disturbance) };
      [repeats, since] = [0, performance.now()];
    }
    // Uneven pauses keep us from falling into step with a server that changes on a timer.
    await clock.pause(Math.min(clock.timeoutMs / 8, 4 * 2 ** repeats) * (0.5 + Math.random()));
  }
}
