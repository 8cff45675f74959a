// TIPS as a carrier for the changes of RFC 8895's checks.
import type { Context, Follower, RequirementId, Resource } from '../../../../harness/index.ts';
import { NotExercised, Untested, unlessUntested } from '../../../../harness/index.ts';
import type { Carrier, CaseClients, Substream } from '../../../rfc8895/index.ts';
import { APPLIES } from '../../messages/items.ts';
import { PATHS } from '../../views/versions.ts';
import { ViewClosed } from '../../views/view.ts';
import { type ViewClient, viewOf } from '../../views/view-client.ts';
import { askForDroppedStep } from '../shared/absent-edges.ts';
import { CopyJudge, CURRENT, DEPENDENT_TAGS } from '../shared/copy-judge.ts';
import { byNextEdge, byOpenRequest, judgeRecommendations } from '../shared/recommendations.ts';
import { followableBy } from '../shared/subjects.ts';
import { survey } from '../shared/survey.ts';

const WORTH_A_CASE: RequirementId[] = [CURRENT, PATHS, APPLIES, DEPENDENT_TAGS];

/** Each input is a view that stays open. */
const MOST_INPUTS_OF_A_RESOURCE = 4;
const MOST_GENERATED_INPUTS = 8;

/** The first and the last are the plainest and the richest ways to ask. */
function fewOfEach(substreams: Substream[], most: number): Substream[] {
  return substreams.filter((each) => {
    const own = substreams.filter(({ resource }) => resource === each.resource);
    const at = own.indexOf(each);
    return at < most / 2 || at >= own.length - most / 2;
  });
}

/** A copy of each view, which polls for each next step. */
class PolledViews implements CaseClients<string> {
  protected readonly copyJudge: CopyJudge;
  protected clients: ViewClient[] = [];

  constructor(
    private readonly service: Resource,
    protected readonly context: Context,
    waitMs?: number,
    unproven?: RequirementId[],
  ) {
    this.copyJudge = context.own(() => new CopyJudge(service, context, waitMs, unproven));
  }

  get follower(): Follower {
    return this.copyJudge.follower;
  }

  get failed(): boolean {
    return this.copyJudge.failed;
  }

  async subscribe(substreams: Substream[]): Promise<void> {
    const { service, context } = this;
    const wanted = fewOfEach(substreams, MOST_INPUTS_OF_A_RESOURCE).map((each) => ({ ...each, id: '' }));
    const outcomes = await Promise.allSettled(
      (await this.follower.answerable(wanted)).map(async ({ resource, input }) => {
        const client = await viewOf({ service, resource, input }, context);
        return { client, copy: await client.latest() };
      }),
    );
    const errors = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason] : []));
    const fatal = errors.find((error) => !(error instanceof Untested));
    if (fatal || errors.length === outcomes.length) throw fatal ?? errors[0];
    for (const { message } of errors.filter((error) => !(error instanceof NotExercised)))
      context.expect.untested(message);
    for (const outcome of outcomes) {
      if (outcome.status === 'rejected') continue;
      this.clients.push(outcome.value.client);
      this.copyJudge.follow(outcome.value.client, outcome.value.copy).start();
    }
    await this.judge();
  }

  /** A second copy of the first view starts from a snapshot, and then polls beside the first. */
  async join(): Promise<void> {
    const [feed] = this.copyJudge.feeds;
    const copy = feed && !feed.copy.broken && (await unlessUntested(() => feed.client.snapshot(feed.copy.seq)));
    const second = copy || feed?.client.versions.copyOf(feed.copy.seq);
    if (feed && second) this.copyJudge.follow(feed.client, second).start();
  }

  judge(): Promise<void> {
    return this.copyJudge.judge();
  }

  async finish(): Promise<void> {
    await this.copyJudge.closeAll();
  }
}

/** For fixed changes, after which the graphs are worth another look. */
class SurveyedViews extends PolledViews {
  override async subscribe(substreams: Substream[]): Promise<void> {
    await super.subscribe(substreams);
    await this.join();
  }

  override async finish(): Promise<void> {
    await super.finish();
    const { feeds } = this.copyJudge;
    const sound = this.clients.filter(
      (client) => !feeds.some((feed) => feed.client === client && this.copyJudge.hasFailed(feed)),
    );
    const maps = sound.filter(({ subject }) => !subject.input);
    const surveyed = [...maps.slice(0, 2), ...sound.filter(({ subject }) => subject.input).slice(0, 1)];
    await Promise.all(sound.map((client) => this.unlessClosed(() => this.lookBack(client, surveyed.includes(client)))));
    const tagged = maps.find(({ versions }) => versions.all.some(({ tag }) => tag !== undefined)) ?? surveyed[0];
    if (!tagged) return;
    if (!tagged.edges.quirks.noNextEdge) await this.unlessClosed(() => judgeRecommendations(tagged, byNextEdge));
    await this.unlessClosed(() => judgeRecommendations(tagged, byOpenRequest));
  }

  private async lookBack(client: ViewClient, isSurveyed: boolean): Promise<void> {
    const summary = await client.summary();
    if (!summary) return;
    for (const feed of this.copyJudge.feeds) if (feed.client === client) feed.judgeReached(summary);
    if (!isSurveyed) return;
    await survey(client);
    await askForDroppedStep(client);
  }

  /** The changes have been judged, so a view that is closed now is no reason to make them again. */
  private async unlessClosed(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof ViewClosed || error instanceof Untested)) throw error;
    }
  }
}

/** The TIPS resources share half of the cases, since snapshots let the fixed changes show more than they do on a stream. */
export function shareOfRuns({ site, kind }: Resource): number {
  return 0.5 / site.all(kind).length;
}

export const polledViews: Carrier<string> = {
  usableBy: followableBy,
  clients: (service, context) => new SurveyedViews(service, context),
  caseClients: (service, context, waitMs) => new PolledViews(service, context, waitMs, WORTH_A_CASE),
  worthACase: WORTH_A_CASE,
  behindRules: [CURRENT, PATHS, DEPENDENT_TAGS],
  shareOfRuns,
  fewOf: (substreams) => fewOfEach(substreams, 2).slice(0, MOST_GENERATED_INPUTS),
};
