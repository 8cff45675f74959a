import type { Context } from '../checks/context.ts';
import type { JsonObject } from '../json/values.ts';
import type { Resource } from '../site/resource.ts';
import type { Copy, Subscription } from '../streams/copy.ts';
import type { UpdateStream } from '../streams/update-stream.ts';
import { Dispute, type Gap, gapOf, outlivedTag, unpairedTag } from './gap.ts';
import { Question } from './question.ts';

/** A copy, and what it is held against. */
export interface Followed<Role = string> {
  stream: UpdateStream;
  copy: Copy;
  question: Question;
  role: Role;
  /** How many events it had when the streams were last quiet. */
  eventsWhenQuiet: number;
}

export interface Round<Role> {
  /** The copies that equal a fresh answer. */
  current: Followed<Role>[];
  /** Those that still did not when the wait was over. They are followed no further. */
  behind: (Followed<Role> & { gap: Gap })[];
  /** Those that could not be compared. */
  undecided: (Followed<Role> & { reason: string })[];
}

const [FIRST_POLL_MS, SLOWEST_POLL_MS] = [10, 200];
/** How often a copy can catch up in one place and be behind in another before we call the data restless. */
const MOST_DISPUTES = 40;

/** Holds the copies of some streams against fresh answers, round after round. */
export class Follower<Role = string> {
  readonly questions: Question[] = [];
  readonly streams: UpdateStream[] = [];
  followed: Followed<Role>[] = [];
  readonly waitMs: number;
  private readonly context: Context;

  constructor(context: Context, waitMs = context.clock.timeoutMs) {
    this.context = context;
    this.waitMs = waitMs;
  }

  question(resource: Resource, input?: JsonObject): Question {
    const known = this.questions.find(
      (each) => each.resource === resource && JSON.stringify(each.input) === JSON.stringify(input),
    );
    if (known) return known;
    this.questions.push(new Question(resource, input));
    return this.questions.at(-1) as Question;
  }

  follow(stream: UpdateStream | undefined, roleOf: (copy: Copy) => Role | undefined): void {
    if (!stream) return;
    if (!this.streams.includes(stream)) this.streams.push(stream);
    for (const copy of stream.active) {
      const role = roleOf(copy);
      if (role === undefined) continue;
      this.followed.push({
        stream,
        copy,
        role,
        question: this.question(copy.resource, copy.subscription.input),
        eventsWhenQuiet: 0,
      });
    }
  }

  /** Those of the subscriptions whose resource answers their input itself. Another refusal would not be the stream's fault. */
  async answerable(add: Subscription[]): Promise<Subscription[]> {
    const questions = add.map(({ resource, input }) => this.question(resource, input));
    await this.refresh(questions.filter(({ fresh }) => !fresh));
    const served = add.filter((_, at) => !questions[at]?.lost);
    if (served.length === 0) throw questions[0]?.lost;
    return served;
  }

  /** Puts a change of ours on the timeline of every stream. */
  announce(text: string): void {
    for (const { timeline } of this.streams) timeline.add({ kind: 'change', text });
  }

  async refresh(questions = this.questions): Promise<void> {
    await Promise.all(
      [...new Set(questions)].filter(({ lost }) => !lost).map((question) => question.refresh(this.context)),
    );
  }

  /** Returns at the next event on any stream, or after `ms`. */
  async stir(ms: number): Promise<void> {
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        cancel();
        for (const { listeners } of this.streams) listeners.delete(wake);
        resolve();
      };
      const cancel = this.context.clock.after(ms, wake);
      for (const { listeners } of this.streams) listeners.add(wake);
    });
    this.assertSound();
  }

  /** Waits until each copy equals a fresh answer. The questions should have been asked since the last change. */
  async converge(): Promise<Round<Role>> {
    const round: Round<Role> = { current: [], behind: [], undecided: [] };
    const open = new Map(this.followed.map((followed) => [followed, { disputes: 0, seen: '' } as Standing]));
    const start = performance.now();
    let [pause, pollAt, reopenings] = [FIRST_POLL_MS, start + FIRST_POLL_MS, 0];
    await this.refresh(this.questions.filter(({ fresh }) => !fresh));
    try {
      for (;;) {
        this.assertSound();
        for (const [followed, standing] of open) {
          if (!this.decide(followed, standing, round)) continue;
          standing.dispute?.cancel();
          open.delete(followed);
        }
        if (open.size === 0) {
          // A map that passed on its own can still have a tag that the data beside it does not name.
          const unpaired = round.current.filter((followed) =>
            unpairedTag(followed.copy, followed.stream, followed.question.fresh),
          );
          round.current = round.current.filter((followed) => !unpaired.includes(followed));
          for (const followed of unpaired) open.set(followed, { disputes: 0, seen: '' });
          if (unpaired.length === 0 || ++reopenings > 1) break;
        }
        await this.stir(Math.max(0, pollAt - performance.now()));
        if (performance.now() < pollAt) continue;
        const asking = performance.now();
        await this.refresh([...open.keys()].map(({ question }) => question));
        // Data that moves is asked for more often, so that we see each value that it takes.
        const moving = [...open.values()].some(({ dispute }) => dispute?.justMoved);
        pause = Math.min(moving ? FIRST_POLL_MS : 2 * pause, SLOWEST_POLL_MS, this.waitMs / 4);
        // Large answers are asked for less often, so that we leave the server time for its streams.
        pollAt = performance.now() + Math.max(pause, Math.min(performance.now() - asking, this.waitMs / 4));
      }
    } finally {
      for (const { dispute } of open.values()) dispute?.cancel();
    }
    const { changer } = this.context;
    if (round.behind.length === 0 && this.questions.some(({ quiet }) => quiet))
      changer.slowestMs = Math.max(changer.slowestMs, performance.now() - start);
    this.followed = this.followed.filter(
      ({ copy, question }) => !question.lost && !round.behind.some((each) => each.copy === copy),
    );
    return round;
  }

  /** Makes the present answers the ones that the next change is measured from. */
  markQuiet(): void {
    for (const question of this.questions) question.quiet = question.fresh;
    for (const { pidOrder } of this.streams) pidOrder.forget();
    for (const followed of this.followed) {
      followed.eventsWhenQuiet = followed.copy.events;
      followed.copy.nulled.clear();
    }
  }

  private assertSound(): void {
    this.context.clock.signal.throwIfAborted();
    for (const stream of this.streams) stream.assertSound();
  }

  /** Files the copy under one heading of the round, or gives false while it is too early to say. */
  private decide(followed: Followed<Role>, standing: Standing, round: Round<Role>): boolean {
    const { copy, question, stream } = followed;
    const undecided = (reason: string): boolean => round.undecided.push({ ...followed, reason }) > 0;
    const restless = `The data of ${question.resource.id} kept changing while we compared it.`;
    if (!question.fresh) return undecided(question.lost?.message ?? restless);
    const seen = `${copy.events} ${question.asked}`;
    if (seen !== standing.seen) {
      standing.seen = seen;
      const gap =
        gapOf(copy, question.fresh, this.context) ??
        unpairedTag(copy, stream, question.fresh) ??
        outlivedTag(copy, question);
      const damage =
        copy.broken ?? copy.content?.damage ?? (copy.content?.form === 'map' ? copy.content.map.damage : undefined);
      if (damage) return undecided(damage.message);
      if (!gap) return round.current.push(followed) > 0;
      if (!standing.dispute?.observe(gap, copy.content, question.fresh, question.asked)) {
        if (++standing.disputes > MOST_DISPUTES) return undecided(restless);
        standing.dispute?.cancel();
        standing.dispute = new Dispute(gap);
        standing.dispute.observe(gap, copy.content, question.fresh, question.asked);
        this.arm(standing.dispute, question, stream);
      }
    }
    const dispute = standing.dispute as Dispute;
    if (dispute.hopeless) return undecided(restless);
    // One more answer after the wait shows that the difference outlasted it.
    if (dispute.expiredAt === undefined || question.asked <= dispute.expiredAt) return false;
    return dispute.conclusive ? round.behind.push({ ...followed, gap: dispute.gap }) > 0 : undecided(restless);
  }

  private arm(dispute: Dispute, question: Question, stream: UpdateStream): void {
    const since = performance.now();
    dispute.cancel = this.context.clock.deadline(() => {
      if (stream.heldBackAt >= since && !this.context.clock.signal.aborted) this.arm(dispute, question, stream);
      else dispute.expiredAt = question.asked;
    }, this.waitMs);
  }
}

interface Standing {
  dispute?: Dispute;
  disputes: number;
  /** The event and the answer that were last compared. */
  seen: string;
}
