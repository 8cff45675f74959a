// Judges the edge that a summary recommends.
import type { Context, Flaw, RequirementId } from '../../../../harness/index.ts';
import { Refused, show, Untested, unlessUntested } from '../../../../harness/index.ts';
import { covers, type Edge, nameOfEdge } from '../../messages/summary.ts';
import { type Opened, viewOpenerOf } from '../../views/opener.ts';
import { nextEdge } from '../../views/summaries.ts';
import type { Summary } from '../../views/view.ts';
import { clientOf, snapshotOf, type ViewClient } from '../../views/view-client.ts';

export const LATEST_SNAPSHOT = 'rfc9569/6.2/latest-snapshot';
const OPEN_FOR_TAG = 'rfc9569/6.2/edge-for-tag';
const NOT_TO_ITSELF = 'rfc9569/6.2/no-edge-to-itself';
const NEXT_FOR_TAG = 'rfc9569/7.4.2/edge-for-tag';
export const NEXT_WITHOUT_TAG = 'rfc9569/7.4.2/snapshot-without-tag';
const NEXT_FOR_UNKNOWN = 'rfc9569/7.4.2/unknown-tag';
const ISSUED = 'rfc9569/6.1/issued-tag';
const INVENTED = 'rfc9569/6.1/invented-tag';

export const OPEN_RULES: RequirementId[] = [LATEST_SNAPSHOT, OPEN_FOR_TAG, NOT_TO_ITSELF, ISSUED, INVENTED];
export const NEXT_RULES: RequirementId[] = [
  NEXT_WITHOUT_TAG,
  NEXT_FOR_TAG,
  NEXT_FOR_UNKNOWN,
  NOT_TO_ITSELF,
  ISSUED,
  INVENTED,
];

/** We look for a later snapshot among so many of the last versions. */
const MOST_LATER = 4;
const EDGE_PATH = '/tips-view-summary/updates-graph-summary/start-edge-rec';

/** What we ask with. */
interface Tag {
  /** As in "for no tag". */
  words: string;
  tag?: string;
  issued?: boolean;
}

/** One of the two requests that give a recommendation. */
interface Asking {
  ask(client: ViewClient, tag?: string): Promise<Opened>;
  ruleFor(tag: Tag, isInWindow: boolean): RequirementId;
  /** A snapshot that it recommends has to be the latest. */
  wantsLatest: boolean;
}

export const byOpenRequest: Asking = {
  ask: ({ subject, context }, tag) => viewOpenerOf(context).open(subject, tag),
  ruleFor: (_, isInWindow) => (isInWindow ? OPEN_FOR_TAG : LATEST_SNAPSHOT),
  wantsLatest: true,
};

export const byNextEdge: Asking = {
  ask: async ({ view, context }, tag) => ({ view, summary: await nextEdge(view, context, tag) }),
  ruleFor({ tag }, isInWindow) {
    if (tag === undefined) return NEXT_WITHOUT_TAG;
    return isInWindow ? NEXT_FOR_TAG : NEXT_FOR_UNKNOWN;
  },
  wantsLatest: false,
};

/** One recommendation, for one tag. */
class Recommendation {
  constructor(
    private readonly client: ViewClient,
    private readonly summary: Summary,
    private readonly asking: Asking,
    private readonly tag: Tag,
  ) {}

  async judge(): Promise<void> {
    const { client, summary, tag } = this;
    const objections: (string | undefined)[] = [];
    for (const edge of summary.edges) objections.push(await this.objectionTo(edge));
    if (objections.length === 0) return;
    const { start, end } = summary.window;
    // Its own view can be a new one, of which we know no version yet.
    if (tag.issued) await unlessUntested(() => this.tagAt(end));
    this.judgeNotToItself();
    const isInWindow = client.versions.all.some((each) => each.seq >= start && tag.issued && each.tag === tag.tag);
    const expect = client.context.expect.of(summary, this.asking.ruleFor(tag, isInWindow));
    expect.that(objections.includes(undefined), (): Flaw => {
      const edge = summary.edges.at(-1);
      const actual = edge ? nameOfEdge(edge) : 'no edge';
      const snapshot = this.asking.wantsLatest ? 'the latest snapshot' : 'a snapshot';
      return {
        message: `for ${tag.words}, a view of the versions ${start} to ${end} recommends ${actual}, ${objections.at(-1)}`,
        expected: snapshot + (isInWindow ? ', or an edge out of the version with that tag' : ''),
        actual,
        path: EDGE_PATH,
      };
    });
  }

  /** What is wrong with the edge, if anything is. */
  private async objectionTo(edge: Edge | undefined): Promise<string | undefined> {
    const { window } = this.summary;
    if (!edge) return (await this.hasOurTag(window.end)) ? undefined : 'and so leaves the client where it is';
    // The future step, or an edge from the last version to itself.
    const isAtEnd = edge.from === window.end && edge.to - edge.from <= 1 && edge.to >= edge.from;
    if (!isAtEnd && !covers(window, edge)) return 'which does not lie in that window';
    if (edge.from > 0 && !(await this.hasOurTag(edge.from)))
      return 'which leaves a version that the client does not hold';
    // With two readings, we cannot know which edge was meant.
    if (isAtEnd || this.summary.edges.length > 1) return undefined;
    if (!(await this.client.item(edge, true)))
      return (await this.isRecommendedAgain(edge)) ? 'which is not served' : undefined;
    const later = edge.from === 0 && this.asking.wantsLatest ? await this.laterSnapshot(edge) : undefined;
    return later && (await this.isRecommendedAgain(edge)) ? `although ${nameOfEdge(later)} is served` : undefined;
  }

  /** Only the current tag can tempt a server to recommend an edge from the last version to itself. */
  private judgeNotToItself(): void {
    const { client, summary, tag } = this;
    const { end } = summary.window;
    if (!tag.issued || client.versions.at(end)?.tag !== tag.tag) return;
    client.context.expect
      .of(summary, NOT_TO_ITSELF)
      .that(!summary.edges.every((edge) => edge?.from === end && edge.to === end), {
        message: `for the current tag, the recommended edge leads from version ${end} to itself`,
        expected: `the step ${end}→${end + 1}, or a snapshot`,
        path: EDGE_PATH,
      });
  }

  private async tagAt(seq: number): Promise<string | undefined> {
    const { client } = this;
    if (!client.versions.at(seq) && !(await client.reach(seq)))
      throw new Untested(`The window of ${client.subject.resource.id} moved before we could judge a recommendation.`);
    return client.versions.at(seq)?.tag;
  }

  private async hasOurTag(seq: number): Promise<boolean> {
    return this.tag.tag !== undefined && (await this.tagAt(seq)) === this.tag.tag;
  }

  private async laterSnapshot({ to }: Edge): Promise<Edge | undefined> {
    const { end } = this.summary.window;
    for (let seq = end; seq > Math.max(to, end - MOST_LATER); seq--)
      if (await this.client.item(snapshotOf(seq))) return snapshotOf(seq);
    return undefined;
  }

  /** Optional edges can come and go, so one recommendation proves nothing. */
  private async isRecommendedAgain({ from, to }: Edge): Promise<boolean> {
    const { view, summary } = await this.asking.ask(this.client, this.tag.tag);
    if (view !== this.client.view) throw new Untested('A second open request gave another view, so a doubt remains.');
    return summary.edges.every((edge) => edge?.from === from && edge.to === to);
  }
}

/** No tag, an invented one, and of those that we have seen the current one, an older one, and one that has left the window. */
function tagsFor({ versions, window, subject, context }: ViewClient): Tag[] {
  const none = { words: 'no tag' };
  const tagged = subject.resource.accepts ? [] : versions.all.filter(({ tag }) => tag !== undefined);
  const current = tagged.at(-1);
  if (!current) return [none];
  const inWindow = tagged.filter(({ seq }) => seq >= window.start);
  const older = inWindow.filter(({ tag }) => tag !== current.tag);
  const dropped = tagged.find((version) => !inWindow.some(({ tag }) => tag === version.tag));
  const invented = context.random.word(12);
  const issued = [...new Set([current, older[older.length >> 1], dropped])].flatMap((version) =>
    version ? { words: `the tag of version ${version.seq}`, tag: version.tag, issued: true } : [],
  );
  return [none, { words: `the invented tag ${show(invented)}`, tag: invented }, ...issued];
}

async function judgeFor(
  tag: Tag,
  client: ViewClient,
  asking: Asking,
  context: Context,
  isRepeat = false,
): Promise<void> {
  const serving = context.expect.rule(tag.issued ? ISSUED : INVENTED);
  try {
    const { view, summary } = await asking.ask(client, tag.tag);
    if (tag.tag !== undefined) serving.of(summary).pass();
    const own = clientOf(view, context);
    await own.edges.locate();
    await new Recommendation(own, summary, asking, tag).judge();
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    // This throws if the view has been closed.
    await client.summary();
    // An open request may also have made it again at the same URI.
    if (!isRepeat) return judgeFor(tag, client, asking, context, true);
    if (tag.tag !== undefined) serving.fail({ ...error.flaw, message: `with ${tag.words}, ${error.message}` });
  }
}

/** Asks for a recommendation with each sort of tag among the versions that the client has reached. */
export async function judgeRecommendations(client: ViewClient, asking: Asking): Promise<void> {
  const { context } = client;
  for (const tag of tagsFor(client)) {
    try {
      await judgeFor(tag, client, asking, context);
    } catch (error) {
      context.clock.signal.throwIfAborted();
      if (!(error instanceof Untested)) throw error;
      context.expect.rule(asking.ruleFor(tag, tag.issued === true)).untested(error.message);
    }
  }
}
