import type { Observations, RuleObservations } from '../verdicts/observations.ts';
import { Denied, NotApplicable, NotExercised, OverLimit, Refused, Untested } from '../verdicts/outcomes.ts';
import { Recorder } from '../verdicts/recorder.ts';
import type { Attempt } from './attempt.ts';
import type { Check } from './check.ts';
import type { Session } from './context.ts';

export interface PlannedTask {
  check: Check;
  name: string;
  subject: unknown;
}

/** The rules under `also` get no status from a check that did not reach them. This keeps the reason, for when none does. */
function indirectOf({ also = [] }: Check, observations: Observations): RuleObservations['indirect'][] {
  return also.map((id) => observations.of(id).indirect);
}

function recordUntested(
  { check, name }: PlannedTask,
  cause: Untested,
  hasFailed: boolean,
  { observations, clock }: Session,
): void {
  const recorder = new Recorder(observations, name);
  if (cause instanceof NotExercised) recorder.notExercised(check.rule, cause.message);
  else if (!hasFailed) recorder.untested(check.rule, cause.message);
  if (cause instanceof OverLimit) clock.incomplete.add(cause.message);
  if (cause instanceof Denied) for (const id of check.also ?? []) observations.of(id).denials.set(name, cause.message);
  for (const indirect of indirectOf(check, observations)) indirect.blocked.add(cause.message);
}

function recordCrash({ check, name }: PlannedTask, thrown: unknown, { observations }: Session): void {
  const detail = thrown instanceof Error ? `${thrown.name}: ${thrown.message}` : String(thrown);
  for (const id of [check.rule, ...(check.also ?? [])]) {
    observations.of(id).errors.add(`A check broke on ${name}, which is a fault of ours (${detail}).`);
  }
  if (process.env.ALTO_CONFORMANCE_DEBUG) console.error(thrown);
}

/** Adds the final attempt of a check to the run's observations. */
export function recordAttempt(task: PlannedTask, { draft, thrown }: Attempt, session: Session): void {
  const { check, name } = task;
  const { observations } = session;
  const recorder = new Recorder(observations, name);
  if (thrown !== undefined) draft.forgetPasses();
  observations.absorb(draft);
  if (thrown === undefined) {
    for (const indirect of [...indirectOf(check, observations), observations.of(check.rule).indirect])
      indirect.ran = true;
  } else if (thrown instanceof NotApplicable) {
    recorder.notOffered(check.rule, thrown.message);
    for (const indirect of indirectOf(check, observations)) indirect.notOffered.add(thrown.message);
  } else if (thrown instanceof Refused) {
    recordUntested(task, recorder.fatal(check.rule, thrown.flaw, 'refused'), true, session);
  } else if (thrown instanceof Untested) {
    recordUntested(task, thrown, draft.failed().includes(check.rule), session);
  } else recordCrash(task, thrown, session);
}
