import type { Readable } from 'node:stream';
import type { Feed, Recorder, Resource, Response, Subscription, Untested } from '../../../harness/index.ts';
import { Disturbed, OverLimit, PatchTooLarge, troubleOf } from '../../../harness/index.ts';
import { Receiver } from '../events/receiver.ts';
import { EventReader, type Item } from '../events/sse.ts';
import type { SubstreamCopy } from '../events/substream-copy.ts';
import { heldInBuffer, whatCame } from './buffering.ts';
import type { IssuedUri } from './control-uris.ts';
import { readEvents } from './intake.ts';
import type { Quirks, StreamSession } from './streams.ts';

/** The response of an update stream, whose events are judged as they come. */
export abstract class IncomingStream extends Receiver implements Feed {
  readonly response: Response;
  /** How the response ended, if the server ended it. */
  ended?: 'closed' | 'cut';
  /** If set, it gets the bytes up to the first data. */
  recording?: Buffer[];
  /** When we last held off reading, which is time that the server must not be charged with. */
  heldBackAt = 0;
  /** How much has come, with any content coding undone, and when the last of it did. */
  bytes = 0;
  lastByteAt = 0;
  readonly issuedUri: IssuedUri;
  readonly listeners = new Set<() => void>();
  protected readonly inbound: Recorder;
  protected readonly quirks: Quirks;
  private readonly reader = new EventReader();
  protected failure?: unknown;
  protected dropped = false;
  protected muted = false;
  /** Events that wait for the answer to a control request, which decides what they mean. */
  private held?: (() => void)[];

  constructor(
    service: Resource,
    response: Response & { askedAt: number },
    add: Subscription[],
    recorder: Recorder,
    protected readonly session: StreamSession,
  ) {
    const issuedUri: IssuedUri = { over: false, askedAt: response.askedAt };
    super(service, response, recorder, {
      controlUri: (url, cited) => session.streams.uris.enter(url, issuedUri, cited),
      update: (kind) => session.tally.count('updates', kind),
    });
    this.issuedUri = issuedUri;
    this.response = response;
    this.inbound = recorder;
    this.quirks = session.streams.quirksOf(service);
    this.subscribe(add);
    void this.pump(response.stream as Readable);
  }

  get active(): SubstreamCopy[] {
    return [...this.copies.values()].filter(({ removed }) => !removed);
  }

  get unfinished(): string {
    return this.reader.unfinished;
  }

  /** What we await can then be a large event that is on its way. */
  get isMidEvent(): boolean {
    return /^data:/m.test(this.unfinished);
  }

  /** What the server has done unasked. It can lawfully do so, and the check then starts again. */
  get disturbance(): string | undefined {
    const active = this.active;
    if (active.some(({ stopped }) => stopped)) return 'stopped a substream unasked';
    return this.ended && active.length > 0 ? 'ended the stream unasked' : undefined;
  }

  whatCame(): string {
    return whatCame(this);
  }

  /** Stray data beside a first replacement that has come is an extra, and no lost update. */
  obstacle(awaitsUpdate: boolean): Untested | undefined {
    return heldInBuffer(this, this.session.clock) ?? (awaitsUpdate ? this.strayData : undefined);
  }

  /** Throws whatever keeps a check from going on with this stream. */
  assertSound(tolerant = false): void {
    this.session.clock.signal.throwIfAborted();
    if (this.failure) throw this.failure;
    if (this.disturbance && !tolerant)
      throw new Disturbed(`Each time that we tried, ${this.service.id} ${this.disturbance}.`);
  }

  wake(): void {
    for (const listener of this.listeners) listener();
  }

  /** With `gently`, a response that is about to end gets a moment to do so, which saves its connection. */
  drop(gently = false): void {
    this.dropped = true;
    if (gently) setTimeout(() => this.response.stream?.destroy(), 5).unref();
    else this.response.stream?.destroy();
    this.forget();
  }

  /** Drops the stream under its check, which then ends with `error`. */
  abandon(error: Error): void {
    this.failure ??= error;
    this.drop();
    this.wake();
  }

  /** Keeps back the events that come during `work`, whose outcome decides what they mean. */
  protected async holdingEvents<T>(work: () => Promise<T>): Promise<T> {
    this.held = [];
    try {
      return await work();
    } finally {
      const held = this.held;
      this.held = undefined;
      for (const action of held) this.inOrder(action);
    }
  }

  private inOrder(action: () => void): void {
    if (this.held) this.held.push(action);
    else if (!this.dropped && !this.failure) {
      try {
        action();
      } catch (error) {
        this.failure =
          error instanceof PatchTooLarge
            ? new OverLimit(`A patch from ${this.service.id} copies more than our limit of 32 MiB.`)
            : error;
        this.response.stream?.destroy();
      }
      this.wake();
    }
  }

  private take(item: Item, at: number): void {
    if (this.muted) return;
    this.receive(item, at);
    const most = this.session.options.maxBodyBytes / 4;
    if (this.active.some(({ patchBytes }) => patchBytes > most)) {
      throw new OverLimit(
        `${this.service.id} sent more than our limit of ${most / 2 ** 20} MiB of patches to one copy (--max-body).`,
      );
    }
  }

  private async pump(body: Readable): Promise<void> {
    let ending: 'closed' | 'cut' = 'closed';
    try {
      await readEvents(body, this.reader, this.service.id, this.session, {
        chunk: (bytes) => {
          this.bytes += bytes.length;
          this.lastByteAt = performance.now();
          if (this.last.data === 0) this.recording?.push(bytes);
        },
        item: (item, at) => this.inOrder(() => this.take(item, at)),
        queueing: () => this.held !== undefined,
        heldBack: (until) => {
          this.heldBackAt = until;
        },
      });
    } catch (error) {
      ending = 'cut';
      if (error instanceof OverLimit) this.failure ??= error;
      else if (troubleOf(error) === 'malformed') {
        const flaw = { message: `the stream is not valid HTTP: ${(error as Error).message}`, evidence: this.evidence };
        this.failure ??= this.inbound.fatal('rfc7285/8.3/http', flaw);
      }
      this.wake();
    }
    this.forget();
    this.inOrder(() => {
      this.ended = ending;
      this.timeline.add({ kind: 'end', text: ending === 'cut' ? 'the connection was cut' : 'the response ended' });
    });
  }

  private forget(): void {
    this.issuedUri.over = true;
    this.issuedUri.goneAt ??= performance.now();
    this.onGone();
  }

  protected abstract onGone(): void;
}
