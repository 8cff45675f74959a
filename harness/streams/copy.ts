import type { TimelineEntry } from '../../schemas/result.ts';
import { type JsonObject, member } from '../json/values.ts';
import { type Content, readContent } from '../messages/content.ts';
import { MEDIA } from '../messages/media-types.ts';
import { type VersionTag, versionTagIn } from '../messages/meta.ts';
import type { Resource } from '../site/resource.ts';
import { Audit } from '../verdicts/expect.ts';
import { Ledger } from '../verdicts/ledger.ts';
import { Untested } from '../verdicts/outcomes.ts';

/** What we ask for under one substream ID. */
export interface Subscription {
  id: string;
  resource: Resource;
  input?: JsonObject;
  tag?: string;
  /** The message that `tag` stands for. A tag without one is invented. */
  holding?: unknown;
  incremental?: boolean;
}

/** `spelledOut` states the default of "incremental-changes" too. */
export function addOf(subscriptions: Subscription[], spelledOut = false): JsonObject {
  return Object.fromEntries(
    subscriptions.map(({ id, resource, input, tag, incremental }) => [
      id,
      { 'resource-id': resource.id, tag, 'incremental-changes': incremental ?? (spelledOut || undefined), input },
    ]),
  );
}

/** The client's copy of one substream. */
export class Copy {
  readonly subscription: Subscription;
  /** The number of the request that added it. */
  readonly batch: number;
  /** Why it cannot be used until the next full replacement. */
  broken?: Untested;
  /** Set with `broken` if the events were in order, and what they left is no message of the resource's type. */
  unreadable = false;
  /** The wrong data ID under which its first replacement came, if it did. */
  alias?: string;
  events = 0;
  lastEvent?: TimelineEntry;
  /** The bytes of patches since the last full replacement. */
  patchBytes = 0;
  /** Where merge patches have had null, as JSON Pointers. */
  readonly nulled = new Set<string>();
  /** We have asked for its removal. */
  removed = false;
  stopped = false;
  private read?: Content;
  private message: unknown;
  /** The text of a large cost map, which is parsed only if a patch needs it. Until then `message` lacks its costs. */
  private text?: string;

  constructor(subscription: Subscription, batch: number) {
    this.subscription = subscription;
    this.batch = batch;
    this.message = subscription.holding === undefined ? undefined : JSON.parse(JSON.stringify(subscription.holding));
  }

  /** The message as it stands. For a multipart resource, its parts by Content-ID. */
  get json(): unknown {
    if (this.text !== undefined) this.message = JSON.parse(this.text.replace(/^\uFEFF/, ''));
    this.text = undefined;
    return this.message;
  }

  get id(): string {
    return this.subscription.id;
  }

  get resource(): Resource {
    return this.subscription.resource;
  }

  get multipart(): boolean {
    return this.resource.mediaType === MEDIA.multipart;
  }

  /** The version of a network map, or the versions that other data names. */
  get tags(): VersionTag[] {
    const isMap = this.resource.mediaType === MEDIA.networkMap;
    const tags = this.broken ? [] : member(this.message, 'meta', isMap ? 'vtag' : 'dependent-vtags');
    return [tags].flat().flatMap((tag) => versionTagIn(tag) ?? []);
  }

  /** Undefined while there is no usable message. Its faults were reported when they came. */
  get content(): Content | undefined {
    if (this.message === undefined || this.broken) return undefined;
    try {
      this.read ??= readContent(
        this.resource,
        this.json,
        new Audit(new Ledger(), this.resource.id),
        this.subscription.input,
      );
      return this.read;
    } catch (error) {
      if (!(error instanceof Untested)) throw error;
      this.broken = error;
      this.unreadable = true;
      return undefined;
    }
  }

  /** The rules of its format that it breaks. This reads all of it again. */
  findFlaws(): Ledger {
    const ledger = new Ledger();
    if (this.content)
      readContent(this.resource, this.json, new Audit(ledger, this.resource.id), this.subscription.input);
    return ledger;
  }

  hold(json: unknown, read?: Content, text?: string): void {
    this.message = json;
    this.text = text;
    this.read = read;
    this.broken = undefined;
    this.unreadable = false;
  }
}
