// Holds the copies of some views against fresh answers, and draws the verdicts.
import type { Behind, Context, Followed, Query, RequirementId, Resource } from '../../../../harness/index.ts';
import { Blocked, Follower, member, mismatchOf, pointer, show } from '../../../../harness/index.ts';
import { changerOf } from '../../../rfc7285/index.ts';
import { mismatchFlaw } from '../../../rfc8895/index.ts';
import { shortWaitMs } from '../../views/edges.ts';
import { LongPolls } from '../../views/long-polls.ts';
import { reuseOfTagsBy, TAG_IDENTIFIES, type ViewCopy } from '../../views/versions.ts';
import type { ViewClient } from '../../views/view-client.ts';

export const LATEST = 'rfc9569/3.1/latest-version';
export const CURRENT = 'rfc9569/3.1/copy-current';
export const DEPENDENT_TAGS = 'rfc9569/8.2/dependent-tags';
export const NULLS = 'rfc9569/5.2/null-values';

const tagText = (answer: Query['fresh']): string => (answer?.tags instanceof Error ? '' : JSON.stringify(answer?.tags));

function ruleBrokenBy({ mismatch, query }: Behind<string>, { expect, options }: Context): RequirementId {
  if (mismatch.kind === 'dependent tag') return DEPENDENT_TAGS;
  if (mismatch.kind === 'own tag' && !query.resource.accepts) return TAG_IDENTIFIES;
  // With a driver, even the first comparison follows a change of ours.
  if (!query.previous && !(options.driver && expect.id === CURRENT)) return LATEST;
  return mismatch.expected === null ? NULLS : CURRENT;
}

export class CopyJudge {
  readonly follower: Follower;
  readonly feeds: LongPolls[] = [];
  /** The feeds whose copies have fallen behind. */
  private readonly behind = new Set<unknown>();

  /** The rules in `unproven` get the whole wait although they have failed before. */
  constructor(
    private readonly service: Resource,
    private readonly context: Context,
    waitMs?: number,
    private readonly unproven: RequirementId[] = [],
  ) {
    this.follower = new Follower(context, waitMs);
  }

  get failed(): boolean {
    return this.feeds.some((feed) => this.hasFailed(feed));
  }

  hasFailed(feed: LongPolls): boolean {
    return this.behind.has(feed) || feed.copy.broken instanceof Blocked;
  }

  /** The feed does not poll until it is started. */
  follow(client: ViewClient, copy: ViewCopy): LongPolls {
    const feed = new LongPolls(client, copy, this.follower.waitMs);
    this.feeds.push(feed);
    this.follower.follow(feed, () => 'plain');
    return feed;
  }

  /** Waits for the copies, and judges them. The queries have been sent since the last change. */
  async judge(): Promise<void> {
    const { follower, context } = this;
    for (const feed of this.feeds) feed.afterChange();
    const stopInvestigating = this.investigateWhileWaiting();
    const round = await follower.converge((behind) => this.showNothingNew(behind)).finally(stopInvestigating);
    for (const behind of round.behind) await this.blame(behind);
    for (const { reason, query } of round.undecided)
      context.expect.rule(query.previous ? CURRENT : LATEST).notExercised(reason);
    for (const followed of round.current) this.credit(followed);
    changerOf(context).shown ||= follower.queries.some(({ changed }) => changed);
    follower.startNextRound();
  }

  async closeAll(): Promise<void> {
    await Promise.all(this.feeds.map((feed) => feed.stop()));
  }

  /** A snapshot or a summary can show why a copy is behind, long before the wait is over. */
  private investigateWhileWaiting(): () => void {
    const { clock } = this.context;
    const look = (pauseMs: number): void => {
      for (const { feed, copy, query } of this.follower.followed) {
        const mismatch = query.fresh && mismatchOf(copy, query.fresh, this.context);
        // A null that a merge patch cannot carry has a rule of its own.
        if (mismatch && mismatch.expected !== null) void (feed as LongPolls).investigate();
      }
      if (!clock.signal.aborted) cancel = clock.after(pauseMs, () => look(2 * pauseMs));
    };
    const firstMs = Math.min(shortWaitMs(this.service, this.context), this.follower.waitMs) / 2;
    let cancel = clock.after(firstMs, () => look(firstMs));
    return () => cancel();
  }

  private failureOf(rule: RequirementId): Blocked | undefined {
    const { observations, expect } = this.context;
    if (this.unproven.includes(rule)) return undefined;
    const services = [this.service.id];
    return observations.failureAmong([rule], services) ?? expect.recorder.observations.failureAmong([rule], services);
  }

  private showNothingNew(copies: Behind<string>[]): boolean {
    return copies.every((behind) => this.failureOf(ruleBrokenBy(behind, this.context)) ?? this.otherCauseOf(behind));
  }

  /** The failure of another rule that explains why a copy is behind. */
  private otherCauseOf(behind: Behind<string>): Blocked | undefined {
    const rule = ruleBrokenBy(behind, this.context);
    if (rule === TAG_IDENTIFIES) return reuseOfTagsBy(behind.copy.resource, this.context);
    // A view that one check has found wrong is still so when the next one starts.
    const { observations, expect } = this.context;
    if (behind.query.previous || expect.id === LATEST) return undefined;
    return observations.failureAmong([CURRENT, LATEST], [this.service.id]);
  }

  private async blame(behind: Behind<string>): Promise<void> {
    const { clock, expect } = this.context;
    const { waitMs } = this.follower;
    const feed = behind.feed as LongPolls;
    const rule = ruleBrokenBy(behind, this.context);
    if (rule !== DEPENDENT_TAGS) this.behind.add(feed);
    // Where the wait was cut short, the cause has its finding.
    if (behind.cutShortMs !== undefined || this.otherCauseOf(behind)) return;
    if (rule !== NULLS) await feed.investigate();
    feed.assertSound();
    if (feed.copy.broken && !feed.copy.unreadable) return;
    const waited = waitMs === clock.timeoutMs ? clock.timeoutText : `${Math.round(waitMs)} ms`;
    expect.rule(rule).fail(mismatchFlaw(behind, waited));
  }

  private credit({ feed, copy, query, eventsBefore }: Followed): void {
    const expect = this.context.expect.recorder.citing(() => feed.evidenceAt(copy.lastEvent)).rule(CURRENT);
    const { previous, fresh, resource } = query;
    if (!previous) expect.rule(LATEST).pass();
    if (!previous || !fresh || copy.events === eventsBefore) return;
    if (query.changed) expect.pass();
    if (tagText(previous) !== tagText(fresh) && !resource.kind.versionRule) expect.rule(DEPENDENT_TAGS).pass();
    for (const path of fresh.nulls ?? []) {
      if (member(copy.json, ...path) === null) expect.rule(NULLS).pass();
      else if (copy.nulled.has(pointer(path))) {
        const message = `a merge patch to ${show(resource.id)} has null at ${pointer(path)}, which removes a member that should be null`;
        expect.rule(NULLS).fail({ message, expected: 'a JSON Patch or a full replacement', path: pointer(path) });
      }
    }
  }
}
