import type { JsonObject, Reply, Sending, Subscription } from '../../../harness/index.ts';
import {
  Blocked,
  headerValues,
  isObject,
  isOverloadStatus,
  isSuccess,
  member,
  NotApplicable,
  peek,
  refusalOf,
} from '../../../harness/index.ts';
import type { HeaderList } from '../../../schemas/result.ts';
import { carriesError, MEDIA } from '../../rfc7285/index.ts';
import { addOf } from '../events/substream-copy.ts';
import { STREAM_MEDIA } from '../resources/media-types.ts';
import { AwaitedStream } from './awaited-stream.ts';
import { assertAdmitted } from './refusals.ts';

export interface ControlRequest {
  add?: Subscription[];
  remove?: string[];
}

interface ControlSending extends Sending {
  withCookies?: boolean;
}

export function controlBody({ add, remove }: ControlRequest, spelledOut = false): JsonObject {
  return { add: add && addOf(add, spelledOut), remove };
}

/** One open update stream, and the control requests that we send for it. */
export class UpdateStream extends AwaitedStream {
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
    const send = async (): Promise<Reply> => {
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
    };
    return this.holdingEvents(() =>
      send().catch((error) => {
        // The server may have carried it out, so what comes now can be judged neither way.
        this.drop();
        throw error;
      }),
    );
  }

  protected override onGone(): void {
    this.session.streams.open.delete(this);
  }
}
