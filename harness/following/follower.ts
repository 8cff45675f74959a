import type { Context } from '../checks/context.ts';
import type { JsonObject } from '../json/values.ts';
import type { Resource } from '../resources/resource.ts';
import { ShortWait } from '../runtime/short-wait.ts';
import type { Copy, Subscription } from './copy.ts';
import { CopyComparison, type Followed, ownTagMismatch } from './copy-comparison.ts';
import type { Feed } from './feed.ts';
import type { Mismatch } from './mismatch.ts';
import { Query } from './query.ts';

export type Behind<Role> = Followed<Role> & {
  mismatch: Mismatch;
  /** Set if the wait was cut short, to how long it was. */
  cutShortMs?: number;
};

/** Whether these copies, were they to stay behind, would show only what is known. */
export type IsKnown<Role> = (behind: Behind<Role>[]) => boolean;

export interface Round<Role> {
  /** The copies that equal a fresh answer. */
  current: Followed<Role>[];
  /** Those that still did not when the wait was over. One that is wrong only in a tag or in its format is still followed. */
  behind: Behind<Role>[];
  /** Those that could not be compared. */
  undecided: (Followed<Role> & { reason: string })[];
}

/** The data of a copy with one of these mismatches can still be compared. */
const BESIDE_THE_DATA: Mismatch['kind'][] = ['format', 'own tag', 'dependent tag'];

const FIRST_POLL_MS = 10;
const SLOWEST_POLL_MS = 200;

/** Holds the copies of some feeds against fresh answers, round after round. */
export class Follower<Role = string> {
  readonly queries: Query[] = [];
  readonly feeds: Feed[] = [];
  /** Signs of a change that the comparison of answers leaves aside. */
  readonly otherSigns: (() => boolean)[] = [];
  followed: Followed<Role>[] = [];
  /** Mismatches of these kinds have had their finding, and would only cost another wait. */
  private readonly reported = new Set<Mismatch['kind']>();
  /** Copies that something other than their updates keeps from being compared. */
  private readonly unfollowed = new Set<Copy>();

  constructor(
    private readonly context: Context,
    readonly waitMs = context.clock.timeoutMs,
  ) {}

  /** Whether the data has changed since the last round. */
  get changed(): boolean {
    return this.queries.some(({ changed }) => changed) || this.otherSigns.some((shows) => shows());
  }

  query(resource: Resource, input?: JsonObject): Query {
    const known = this.queries.find(
      (each) => each.resource === resource && JSON.stringify(each.input) === JSON.stringify(input),
    );
    if (known) return known;
    const query = new Query(resource, input);
    this.queries.push(query);
    return query;
  }

  follow(feed: Feed | undefined, roleOf: (copy: Copy) => Role | undefined): void {
    if (!feed) return;
    if (!this.feeds.includes(feed)) this.feeds.push(feed);
    for (const copy of feed.active) {
      const role = roleOf(copy);
      if (role === undefined) continue;
      this.followed.push({
        feed,
        copy,
        role,
        query: this.query(copy.resource, copy.subscription.input),
        eventsBefore: 0,
      });
    }
  }

  /** Those of the subscriptions whose resource answers their input itself. Another refusal would not be the feed's fault. */
  async answerable(add: Subscription[]): Promise<Subscription[]> {
    const queries = add.map(({ resource, input }) => this.query(resource, input));
    await this.refresh(queries.filter(({ fresh }) => !fresh));
    const served = add.filter((_, at) => !queries[at]?.lost);
    if (served.length === 0) throw queries[0]?.lost;
    return served;
  }

  /** Puts a change of ours on the timeline of every feed. */
  announce(text: string): void {
    for (const { timeline } of this.feeds) timeline.add({ kind: 'change', text });
  }

  async refresh(queries = this.queries): Promise<void> {
    await Promise.all([...new Set(queries)].filter(({ lost }) => !lost).map((query) => query.refresh(this.context)));
  }

  /** Returns at the next event on any feed, or after `ms`. */
  async waitForEvent(ms: number): Promise<void> {
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        cancel();
        for (const { listeners } of this.feeds) listeners.delete(wake);
        resolve();
      };
      const cancel = this.context.clock.after(ms, wake);
      for (const { listeners } of this.feeds) listeners.add(wake);
    });
    this.assertSound();
  }

  /** Waits until each copy equals a fresh answer. The queries should have been sent since the last change. */
  async converge(isKnown?: IsKnown<Role>): Promise<Round<Role>> {
    const round: Round<Role> = { current: [], behind: [], undecided: [] };
    const { clock } = this.context;
    const start = performance.now();
    await this.refresh(this.queries.filter(({ fresh }) => !fresh));
    this.assertSound();
    await this.compareAll(this.followed, round, isKnown);
    await this.compareAll(this.takeUnpaired(round), round, isKnown);
    // One that is unpaired again has met yet another change, so the next round judges it.
    this.takeUnpaired(round);
    if (round.behind.length === 0 && this.queries.some(({ previous }) => previous))
      clock.slowestChangeMs = Math.max(clock.slowestChangeMs, performance.now() - start);
    this.dropWrongCopies(round);
    return round;
  }

  /** Makes the present answers the ones that the next change is measured from. */
  startNextRound(): void {
    for (const query of this.queries) query.previous = query.fresh;
    for (const feed of this.feeds) feed.startNextRound();
    for (const followed of this.followed) {
      followed.eventsBefore = followed.copy.events;
      followed.copy.nulled.clear();
    }
  }

  private assertSound(): void {
    this.context.clock.signal.throwIfAborted();
    for (const feed of this.feeds) feed.assertSound();
  }

  /** Waits until each of these copies has its place in the round. */
  private async compareAll(copies: Followed<Role>[], round: Round<Role>, isKnown?: IsKnown<Role>): Promise<void> {
    const { clock } = this.context;
    const all = copies.map((followed) => new CopyComparison(followed, this.context, this.waitMs, this.reported));
    let poll = { at: performance.now() + FIRST_POLL_MS, pauseMs: FIRST_POLL_MS };
    const shortWait = new ShortWait(clock);
    try {
      for (let open = this.fileDecided(all, round); open.length > 0; ) {
        if (isKnown && shortWait.isOver && this.fileKnown(open, round, isKnown, shortWait.ms)) return;
        await this.waitForEvent(Math.max(0, poll.at - performance.now()));
        if (performance.now() >= poll.at) poll = await this.pollFor(open, poll.pauseMs);
        this.assertSound();
        const current = round.current.length;
        open = this.fileDecided(open, round);
        if (round.current.length > current) shortWait.came();
      }
    } finally {
      shortWait.cancel();
      for (const comparison of all) comparison.cancel();
    }
  }

  /** Ends the wait for all of them, unless one could still show something new. */
  private fileKnown(
    open: CopyComparison<Role>[],
    round: Round<Role>,
    isKnown: IsKnown<Role>,
    cutShortMs: number,
  ): boolean {
    const behind = open.flatMap(({ followed, steadyMismatch: mismatch }) =>
      mismatch ? { ...followed, mismatch, cutShortMs } : [],
    );
    if (behind.length < open.length || !isKnown([...round.behind, ...behind])) return false;
    round.behind.push(...behind);
    return true;
  }

  /** Gives those about which it is too early to say. */
  private fileDecided(open: CopyComparison<Role>[], round: Round<Role>): CopyComparison<Role>[] {
    return open.filter((comparison) => {
      const { followed } = comparison;
      const result = comparison.look();
      if (result === 'waiting') return true;
      if (result === 'equal') round.current.push(followed);
      else if ('mismatch' in result) round.behind.push({ ...followed, mismatch: result.mismatch });
      else {
        round.undecided.push({ ...followed, reason: result.reason });
        if (result.lasting) this.unfollowed.add(followed.copy);
      }
      comparison.cancel();
      return false;
    });
  }

  /** Fetches fresh answers, and gives when to do so again. */
  private async pollFor(open: CopyComparison<Role>[], lastPauseMs: number): Promise<{ at: number; pauseMs: number }> {
    const start = performance.now();
    await this.refresh(open.map(({ followed }) => followed.query));
    // Data that moves is asked for more often, so that we see each value that it takes.
    const moving = open.some(({ dataJustMoved }) => dataJustMoved);
    const pauseMs = Math.min(moving ? FIRST_POLL_MS : 2 * lastPauseMs, SLOWEST_POLL_MS, this.waitMs / 4);
    // Large answers are asked for less often, so that we leave the server time for its updates.
    const tookMs = Math.min(performance.now() - start, this.waitMs / 4);
    return { at: performance.now() + Math.max(pauseMs, tookMs), pauseMs };
  }

  /** Takes out of the round each copy that passed on its own, and has a tag that the data beside it does not name. */
  private takeUnpaired(round: Round<Role>): Followed<Role>[] {
    const unpaired = round.current.filter((followed) => ownTagMismatch(followed, this.reported));
    round.current = round.current.filter((followed) => !unpaired.includes(followed));
    return unpaired;
  }

  private dropWrongCopies({ behind }: Round<Role>): void {
    for (const { mismatch } of behind) if (BESIDE_THE_DATA.includes(mismatch.kind)) this.reported.add(mismatch.kind);
    const wrong = behind.filter(({ mismatch }) => !this.reported.has(mismatch.kind)).map(({ copy }) => copy);
    this.followed = this.followed.filter(
      ({ copy, query }) => !query.lost && !wrong.includes(copy) && !this.unfollowed.has(copy),
    );
  }
}
