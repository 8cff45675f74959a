import { Random } from '../runtime/random.ts';
import { Observations } from '../verdicts/observations.ts';
import { Recorder } from '../verdicts/recorder.ts';
import type { Check } from './check.ts';
import type { Closable, Context, Session } from './context.ts';

export interface Task {
  check: Pick<Check, 'rule' | 'run' | 'streams' | 'needs'>;
  name: string;
  subject: unknown;
  /** Keep what its streams show with its own observations, and out of the run's. */
  apart?: boolean;
}

export interface Attempt {
  draft: Observations;
  /** What ended the check early. */
  thrown?: unknown;
}

/** Runs a check once. `trial` runs the parts that it hands out. */
export async function attempt(
  { check, name, subject, apart }: Task,
  session: Session,
  { data, alone, trial }: Pick<Context, 'data' | 'trial'> & { alone: boolean },
): Promise<Attempt> {
  const draft = new Observations();
  const expect = new Recorder(draft, name).rule(check.rule);
  const helpers = new Map<object, Closable>();
  const context: Context = {
    ...session,
    expect,
    answers: session.answers.reportingTo(({ evidence }) => {
      // A stream that the check has opened says more than the answers beside it.
      if (!check.streams) draft.latestEvidence = () => evidence;
    }),
    random: new Random(session.options.seed, `${check.rule} ${name}`),
    data,
    inbound: apart ? draft : session.observations,
    trial,
    async valid(resource, changes) {
      const { denied } = await session.samples.form(resource, data);
      if (denied) expect.untested(denied.message);
      return session.samples.input(resource, data, changes);
    },
    own(make) {
      if (!helpers.has(make)) helpers.set(make, make(context));
      return helpers.get(make) as ReturnType<typeof make>;
    },
  };
  let release: (() => void) | undefined;
  try {
    await check.needs?.(subject, context);
    if (check.streams) release = await session.room.reserve(alone ? Number.POSITIVE_INFINITY : check.streams);
    await check.run(subject, context);
    return { draft };
  } catch (thrown) {
    return { draft, thrown };
  } finally {
    await Promise.all([...helpers.values()].map((helper) => helper.closeAll()));
    release?.();
  }
}
