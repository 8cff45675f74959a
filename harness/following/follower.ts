import type { Context } from '../checks/context.ts';
import type { JsonObject } from '../json/values.ts';
import type { Content } from '../messages/content.ts';
import type { Resource } from '../site/resource.ts';
import { heldInBuffer } from '../streams/buffering.ts';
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
  /** Those that still did not when the wait was over. Unless their data is right, they are followed no further. */
  behind: (Followed<Role> & { gap: Gap })[];
  /** Those that could not be compared. */
  undecided: (Followed<Role> & { reason: string })[];
}

type Comparison = 'waiting' | 'equal' | { gap: Gap } | { reason: string };

/** The data of a copy with one of these gaps can still be compared. */
const BESIDE_THE_DATA: Gap['kind'][] = ['format', 'own tag', 'dependent tag'];

function damageOf(content: Content | undefined): Error | undefined {
  return content?.damage ?? (content?.form === 'map' ? content.map.damage : undefined);
}

const FIRST_POLL_MS = 10;
const SLOWEST_POLL_MS = 200;
/** How often a copy can catch up in one place and be behind in another before we call the data restless. */
const MOST_DISPUTES = 40;

/** Holds the copies of some streams against fresh answers, round after round. */
export class Follower<Role = string> {
  readonly questions: Question[] = [];
  readonly streams: UpdateStream[] = [];
  followed: Followed<Role>[] = [];
  readonly waitMs: number;
  private readonly context: Context;
  /** Gaps of these kinds have had their finding, and would only cost another wait. */
  private readonly reported = new Set<Gap['kind']>();
  /** Copies that something other than their updates keeps from being compared. */
  private readonly unfollowed = new Set<Copy>();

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
    let pause = FIRST_POLL_MS;
    let pollAt = start + pause;
    let reopenings = 0;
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
          const unpaired = round.current.filter((followed) => this.ownTagGap(followed));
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
    for (const { gap } of round.behind) if (BESIDE_THE_DATA.includes(gap.kind)) this.reported.add(gap.kind);
    const wrong = round.behind.filter(({ gap }) => !this.reported.has(gap.kind)).map(({ copy }) => copy);
    this.followed = this.followed.filter(
      ({ copy, question }) => !question.lost && !wrong.includes(copy) && !this.unfollowed.has(copy),
    );
    return round;
  }

  /** Makes the present answers the ones that the next change is measured from. */
  markQuiet(): void {
    for (const question of this.questions) question.quiet = question.fresh;
    for (const stream of this.streams) {
      stream.pidOrder.forget();
      stream.strayData = undefined;
    }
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
    const outcome = this.compare(followed, standing);
    if (outcome === 'waiting') return false;
    if (outcome === 'equal') round.current.push(followed);
    else if ('gap' in outcome) round.behind.push({ ...followed, gap: outcome.gap });
    else round.undecided.push({ ...followed, reason: outcome.reason });
    return true;
  }

  private compare(followed: Followed<Role>, standing: Standing): Comparison {
    const { copy, question, stream } = followed;
    const restless = { reason: `The data of ${question.resource.id} kept changing while we compared it.` };
    if (!question.fresh) return question.lost ? { reason: question.lost.message } : restless;
    const seen = `${copy.events} ${question.asked}`;
    if (seen !== standing.seen) {
      standing.seen = seen;
      const gap = gapOf(copy, question.fresh, this.context, this.reported) ?? this.ownTagGap(followed);
      if (copy.broken && !copy.unreadable) return { reason: copy.broken.message };
      if (!gap) return 'equal';
      if (!standing.dispute?.observe(gap, copy.content, question.fresh, question.asked)) {
        if (++standing.disputes > MOST_DISPUTES) return restless;
        standing.dispute?.cancel();
        standing.dispute = new Dispute(gap);
        standing.dispute.observe(gap, copy.content, question.fresh, question.asked);
        this.arm(standing.dispute, question, stream);
      }
    }
    const dispute = standing.dispute as Dispute;
    if (dispute.hopeless) return restless;
    // One more answer after the wait shows that the difference outlasted it.
    if (dispute.expiredAt === undefined || question.asked <= dispute.expiredAt) return 'waiting';
    if (!dispute.conclusive) return restless;
    const reason = this.otherCause(followed, dispute.gap);
    if (reason === undefined) return { gap: dispute.gap };
    this.unfollowed.add(copy);
    return { reason };
  }

  private ownTagGap({ copy, stream, question }: Followed<Role>): Gap | undefined {
    if (this.reported.has('own tag')) return undefined;
    return unpairedTag(copy, stream, question.fresh) ?? outlivedTag(copy, question);
  }

  /** What, other than a wrong update, would explain a lasting gap. */
  private otherCause({ copy, stream, question }: Followed<Role>, gap: Gap): string | undefined {
    if (gap.kind === 'unreadable' || gap.kind === 'format') return undefined;
    const held = heldInBuffer(stream, this.context.clock);
    if (held) return held.message;
    // Stray data beside a first replacement that has come is an extra, and no lost update.
    if (stream.strayData && (question.quiet || gap.kind === 'no data')) return stream.strayData.message;
    if (gap.kind === 'no data') return undefined;
    const damage = damageOf(question.fresh);
    if (damage && !damageOf(copy.content)) return damage.message;
    return question.cachedFor(this.waitMs, this.context);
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
