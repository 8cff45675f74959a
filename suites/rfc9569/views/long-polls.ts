// Keeps one copy up to date by polling for each next step.
import type { Copy, Evidence, Feed, Recorder, Reply, Resource } from '../../../harness/index.ts';
import { headerValues, isOverloadStatus, refusalOf, Timeline, Untested } from '../../../harness/index.ts';
import type { TimelineEntry } from '../../../schemas/result.ts';
import { type Edge, nameOfEdge } from '../messages/summary.ts';
import { hasItem } from './edges.ts';
import { isInterrupted, judgeUnheldPoll } from './unheld-polls.ts';
import { ViewCopy } from './versions.ts';
import type { Summary } from './view.ts';
import { snapshotOf, stepOutOf, type ViewClient } from './view-client.ts';

export const POLL_ANSWERED = 'rfc9569/7.2/poll-answered';

const FIRST_PAUSE_MS = 5;
const LONGEST_PAUSE_MS = 200;
/** After so many steps, or refusals of the usual sort, we ask for a summary. */
const STEPS_UNCHECKED = 32;
const REFUSALS_UNCHECKED = 8;

export class LongPolls implements Feed {
  readonly timeline = new Timeline();
  readonly listeners = new Set<() => void>();
  heldBackAt = 0;
  hurried = false;
  private stopped = false;
  /** What ends the check, such as a closed view. */
  private failure?: unknown;
  private overloaded?: Untested;
  private last?: Reply;
  private refusals = 0;
  /** The version out of which we were polling when the round began. */
  private awaitedFrom?: number;
  private crossChecked = 0;
  /** Ends the poll, or the pause after it. */
  private interrupt = new AbortController();
  private polling = false;
  /** Set while a summary has shown the version for which a poll is held. */
  private cancelOverdue?: () => void;
  private running?: Promise<void>;
  private investigating?: Promise<void>;

  constructor(
    readonly client: ViewClient,
    readonly copy: ViewCopy,
    private readonly waitMs: number,
  ) {}

  get service(): Resource {
    return this.client.subject.service;
  }

  get active(): Copy[] {
    return [this.copy];
  }

  start(): void {
    this.running ??= this.guarded(async () => {
      while (!this.stopped) await this.pollOnce();
    });
  }

  /** Leaves no poll waiting. */
  async stop(): Promise<void> {
    this.end();
    await Promise.all([this.running, this.investigating]);
  }

  /** The data may have changed. Where polls are not held, or not answered, that is the time to ask again. */
  afterChange(): void {
    const neverAnswered = this.client.context.observations.failureAmong([POLL_ANSWERED], [this.service.id]);
    if (this.polling ? neverAnswered : !this.overloaded) this.interrupt.abort();
  }

  /** Looks for why the copy is behind: a step that disagrees with a snapshot, or a poll that should have been answered. */
  investigate(): Promise<void> {
    if (this.stopped) return Promise.resolve();
    this.investigating ??= this.guarded(async () => {
      await this.crossCheck();
      await this.lookForOverduePoll();
    }).finally(() => {
      this.investigating = undefined;
    });
    return this.investigating;
  }

  /** Judges that the view has reached the version that the copy was given. */
  judgeReached(summary: Summary): void {
    if (this.last) this.client.judgeReached(stepOutOf(this.copy.seq - 1), this.last, summary);
  }

  assertSound(): void {
    if (this.failure) throw this.failure;
  }

  startNextRound(): void {
    this.awaitedFrom = this.copy.seq;
  }

  obstacle(): Untested | undefined {
    const { view, edges } = this.client;
    // With no summary, a view that lacks a version looks like a step that is lost.
    return this.overloaded ?? (view.unshared ? edges.quirks.noNextEdge : undefined);
  }

  whatCame(): string {
    return `the copy is at version ${this.copy.seq}`;
  }

  evidenceAt(culprit?: TimelineEntry): Evidence {
    const { exchange } = (this.last ?? this.client.lastItem ?? this.service).evidence;
    return { exchange, timeline: this.timeline.excerpt(culprit) };
  }

  private end(): void {
    this.stopped = true;
    this.cancelOverdue?.();
    this.interrupt.abort();
  }

  /** What keeps this copy from going on leaves the others to be judged. */
  private async guarded(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (error instanceof Untested) this.copy.broken = error;
      else this.failure ??= error;
      this.end();
      this.announce();
    }
  }

  private announce(): void {
    this.copy.events++;
    for (const listener of [...this.listeners]) listener();
  }

  private async pollOnce(): Promise<void> {
    const { client, copy } = this;
    const edge = stepOutOf(copy.seq);
    this.interrupt = new AbortController();
    this.polling = true;
    const reply = await client.edges.poll(edge, this.interrupt.signal);
    this.polling = false;
    this.cancelOverdue?.();
    this.cancelOverdue = undefined;
    if (this.stopped) return;
    if (!hasItem(reply)) return this.interrupt.signal.aborted ? this.catchUp() : this.afterRefusal(edge, reply);
    const recorder = this.receive(edge, reply);
    if (edge.from === this.awaitedFrom && client.edges.quirks.refusesPollsWith === undefined)
      recorder.pass(POLL_ANSWERED);
    const summary = copy.seq > client.window.end + STEPS_UNCHECKED ? await client.summary() : undefined;
    if (summary) this.judgeReached(summary);
  }

  private receive(edge: Edge, item: Reply): Recorder {
    const { client, copy } = this;
    const [type] = headerValues(item.headers, 'content-type');
    const text = `${edge.from}→${edge.to} ${item.evidence.exchange.response?.body ?? ''}`;
    const entry = this.timeline.add({ kind: 'data', substream: copy.id, type, text });
    const recorder = client.edges.recorderFor(item).citing(() => this.evidenceAt(entry));
    this.last = item;
    this.refusals = 0;
    this.overloaded = undefined;
    copy.lastEvent = entry;
    client.context.tally.count('updates', `${client.apply(copy, edge, item, recorder)} on TIPS`);
    this.announce();
    return recorder;
  }

  /** Takes the next edge that a summary has shown, if there is one. */
  private async catchUp(): Promise<void> {
    const { client, copy } = this;
    const { start, end } = client.window;
    if (copy.seq >= end) return;
    const edge = copy.seq < start ? snapshotOf(start) : stepOutOf(copy.seq);
    const item = await client.item(edge);
    if (item && !this.stopped) this.receive(edge, item);
  }

  private async afterRefusal(edge: Edge, reply: Reply | undefined): Promise<void> {
    const { client } = this;
    let pauseMs = Math.min(FIRST_PAUSE_MS * 2 ** this.refusals, LONGEST_PAUSE_MS);
    this.refusals++;
    this.overloaded = undefined;
    if (reply && isOverloadStatus(reply.status)) {
      const [seconds = ''] = headerValues(reply.headers, 'retry-after');
      pauseMs = Math.max(pauseMs, 1000 * (Number(seconds) || 0));
      this.overloaded = new Untested(`${this.service.id} turns our polls away (${reply.status}).`);
    }
    const isUsual = !reply || isInterrupted(reply) || reply.status === client.edges.quirks.refusesPollsWith;
    const denial = reply && refusalOf(reply, this.service.id);
    if (denial instanceof Untested) throw denial;
    if (!isUsual || this.refusals % REFUSALS_UNCHECKED === 0) {
      const summary = await client.summary();
      if (summary) this.judgeReached(summary);
      // A first 404 can be from a view that has since been made again at the same URI.
      const isSure = reply?.status !== 404 || this.refusals > 1;
      if (reply && !isUsual && isSure && summary?.window.end === edge.from) judgeUnheldPoll(client, edge, reply);
    }
    await this.catchUp();
    if (this.copy.seq === edge.from) await this.pause(pauseMs);
  }

  private async pause(ms: number): Promise<void> {
    const { signal } = this.interrupt;
    if (signal.aborted) return;
    await new Promise<void>((resolve) => {
      const cancel = this.client.context.clock.after(ms, resolve);
      signal.addEventListener('abort', () => {
        cancel();
        resolve();
      });
    });
  }

  private async crossCheck(): Promise<void> {
    const { seq, legs } = this.copy;
    if (legs.length < 2 || seq === this.crossChecked) return;
    this.crossChecked = seq;
    const edge = snapshotOf(seq);
    const item = await this.client.item(edge);
    if (!item) return;
    // The last step is the likelier culprit, so it stays the evidence.
    const recorder = this.client.edges.recorderFor(item).citing(() => this.evidenceAt(this.copy.lastEvent));
    this.client.apply(new ViewCopy(this.client.subject), edge, item, recorder);
  }

  private async lookForOverduePoll(): Promise<void> {
    const { client, copy, interrupt } = this;
    const { seq } = copy;
    if (this.cancelOverdue) return;
    const summary = await client.summary();
    const isStillHeld = this.polling && this.interrupt === interrupt && !this.stopped;
    if (!summary || summary.window.end <= seq || !isStillHeld) return;
    // A step that has left the window is absent, and a request for it can be held.
    if (summary.window.start > seq) return interrupt.abort();
    const { clock, observations } = client.context;
    // The copy gets a new wait, so that the held poll is blamed and not the view.
    this.heldBackAt = performance.now();
    this.cancelOverdue = clock.deadline(() => {
      const isProven = this.waitMs >= clock.timeoutMs && !clock.signal.aborted;
      const message = `a poll for ${nameOfEdge(stepOutOf(seq))} was still held ${clock.timeoutText} after a summary showed version ${seq + 1}`;
      const flaw = { message, expected: 'the update item', actual: 'no answer', evidence: summary.evidence };
      if (isProven) observations.fail(POLL_ANSWERED, this.service.id, '', () => flaw);
      this.heldBackAt = performance.now();
      interrupt.abort();
    }, this.waitMs);
  }
}
