import type { Context } from '../../../harness/checks/context.ts';
import type { Followed, Follower } from '../../../harness/following/follower.ts';
import { type Gap, gapOf } from '../../../harness/following/gap.ts';
import { show } from '../../../harness/json/values.ts';
import type { Resource } from '../../../harness/site/resource.ts';

export const NO_INCREMENTAL = 'rfc8895/6.5/no-incremental';

/** By update stream, the resources whose replacements it has been seen to hold back. */
const heldBack = new WeakMap<Resource, Set<Resource>>();

const declines = ({ copy }: Followed<unknown>): boolean => copy.subscription.incremental === false;

/** Looks after copies that declined patches, for which a server can wait until it has more changes to send. */
export class Declined<Role> {
  private readonly follower: Follower<Role>;
  private readonly context: Context;
  /** No round waits for these, which would cost a whole timeout each. */
  private readonly unawaited: Followed<Role>[] = [];

  constructor(follower: Follower<Role>, context: Context) {
    this.follower = follower;
    this.context = context;
  }

  /** Whether a copy that is behind may just be waiting. If so, it is taken over. */
  excuse(behind: Followed<Role> & { gap: Gap }): boolean {
    const { copy, stream, eventsWhenQuiet } = behind;
    const { options, clock, expect } = this.context;
    // Unless we make one change at a time, a replacement can hold a state that no answer has shown us.
    const inStep = options.driver && !options.trigger && options.watchMs === 0 && !stream.hurried;
    if (!declines(behind) || eventsWhenQuiet === 0 || (inStep && copy.events > eventsWhenQuiet)) return false;
    if (this.follower.waitMs < clock.timeoutMs) return true;
    heldBack.set(stream.service, (heldBack.get(stream.service) ?? new Set<Resource>()).add(copy.resource));
    this.unawaited.push(behind);
    expect
      .about(stream.service.id)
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
    const waits = (followed: Followed<Role>): boolean => declines(followed) && heldBack.has(followed.stream.service);
    for (const { copy, stream, question, eventsWhenQuiet } of this.unawaited) {
      const resent = heldBack.get(stream.service)?.has(copy.resource) && copy.events > eventsWhenQuiet;
      if (resent && copy.content && question.fresh && !gapOf(copy, question.fresh, context))
        context.expect.about(stream.service.id).rule(NO_INCREMENTAL).pass();
    }
    for (const followed of follower.followed.filter(waits))
      this.unawaited.push({ ...followed, eventsWhenQuiet: followed.copy.events });
    follower.followed = follower.followed.filter((followed) => !waits(followed));
  }
}
