import { maskerFor } from '../http/secrets.ts';
import { Slots } from '../http/slots.ts';
import type { Site } from '../resources/site.ts';
import type { Options } from '../runtime/options.ts';
import { Observations } from '../verdicts/observations.ts';
import { NotApplicable, Untested } from '../verdicts/outcomes.ts';
import { hasPrefix, type RequirementId } from '../verdicts/requirement.ts';
import type { Attempt } from './attempt.ts';
import { type Check, PHASES, type Phase } from './check.ts';
import type { Session } from './context.ts';
import { type PlannedTask, recordAttempt } from './record.ts';
import { runUntilStable } from './repetition.ts';
import { demandsMetOtherwise } from './scopes.ts';
import { isChosenResource } from './selection.ts';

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

function waitsLong({ streams, needs, property }: Check): boolean {
  return streams !== undefined || needs !== undefined || property !== undefined;
}

function outcomeOfNone({ none, demandedBy }: Check['scope'], site: Site): Untested | NotApplicable {
  if (!demandedBy) return new NotApplicable(none);
  const [otherwise] = demandsMetOtherwise.in(site).flatMap((how) => how(demandedBy, site) ?? []);
  return otherwise
    ? new NotApplicable(`${none} ${otherwise}`)
    : new Untested(`${none} That is the concern of ${demandedBy}.`);
}

function tasksOf(check: Check, session: Session): PlannedTask[] {
  const { site, options } = session;
  const { subjects, none } = check.scope;
  const tasks = subjects(site, options).map((found) => ({ check, ...found }));
  if (options.replay) return tasks.filter(({ name }) => name === options.replay?.resource).slice(0, 1);
  // A subject that is no resource, such as an IRD, can have something to say about the chosen ones.
  if (options.resources) return tasks.filter(({ name }) => isChosenResource(name, options) || !site.find(name));
  if (tasks.length === 0) {
    const thrown = site.partial
      ? new Untested(`${none.slice(0, -1)} that we could find. ${site.partial.message}`)
      : outcomeOfNone(check.scope, site);
    recordAttempt({ check, name: site.root.name, subject: undefined }, { draft: new Observations(), thrown }, session);
  }
  return tasks;
}

async function runPhase(
  phase: Phase,
  tasks: PlannedTask[],
  { concurrency }: Options,
  perform: (task: PlannedTask) => Promise<void>,
): Promise<void> {
  const performAll = async (some: PlannedTask[], atOnce: number): Promise<void> => {
    const slots = new Slots(atOnce);
    await Promise.all(some.map((task) => slots.use(() => perform(task))));
  };
  if (phase === 'alone') return performAll(tasks, 1);
  // A few more checks than requests keep every connection busy.
  const plain = performAll(
    tasks.filter(({ check }) => !waitsLong(check)),
    concurrency + 2,
  );
  // An open stream can take a server's only worker, so the plain checks are done before the first one opens.
  if (phase === 'read') await plain;
  // With --fuzz-time each campaign runs for the whole time, so none can wait for another.
  await Promise.all([
    plain,
    performAll(
      tasks.filter(({ check }) => waitsLong(check)),
      TASKS_AT_ONCE,
    ),
  ]);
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
    recordAttempt(task, outcome, session);
    observations.of(task.check.rule).durationMs += performance.now() - start;
    done++;
    if (options.onProgress) report(`${task.check.rule} on ${task.name}`);
  };
  for (const phase of PHASES) {
    // From here on the data can be ours, and large maps need not be kept.
    if (phase === 'alone') session.references.forget();
    const due = tasks.filter(({ check }) => (check.phase ?? 'read') === phase);
    await runPhase(phase, due, options, perform);
  }
  const own = tasks.filter(({ name }) => isChosenResource(name, options));
  return new Set(own.flatMap(({ check }) => [check.rule, ...(check.also ?? [])]));
}
