import type { Readable } from 'node:stream';
import type {
  Feed,
  JsonObject,
  Recorder,
  Reply,
  RequirementId,
  Resource,
  Response,
  Sending,
  Subscription,
  Untested,
} from '../../../harness/index.ts';
import {
  Blocked,
  Disturbed,
  headerValues,
  isObject,
  isOverloadStatus,
  isSuccess,
  member,
  NotApplicable,
  OverLimit,
  PatchTooLarge,
  peek,
  refusalOf,
  ShortWait,
  troubleOf,
} from '../../../harness/index.ts';
import type { HeaderList } from '../../../schemas/result.ts';
import { carriesError, MEDIA } from '../../rfc7285/index.ts';
import { Receiver } from '../events/receiver.ts';
import { EventReader, type Item } from '../events/sse.ts';
import { addOf, type SubstreamCopy } from '../events/substream-copy.ts';
import { STREAM_MEDIA } from '../resources/media-types.ts';
import { heldInBuffer, whatCame } from './buffering.ts';
import type { IssuedUri } from './control-uris.ts';
import { readEvents } from './intake.ts';
import { assertAdmitted } from './refusals.ts';
import type { Quirks, StreamSession } from './streams.ts';

export interface ControlRequest {
  add?: Subscription[];
  remove?: string[];
}

interface Waiting {
  ms?: number;
  tolerant?: boolean;
}

interface ControlSending extends Sending {
  withCookies?: boolean;
}

export function controlBody({ add, remove }: ControlRequest, spelledOut = false): JsonObject {
  return { add: add && addOf(add, spelledOut), remove };
}

/** One open update stream: reads it, controls it, and lets a check wait for what comes on it. */
export class UpdateStream extends Receiver implements Feed {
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
  private readonly inbound: Recorder;
  private readonly quirks: Quirks;
  private readonly reader = new EventReader();
  private failure?: unknown;
  private dropped = false;
  private muted = false;
  /** Events that wait for the answer to a control request, which decides what they mean. */
  private held?: (() => void)[];

  constructor(
    service: Resource,
    response: Response & { askedAt: number },
    add: Subscription[],
    recorder: Recorder,
    private readonly session: StreamSession,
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

  /** False if the wait is over first, or the stream is. With `tolerant`, it is for the caller to look at `disturbance`. */
  async until(holds: () => boolean, { ms, tolerant }: Waiting = {}): Promise<boolean> {
    let late = false;
    let since = performance.now();
    let wake = (): void => {};
    const listener = (): void => wake();
    const expire = (): void => {
      late = this.heldBackAt < since || this.session.clock.signal.aborted;
      since = performance.now();
      if (!late) cancel = this.session.clock.deadline(expire, ms);
      wake();
    };
    let cancel = this.session.clock.deadline(expire, ms);
    this.listeners.add(listener);
    try {
      for (;;) {
        this.assertSound(true);
        if (holds()) return true;
        this.assertSound(tolerant);
        if (late || this.ended || this.disturbance) return false;
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    } finally {
      cancel();
      this.listeners.delete(listener);
    }
  }

  /** The failure of one of these rules on this service, if the run has one. */
  knownFailure(...rules: RequirementId[]): Blocked | undefined {
    return this.session.observations.failureAmong(rules, [this.service.id]);
  }

  /** Like `until`, for what one of `rules` demands. Once that has failed, here or in another check, it gives up early. */
  async untilDue(rules: RequirementId[], holds: () => boolean, waiting: Waiting = {}): Promise<boolean> {
    const { clock } = this.session;
    let cancelLook = (): void => {};
    const look = (): void => {
      this.wake();
      if (!clock.signal.aborted) cancelLook = clock.after(shortWait.ms, look);
    };
    const shortWait = new ShortWait(clock, look);
    const isFutile = (): boolean => shortWait.isOver && !this.isMidEvent && this.knownFailure(...rules) !== undefined;
    try {
      await this.until(() => holds() || isFutile(), waiting);
      if (holds()) shortWait.came();
      return holds();
    } finally {
      shortWait.cancel();
      cancelLook();
    }
  }

  /** Where to send control requests. */
  async controlUrl(): Promise<URL> {
    const { id } = this.service;
    if (this.service.capability('support-stream-control') === false)
      throw new NotApplicable(`${id} offers no stream control.`);
    await this.until(() => this.controlUri !== undefined || this.last.data > 0);
    if (this.controlUri === null) throw new NotApplicable(`${id} offers no stream control.`);
    if (this.controlUri instanceof URL && !this.issuedUri.shared) return this.controlUri;
    throw this.issuedUri.shared ?? this.controlUri ?? new Blocked('rfc8895/5.3/control-first', id);
  }

  /** Sends a valid control request. A refusal is for the caller to be charged with. */
  async control(request: ControlRequest, sending: ControlSending = {}): Promise<Reply> {
    const { add = [], remove } = request;
    const leaving = this.active.filter(({ id }) => remove && (remove.length === 0 || remove.includes(id)));
    if (add.length === 0 && leaving.length === this.active.length) this.issuedUri.over = true;
    const limit = this.quirks.limits.control;
    const count = add.length > 0 ? this.copies.size + add.length : 0;
    const settleFor = (overloads: number): boolean => limit.explainsOverloads(count, overloads);
    const body = JSON.stringify(controlBody(request, this.quirks.needsIncremental));
    const reply = await this.post(body, { ...sending, settleFor }, () => {
      limit.served(count);
      this.subscribe(add);
      for (const copy of leaving) copy.removed = true;
    });
    if (isSuccess(reply) && !carriesError(reply)) {
      const flaw = {
        message: `a valid control request got status ${reply.status}`,
        expected: '202 or 204',
        evidence: reply.evidence,
      };
      this.inbound.that('rfc8895/7.6/success-status', reply.status === 202 || reply.status === 204, flaw);
      return reply;
    }
    // A 404 can overtake the end of a stream that the server has just closed by itself.
    if (reply.status === 404) await this.until(() => false, { ms: Math.min(250, this.session.clock.timeoutMs) });
    throw limit.explain(refusalOf(reply, this.service.id), count);
  }

  /** Sends a control request that deserves an error. If it is served, nobody knows what the stream should hold. */
  async provoke(body: string, tolerant = false): Promise<Reply> {
    const add = member(peek(Buffer.from(body)), 'add');
    const ids = Object.keys(isObject(add) ? add : {});
    if (ids.length > 0) this.quirks.limits.control.assertRoomFor(this.copies.size + ids.length);
    for (const id of ids) if (!this.copies.has(id)) this.refusedIds.add(id);
    const reply = await this.post(body, {}, () => {
      this.muted = true;
    });
    assertAdmitted(reply, this.service);
    if (reply.status === 404)
      await this.until(() => false, { ms: Math.min(250, this.session.clock.timeoutMs), tolerant });
    return reply;
  }

  /** Sends a valid request after the stream has ended. */
  async sendToClosed(request: ControlRequest): Promise<Reply> {
    const reply = await this.post(JSON.stringify(controlBody(request)), {}, () => {});
    assertAdmitted(reply, this.service);
    return reply;
  }

  wake(): void {
    for (const listener of this.listeners) listener();
  }

  /** Asks the server to close the stream where we can, since it may take long to notice a dropped one. */
  async close(): Promise<void> {
    const polite =
      !(this.ended || this.dropped || this.issuedUri.shared || this.failure) &&
      this.service.capability('support-stream-control') !== false;
    this.issuedUri.over = true;
    if (polite && this.controlUri instanceof URL && !this.quirks.uncontrollable) {
      await this.post('{"remove":[]}', {}, () => this.drop(true)).catch(() => {
        this.quirks.uncontrollable ||= !this.failure;
      });
    }
    this.drop(polite);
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

  private get cookies(): HeaderList {
    const cookies = headerValues(this.response.headers, 'set-cookie').map((cookie) => cookie.replace(/;.*/s, ''));
    return cookies.length > 0 ? [['Cookie', cookies.join('; ')]] : [];
  }

  private async post(
    body: string,
    { withCookies = this.quirks.needsCookies, ...sending }: ControlSending,
    onServed: () => void,
  ): Promise<Reply> {
    const url =
      this.controlUri instanceof URL && this.issuedUri.over && !this.issuedUri.shared
        ? this.controlUri
        : await this.controlUrl();
    const entry = this.timeline.add({ kind: 'request', text: body });
    const all: HeaderList = [
      ['Content-Type', STREAM_MEDIA.params],
      ['Accept', `text/plain,${MEDIA.error}`],
      ...(withCookies ? this.cookies : []),
    ];
    const { open, starvation } = this.session.streams;
    const beside = [...open];
    this.held = [];
    try {
      const recorder = this.inbound.about(`${this.service.id} (control)`);
      const reply = await this.session.client.send({ method: 'POST', url, headers: all, body }, recorder, {
        ...sending,
        unrepeatable: true,
      });
      if (!isOverloadStatus(reply.status)) starvation?.answeredBeside(beside);
      if (this.dropped && this.failure) throw this.failure;
      entry.text += ` → ${reply.status}`;
      if (isSuccess(reply) && !carriesError(reply)) onServed();
      return { ...reply, evidence: { ...reply.evidence, timeline: this.timeline.excerpt(entry) } };
    } catch (error) {
      // The server may have carried it out, so what comes now can be judged neither way.
      this.drop();
      throw error;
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
    this.session.streams.open.delete(this);
  }
}
