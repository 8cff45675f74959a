// Moves copies through the graph of one view, and judges each edge on the way.
import type { Blocked, Context, Reply } from '../../../harness/index.ts';
import { Denied, perAttempt, Recorder, refusalOf, show, Untested } from '../../../harness/index.ts';
import { applyItem, FULL, hasReadableContent } from '../messages/items.ts';
import { type Edge, nameOfEdge, needs, type Window } from '../messages/summary.ts';
import { Edges, hasItem } from './edges.ts';
import { viewOpenerOf } from './opener.ts';
import { summaryOf } from './summaries.ts';
import { reuseOfTagsBy, TAG_IDENTIFIES, Versions, ViewCopy } from './versions.ts';
import { RIGHT_SHIFT, type Subject, type Summary, type View, ViewClosed } from './view.ts';

export const CONTINUITY = 'rfc9569/3.2/continuity';
export const FEASIBILITY = 'rfc9569/3.2/feasibility';
export const ABSENT = 'rfc9569/7.2/absent-edges';

/** The longest way from a snapshot to a version that we go. */
const MOST_STEPS = 1000;
const MOST_RESTARTS = 4;

export const stepOutOf = (from: number): Edge => ({ from, to: from + 1 });
export const snapshotOf = (to: number): Edge => ({ from: 0, to });

/** One attempt of a check has one for each view, so that it compares only the versions that it has reached itself. */
export class ViewClient {
  readonly edges: Edges;
  readonly versions: Versions;
  lastItem?: Pick<Reply, 'evidence'>;

  constructor(
    readonly view: View,
    readonly context: Context,
  ) {
    this.edges = new Edges(view, context);
    this.versions = new Versions(view);
  }

  get subject(): Subject {
    return this.view.subject;
  }

  get window(): Window {
    return this.view.window;
  }

  /** The failure that keeps us from trusting a summary, if one does. */
  get falseWindows(): Blocked | undefined {
    return this.context.observations.failureAmong([RIGHT_SHIFT], [this.subject.service.id]);
  }

  summary(): Promise<Summary | undefined> {
    return summaryOf(this.view, this.context);
  }

  /** The item on an edge. It throws if the graph lacks an edge that it cannot do without. */
  async item(
    edge: Edge,
    isRecommended = edge.from === 0 && edge.to === this.view.snapshot,
  ): Promise<Reply | undefined> {
    const needed = needs(this.window, edge);

    const reply = await (needed || isRecommended ? this.edges.needed(edge) : this.edges.optional(edge));
    const rule = edge.from === 0 ? FEASIBILITY : CONTINUITY;
    if (hasItem(reply)) {
      if (needed) this.edges.recorderFor(reply).pass(rule);
      return reply;
    }
    const { service, resource } = this.subject;
    const name = `${nameOfEdge(edge)} of ${show(resource.id)}`;
    const refusal = reply && refusalOf(reply, service.id);
    if (refusal instanceof Denied) throw refusal;
    // After a 404, the summary can be of a view that an open request has made again at the same URI.
    let later = needed ? await this.summary() : undefined;
    if (later && needs(later.window, edge) && reply?.status === 404) {
      const again = await this.edges.needed(edge);
      if (hasItem(again)) throw this.view.markClosed();
      later = await this.summary();
    }
    if (!later || !needs(later.window, edge)) {
      if (reply) this.edges.judgeRefusal(reply, `a request for ${name}`);
      return undefined;
    }
    const got = reply ? `status ${reply.status}` : `no answer within ${this.context.clock.timeoutText}`;
    throw this.edges.recorderFor(reply ?? later).fatal(rule, {
      message: `${name} got ${got}, and the window afterwards ran from ${later.window.start} to ${later.window.end}`,
      expected: 'the update item',
      actual: refusal?.flaw.actual ?? got,
    });
  }

  /** Applies the item of an edge to a copy of the version that the edge leaves. Gives what kind of item it was. */
  apply(copy: ViewCopy, edge: Edge, item: Reply, recorder = this.edges.recorderFor(item)): string {
    if (this.view.closed) throw new ViewClosed(this.subject);
    const type = applyItem(copy, edge, item, this.edges.announced, recorder);
    this.lastItem = { evidence: item.evidence };
    if (edge.to > (this.view.furthestEdge?.to ?? 0)) this.view.furthestEdge = edge;
    if (type === FULL) copy.bytes = item.body.length;
    copy.moveAlong(edge);
    if (hasReadableContent(copy.resource)) this.versions.judge(copy, recorder);
    return type;
  }

  /** False if the edge is not there. */
  async take(copy: ViewCopy, edge: Edge): Promise<boolean> {
    const item = await this.item(edge);
    if (item) this.apply(copy, edge, item);
    return item !== undefined;
  }

  async snapshot(seq: number): Promise<ViewCopy | undefined> {
    const copy = new ViewCopy(this.subject);
    return (await this.take(copy, snapshotOf(seq))) ? copy : undefined;
  }

  /** False if the window moves on before the copy gets there. */
  async stepTo(copy: ViewCopy, seq: number): Promise<boolean> {
    if (seq - copy.seq > MOST_STEPS)
      throw new Untested(`A version of ${copy.resource.id} lies more than ${MOST_STEPS} steps after its snapshot.`);
    while (copy.seq < seq) if (!(await this.take(copy, stepOutOf(copy.seq)))) return false;
    return true;
  }

  /** A copy of a version, from the nearest snapshot that we know of. Undefined if the window has passed it. */
  async reach(seq: number): Promise<ViewCopy | undefined> {
    const { start } = this.window;
    const snapshots = [seq, this.view.snapshot, start].filter((each) => each >= start && each <= seq);
    for (const from of new Set(snapshots)) {
      const copy = await this.snapshot(from);
      if (copy) return (await this.stepTo(copy, seq)) ? copy : undefined;
    }
    return undefined;
  }

  /** A copy of the last version that a summary has shown. */
  async latest(): Promise<ViewCopy> {
    for (let tries = 0; tries < MOST_RESTARTS; tries++) {
      const { end } = this.window;
      const copy = this.versions.copyOf(end) ?? (await this.reach(end));
      if (copy) return copy;
      if (await this.summary()) continue;
      // We cannot learn where its window is, so another view takes its place.
      throw this.view.markClosed();
    }
    throw new Untested(`The window of ${this.subject.resource.id} moves faster than we can follow.`);
  }

  /** Judges that an edge to this version was served, by a summary that was asked for afterwards. */
  judgeReached(edge: Edge, item: Pick<Reply, 'evidence'>, { window }: Summary): void {
    if (edge.to <= window.end) return;
    throw this.edges.recorderFor(item).fatal(ABSENT, {
      message: `${nameOfEdge(edge)} was served, and a later summary has an "end-seq" of ${window.end}`,
      expected: 'no answer until that version exists, or a 4xx status',
      actual: 'an update item',
    });
  }
}

function reportReusedTags({ versions, subject, context }: ViewClient): void {
  const cause = reuseOfTagsBy(subject.resource, context);
  const recorder = new Recorder(context.inbound, subject.service.id);
  for (const flaw of versions.reusedTags) {
    if (cause) recorder.about(subject.resource.id).contradict(TAG_IDENTIFIES, cause.rule);
    else recorder.fail(TAG_IDENTIFIES, flaw);
  }
}

const clientsOf = perAttempt(() => {
  const byView = new Map<View, ViewClient>();
  return { byView, closeAll: async () => byView.forEach(reportReusedTags) };
});

export function clientOf(view: View, context: Context): ViewClient {
  const { byView } = clientsOf(context);
  const client = byView.get(view) ?? new ViewClient(view, context);
  byView.set(view, client);
  return client;
}

/** The usual view of a subject, with a fresh window. One that the server has closed is opened again. */
export async function viewOf(subject: Subject, context: Context): Promise<ViewClient> {
  for (let tries = 1; ; tries++) {
    const client = clientOf(await viewOpenerOf(context).usualView(subject), context);
    try {
      await client.edges.locate();
      await client.summary();
      return client;
    } catch (error) {
      if (!(error instanceof ViewClosed)) throw error;
      if (tries === MOST_RESTARTS) throw viewOpenerOf(context).giveUpOn(subject);
    }
  }
}
