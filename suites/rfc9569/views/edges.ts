// Single requests for the edges of one view.
import type { Context, Reply, Resource, Sending } from '../../../harness/index.ts';
import { Blocked, Held, isSuccess, mediaTypesOf, Recorder, ShortWait, show } from '../../../harness/index.ts';
import { MEDIA, readRefusal } from '../../rfc7285/index.ts';
import { patchTypesOf } from '../../rfc8895/index.ts';
import { VIEW_ERRORS } from '../messages/errors.ts';
import { JSON_PATCH, MERGE_PATCH } from '../messages/media-types.ts';
import { type Edge, nameOfEdge } from '../messages/summary.ts';
import { type GraphAddress, urlAt } from '../messages/view-uri.ts';
import { type Quirks, viewOpenerOf } from './opener.ts';
import type { View } from './view.ts';

export const ACCEPT = 'rfc9569/7.1/accept';

/** A slow answer must not be taken for a held request. */
const TIMES_THE_ROUND_TRIP = 3;

/** Whether a reply holds an update item. */
export function hasItem(reply: Reply | undefined): reply is Reply & { status: 200 } {
  return reply !== undefined && isSuccess(reply) && reply.status !== 204 && !mediaTypesOf(reply).includes(MEDIA.error);
}

/** How long we let a server hold a request that it need never answer. */
export function shortWaitMs(service: Resource, context: Context): number {
  const { clock } = context;
  const wait = new ShortWait(clock);
  wait.cancel();
  const { roundTripMs } = viewOpenerOf(context).quirksOf(service);
  return Math.min(Math.max(wait.ms, TIMES_THE_ROUND_TRIP * roundTripMs), clock.timeoutMs);
}

/** Each method gives undefined for a request that the server holds, or whose connection ends. */
export class Edges {
  readonly quirks: Quirks;
  /** Undefined if the IRD does not say. */
  readonly announced?: string[];
  private readonly types: string[];

  constructor(
    private readonly view: View,
    private readonly context: Context,
  ) {
    const { service, resource } = view.subject;
    this.quirks = viewOpenerOf(context).quirksOf(service);
    this.announced = patchTypesOf(service, resource);
    const patchTypes = (this.announced ?? [MERGE_PATCH, JSON_PATCH]).filter((type) => /^[!-~]+$/.test(type));
    this.types = [resource.acceptedType, ...patchTypes];
  }

  get shortWaitMs(): number {
    return shortWaitMs(this.view.subject.service, this.context);
  }

  recorderFor({ evidence }: Pick<Reply, 'evidence'>): Recorder {
    return new Recorder(this.context.inbound, this.view.subject.service.id, () => evidence);
  }

  /** For an edge that should exist. */
  needed(edge: Edge): Promise<Reply | undefined> {
    return this.get(edge, { mayBeHeld: {} });
  }

  /** For an edge that need not exist, or cannot. */
  optional(edge: Edge, accept?: string): Promise<Reply | undefined> {
    const sending = { mayBeHeld: { ms: this.shortWaitMs }, faulty: `a request for ${nameOfEdge(edge)}` };
    return accept ? this.send(edge, `${accept},${MEDIA.error}`, sending) : this.get(edge, sending);
  }

  poll(edge: Edge, until: AbortSignal): Promise<Reply | undefined> {
    return this.get(edge, { until });
  }

  /** Judges a refusal that the server is free to give. False if its status is no 4xx. */
  judgeRefusal(reply: Reply, what: string): boolean {
    try {
      readRefusal(reply, what, this.recorderFor(reply), VIEW_ERRORS);
    } catch (error) {
      if (!(error instanceof Blocked)) throw error;
    }
    return VIEW_ERRORS.suits(reply.status);
  }

  /** After a final slash in its URI, the graph of a view can be in two places. */
  async locate(): Promise<void> {
    const { view } = this;
    const { addresses } = view;
    if (addresses.length < 2) return;
    for (const address of addresses) {
      const sending = { mayBeHeld: {}, faulty: 'a request for a snapshot' };
      const reply = await this.send({ from: 0, to: view.snapshot }, '*/*', sending, address);
      if (!hasItem(reply)) continue;
      view.addresses = [address];
      return;
    }
  }

  private async get(edge: Edge, sending: Sending): Promise<Reply | undefined> {
    if (this.quirks.acceptsAnything) return this.send(edge, '*/*', sending);
    const accept = [...this.types, MEDIA.error].join(',');
    const reply = await this.send(edge, accept, sending);
    if (hasItem(reply)) this.recorderFor(reply).pass(ACCEPT);
    if (reply?.status !== 406 && reply?.status !== 415) return reply;
    const again = await this.send(edge, '*/*', sending);
    if (!hasItem(again) || this.quirks.acceptsAnything) return again;
    this.quirks.acceptsAnything = true;
    const [type = ''] = mediaTypesOf(again);
    // An item of a type that we could not expect has a finding of its own.
    if (type !== this.view.subject.resource.mediaType && !this.types.includes(type)) return again;
    const recorder = viewOpenerOf(this.context).recorderFor(this.view.subject.service, reply.evidence);
    recorder.fail(ACCEPT, {
      message: `${nameOfEdge(edge)} gets status ${reply.status} with an Accept that names its type, and is served with */*`,
      expected: `the item, for ${show(accept, 200)}`,
      actual: String(reply.status),
    });
    return again;
  }

  private async send(
    { from, to }: Edge,
    accept: string,
    sending: Sending,
    address = this.view.addresses[0] as GraphAddress,
  ): Promise<Reply | undefined> {
    const { client, inbound } = this.context;
    const url = urlAt(address, `/${from}/${to}`, this.view.base);
    const recorder = new Recorder(inbound, this.view.subject.service.id);
    try {
      return await client.send({ method: 'GET', url, headers: [['Accept', accept]] }, recorder, sending);
    } catch (error) {
      if (error instanceof Held) return undefined;
      throw error;
    }
  }
}
