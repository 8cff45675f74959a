import { maskerFor } from '../http/secrets.ts';
import { Slots } from '../http/slots.ts';
import type { Options } from '../runtime/options.ts';
import { Observations } from '../verdicts/observations.ts';
import { Denied, NotApplicable, NotExercised, OverLimit, Refused, Untested } from '../verdicts/outcomes.ts';
import { Recorder } from '../verdicts/recorder.ts';
import { hasPrefix, type RequirementId } from '../verdicts/requirement.ts';
import type { Attempt } from './attempt.ts';
import { type Check, PHASES } from './check.ts';
import type { Session } from './context.ts';
import { runUntilStable } from './repetition.ts';
import { isChosenResource } from './selection.ts';

interface PlannedTask {
  check: Check;
  name: string;
  subject: unknown;
}

/** Requests have a limit of their own. This one only bounds memory, so it is far above it. */
const TASKS_AT_ONCE = 256;

export function isChosen(id: string, { only, skip }: Pick<Options, 'only' | 'skip'>): boolean {
  const matches = (prefix: string): boolean => hasPrefix(id, prefix);
  return (only.length === 0 || only.some(matches)) && !skip.some(matches);
}

/** Someone who skips a rule does not want its requests sent, even if they would show other rules on the side. */
function isWanted(check: Check, options: Options): boolean {
  if (options.replay) return check.property?.name === options.replay.property;
  if (check.enabled?.(options) === false || !isChosen(check.rule, { ...options, only: [] })) return false;
  return [check.rule, ...(check.also ?? [])].some((id) => isChosen(id, options));
}

function record({ check, name }: PlannedTask, { draft, thrown }: Attempt, { observations, clock }: Session): void {
  const recorder = new Recorder(observations, name);
  const indirect = (check.also ?? []).map((id) => observations.of(id).indirect);
  if (thrown !== undefined) draft.forgetPasses();
  observations.absorb(draft);
  if (thrown === undefined) {
    for (const side of [...indirect, observations.of(check.rule).indirect]) side.ran = true;
  } else if (thrown instanceof NotApplicable) {
    recorder.notOffered(check.rule, thrown.message);
    for (const side of indirect) side.notOffered.add(thrown.message);
  } else if (thrown instanceof Untested || thrown instanceof Refused) {
    const cause = thrown instanceof Refused ? recorder.fatal(check.rule, thrown.flaw, 'refused') : thrown;
    if (cause instanceof NotExercised) recorder.notExercised(check.rule, cause.message);
    else if (cause === thrown && !draft.failed().includes(check.rule)) recorder.untested(check.rule, cause.message);
    if (cause instanceof OverLimit) clock.incomplete.add(cause.message);
    if (cause instanceof Denied)
      for (const id of check.also ?? []) observations.of(id).denials.set(name, cause.message);
    for (const side of indirect) side.blocked.add(cause.message);
  } else {
    const detail = thrown instanceof Error ? `${thrown.name}: ${thrown.message}` : String(thrown);
    for (const id of [check.rule, ...(check.also ?? [])] as RequirementId[]) {
      observations.of(id).errors.add(`A check broke on ${name}, which is a fault of ours (${detail}).`);
    }
    if (process.env.ALTO_CONFORMANCE_DEBUG) console.error(thrown);
  }
}

function waitsLong({ streams, needs, property }: Check): boolean {
  return streams !== undefined || needs !== undefined || property !== undefined;
}

function tasksOf(check: Check, session: Session): PlannedTask[] {
  const { site, options } = session;
  const { subjects, none, demandedBy } = check.scope;
  const tasks = subjects(site, options).map((found) => ({ check, ...found }));
  if (options.replay) return tasks.filter(({ name }) => name === options.replay?.resource).slice(0, 1);
  // A subject that is no resource, such as an IRD, can have something to say about the chosen ones.
  if (options.resources) return tasks.filter(({ name }) => isChosenResource(name, options) || !site.find(name));
  if (tasks.length === 0) {
    const lacking = demandedBy
      ? new Untested(`${none} That is the concern of ${demandedBy}.`)
      : new NotApplicable(none);
    const thrown = site.partial
      ? new Untested(`${none.slice(0, -1)} that we could find. ${site.partial.message}`)
      : lacking;
    record({ check, name: site.root.name, subject: undefined }, { draft: new Observations(), thrown }, session);
  }
  return tasks;
}

/** Gives the rules that the checks of the chosen resources put to the test. */
export async function runChecks(checks: readonly Check[], session: Session): Promise<Set<RequirementId>> {
  const { options, observations, clock } = session;
  const tasks = checks.filter((check) => isWanted(check, options)).flatMap((check) => tasksOf(check, session));
  const mask = maskerFor(options);
  let done = 0;
  const report = (activity: string): void => {
    const failures = observations.failed().filter((id) => isChosen(id, options)).length;
    options.onProgress?.({ done, total: tasks.length, failures, activity: mask(activity) });
  };
  session.report = report;
  const perform = async (task: PlannedTask): Promise<void> => {
    if (options.onProgress) report(`${task.check.rule} on ${task.name}`);
    const start = performance.now();
    let outcome: Attempt;
    try {
      clock.signal.throwIfAborted();
      outcome = await runUntilStable(task, session);
    } catch (thrown) {
      outcome = { draft: new Observations(), thrown };
    }
    record(task, outcome, session);
    observations.of(task.check.rule).durationMs += performance.now() - start;
    done++;
    if (options.onProgress) report(`${task.check.rule} on ${task.name}`);
  };
  const plainAtOnce = options.concurrency + 2;
  for (const phase of PHASES) {
    // From here on the data can be ours, and large maps need not be kept.
    if (phase === 'alone') session.references.forget();
    const alone = new Slots(1);
    const [streaming, plain] = phase === 'alone' ? [alone, alone] : [new Slots(TASKS_AT_ONCE), new Slots(plainAtOnce)];
    const due = tasks.filter(({ check }) => (check.phase ?? 'read') === phase);
    // With --fuzz-time each campaign runs for the whole time, so none can wait for another.
    const slotsFor = ({ check }: PlannedTask): Slots => (waitsLong(check) ? streaming : plain);
    const performAll = (some: PlannedTask[]): Promise<unknown> =>
      Promise.all(some.map((task) => slotsFor(task).use(() => perform(task))));
    // An open stream can take a server's only worker, so the plain checks are done before the first one opens.
    const first = phase === 'read' ? due.filter(({ check }) => !waitsLong(check)) : [];
    await performAll(first);
    await performAll(first.length > 0 ? due.filter(({ check }) => waitsLong(check)) : due);
  }
  const own = tasks.filter(({ name }) => isChosenResource(name, options));
  return new Set(own.flatMap(({ check }) => [check.rule, ...(check.also ?? [])]));
}
