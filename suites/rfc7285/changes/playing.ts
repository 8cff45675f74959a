import { accessOf, type Context, type Follower, NEEDS_CHANGE, Untested } from '../../../harness/index.ts';
import type { MapState } from '../../../schemas/state.ts';
import { changerOf } from './changer.ts';
import type { DrivenMap } from './driven-map.ts';
import { applyEdit, type Edit, wordsFor } from './edits.ts';

/** Judges what a change has caused. It gives false if there is no point in going on. */
type Judge = () => Promise<boolean>;

const LEAST_PULLS = 6;
const FIRST_WAIT_MS = 20;
const LEAST_ROUND_MS = 50;

function kindsOf(edit: Edit, before: MapState, after: MapState): string[] {
  const differs = (part: keyof MapState): boolean => JSON.stringify(before[part]) !== JSON.stringify(after[part]);
  const scope = differs('network-map') ? [differs('costs') ? 'both maps' : 'the network map alone'] : [];
  return [before === after ? 'change nothing' : edit.kind, ...scope, ...(edit.hurried ? ['with no wait'] : [])];
}

/**
 * Drives one edit after another, and judges each once it shows. One that the server cannot hold is left out.
 * Gives how many were. `past` ends with the present state.
 */
export async function playEdits<Role>(
  driven: DrivenMap<Role>,
  past: MapState[],
  edits: Edit[],
  { tally, clock }: Context,
  judge: (index: number) => Promise<boolean>,
): Promise<number> {
  const history = [...past];
  let refused = 0;
  let unjudged = false;
  for (const [index, edit] of edits.entries()) {
    const before = history.at(-1) as MapState;
    const next = applyEdit(history, edit);
    const hurried = edit.hurried === true && index < edits.length - 1;
    for (const feed of driven.follower.feeds) feed.hurried ||= hurried;
    const taken = await driven.send(next, wordsFor(edit));
    if (taken) for (const kind of kindsOf(edit, before, next)) tally.count('changes', kind);
    else refused++;
    history.push(taken ? next : before);
    unjudged ||= taken;
    if (hurried || !unjudged) continue;
    unjudged = false;
    await driven.awaitShown(history.at(-1) as MapState, wordsFor(edit));
    if (!(await judge(index))) break;
  }
  if (refused > 0) clock.warn('The driver refused some of our states, so the changes that needed them were left out.');
  return refused;
}

/** Asks the follower's queries until an answer changes, or `ms` is over. */
async function awaitChange<Role>(follower: Follower<Role>, ms: number, slowestPollMs: number): Promise<boolean> {
  const until = performance.now() + ms;
  for (let pause = 5; ; pause = Math.min(2 * pause, slowestPollMs)) {
    const asking = performance.now();
    await follower.refresh();
    if (follower.changed) return true;
    if (performance.now() >= until) return false;
    await follower.waitForEvent(
      Math.min(Math.max(pause * (0.5 + Math.random()), 3 * (performance.now() - asking)), until - performance.now()),
    );
  }
}

/** Calls the trigger, and judges each change that follows. `share` is this check's part of --fuzz-time. */
export async function pullTrigger<Role>(
  follower: Follower<Role>,
  context: Context,
  share: number,
  judge: Judge,
): Promise<void> {
  const { options, clock, tally, report } = context;
  const changer = changerOf(context);
  const until = performance.now() + (options.fuzzTimeMs ?? 0) * share * 0.75;
  const pulls = LEAST_PULLS + (options.fuzzTimeMs === undefined ? Math.ceil(options.fuzzRuns / 2) : 0);
  let changes = 0;
  let waitMs = FIRST_WAIT_MS;
  let waited = 0;
  while (changes < pulls || performance.now() < until) {
    follower.announce('the trigger is called');
    await changer.pull();
    // It may change what we do not follow, so we call again before the whole wait is over.
    if (await awaitChange(follower, waitMs, 100)) {
      tally.count('changes', 'by the trigger');
      report(`change ${++changes} by the trigger`);
      waited = 0;
      if (!(await judge())) return;
      continue;
    }
    for (const feed of follower.feeds) feed.hurried = true;
    waited += waitMs;
    waitMs = Math.min(2 * waitMs, clock.timeoutMs / 2);
    if (waited < clock.timeoutMs) continue;
    if (changes > 0) return;
    const [cached] = follower.queries.flatMap((query) => query.cachedFor(clock.timeoutMs, context) ?? []);
    throw new Untested(cached ?? `The trigger changed nothing that we follow within ${clock.timeoutText}.`);
  }
}

/** Judges each change that the server makes by itself, for as long as --watch says. */
export async function watch<Role>(follower: Follower<Role>, context: Context, judge: Judge): Promise<void> {
  const { options, clock, tally, report } = context;
  const changer = changerOf(context);
  const until = performance.now() + options.watchMs;
  report(`watching for ${options.watchMs / 1000} s`);
  while (performance.now() < until) {
    const asking = performance.now();
    const changed = await awaitChange(follower, until - performance.now(), 250);
    if (changed) tally.count('changes', 'by the server itself');
    changer.shown ||= changed;
    // Also with no change, since a stream can have sent what no answer shows.
    if (!(await judge())) return;
    // Data that changes with each request must not make us ask without a pause.
    await clock.pause(Math.max(0, asking + LEAST_ROUND_MS - performance.now()));
  }
}

/** What to tell a user about a rule that only a change of data could have shown. */
export function adviceFor(context: Context): string {
  const { options } = context;
  const changer = changerOf(context);
  const access = accessOf(options);
  if (access === 'read-only') return NEEDS_CHANGE.reason;
  if (access === 'driver' && !changer.shown && changer.firstRefusal)
    return `The driver took none of our changes: ${changer.firstRefusal}.`;
  if (access === 'driver') return "None of our changes brought it into play: the server's updates took another form.";
  return `${changer.shown ? 'No change that we saw brought it into play' : 'We saw no change'}: use --driver or --driver-cmd.`;
}
