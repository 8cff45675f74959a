import type { Context, RequirementId, Resource, Subscription } from '../../../../harness/index.ts';
import { Follower, NotExercised, unlessUntested } from '../../../../harness/index.ts';
import { updateStream } from '../../resources/update-stream.ts';
import { openerOf } from '../../streams/opener.ts';
import { controlled } from '../control/steps.ts';
import { withData } from '../shared/first-stream.ts';
import type { Substream } from '../shared/services.ts';
import type { Carrier, CaseClients } from './carrier.ts';
import { CopyJudge, CURRENT, type Role, TIMELY } from './copy-judge.ts';
import { mapsFirst, numbered, Subscribers, usableBy } from './subscribers.ts';

const WORTH_A_CASE: RequirementId[] = [CURRENT, TIMELY, 'rfc8895/5.2/patch-applies', 'rfc7285/6.3/tag-follows-content'];

/** Whatever needs a stream of its own is done before this check takes the room for its streams. */
export async function prerequisites(service: Resource, context: Context): Promise<void> {
  await withData(service, context);
  await unlessUntested(() => controlled(service, context));
  await Promise.all(context.site.all(updateStream).map((other) => unlessUntested(() => withData(other, context))));
}

/** A stream of patches, one of full replacements, and one that joins midway. */
class CaseStreams implements CaseClients<Role> {
  readonly follower: Follower<Role>;
  private readonly copyJudge: CopyJudge;
  private add: Subscription[] = [];

  constructor(
    private readonly service: Resource,
    private readonly context: Context,
    waitMs: number,
  ) {
    this.follower = new Follower<Role>(context, waitMs);
    this.copyJudge = new CopyJudge(this.follower, context, WORTH_A_CASE);
  }

  get failed(): boolean {
    return this.copyJudge.failed;
  }

  async subscribe(substreams: Substream[]): Promise<void> {
    const { follower, service } = this;
    const opener = openerOf(this.context);
    this.add = await follower.answerable(numbered(substreams));
    follower.follow(await opener.open(service, this.add), () => 'plain');
    const declining = this.add.map((each) => ({ ...each, incremental: false }));
    follower.follow(await opener.openIfRoom(service, declining), () => 'full only');
    await this.judge();
  }

  async join(): Promise<void> {
    const add = mapsFirst(await this.follower.answerable(this.add));
    this.follower.follow(await openerOf(this.context).openIfRoom(this.service, add), () => 'plain');
    await this.judge();
  }

  judge(): Promise<boolean> {
    return this.copyJudge.judge();
  }

  async finish(): Promise<void> {
    const { repeated } = this.copyJudge;
    // Every case would meet it again.
    if (repeated && this.context.expect.recorder.observations.failed().length === 0)
      throw new NotExercised(repeated.message);
  }
}

export const streams: Carrier<Role> = {
  usableBy,
  clients: (service, context) => new Subscribers(service, context),
  caseClients: (service, context, waitMs) => new CaseStreams(service, context, waitMs),
  worthACase: WORTH_A_CASE,
  behindRules: [CURRENT, TIMELY],
};
