import type { Context, Followed, Follower, Mismatch, Resource } from '../../../../harness/index.ts';
import { mismatchOf, show } from '../../../../harness/index.ts';

export const NO_INCREMENTAL = 'rfc8895/6.5/no-incremental';

/** By update feed, the resources whose replacements it has been seen to hold back. */
const heldBack = new WeakMap<Resource, Set<Resource>>();

const declines = ({ copy }: Followed<unknown>): boolean => copy.subscription.incremental === false;

/** Looks after copies that declined patches, for which a server can wait until it has more changes to send. */
export class Declined<Role> {
  /** No round waits for these, which would cost a whole timeout each. */
  private readonly unawaited: Followed<Role>[] = [];

  constructor(
    private readonly follower: Follower<Role>,
    private readonly context: Context,
  ) {}

  /** Whether a copy that is behind may just be waiting. If so, it is taken over. */
  excuse(behind: Followed<Role> & { mismatch: Mismatch }): boolean {
    const { copy, feed, eventsBefore } = behind;
    const { options, clock, expect } = this.context;
    // Unless we make one change at a time, a replacement can hold a state that no answer has shown us.
    const inStep = options.driver && !options.trigger && options.watchMs === 0 && !feed.hurried;
    if (!declines(behind) || eventsBefore === 0 || (inStep && copy.events > eventsBefore)) return false;
    if (this.follower.waitMs < clock.timeoutMs) return true;
    heldBack.set(feed.service, (heldBack.get(feed.service) ?? new Set<Resource>()).add(copy.resource));
    this.unawaited.push(behind);
    expect
      .about(feed.service.id)
      .rule(NO_INCREMENTAL)
      .untested(
        `With patches declined, a change to ${show(copy.resource.id)} did not come within ${clock.timeoutText}. ` +
          'The server may be waiting for more changes.',
      );
    return true;
  }

  /** Call it after each round. A copy that was late passes once it is seen to have caught up. */
  review(): void {
    const { follower, context } = this;
    const waits = (followed: Followed<Role>): boolean => declines(followed) && heldBack.has(followed.feed.service);
    for (const { copy, feed, query, eventsBefore } of this.unawaited) {
      const resent = heldBack.get(feed.service)?.has(copy.resource) && copy.events > eventsBefore;
      if (resent && copy.content && query.fresh && !mismatchOf(copy, query.fresh, context))
        context.expect.about(feed.service.id).rule(NO_INCREMENTAL).pass();
    }
    for (const followed of follower.followed.filter(waits))
      this.unawaited.push({ ...followed, eventsBefore: followed.copy.events });
    follower.followed = follower.followed.filter((followed) => !waits(followed));
  }
}
