import type { TimelineEntry } from '../../schemas/result.ts';
import { type JsonObject, member } from '../json/values.ts';
import { type Content, type VersionTag, versionTagIn } from '../resources/content.ts';
import type { Resource } from '../resources/resource.ts';
import { Observations } from '../verdicts/observations.ts';
import { Untested } from '../verdicts/outcomes.ts';
import { Recorder } from '../verdicts/recorder.ts';

/** What we ask for under one ID. */
export interface Subscription {
  id: string;
  resource: Resource;
  input?: JsonObject;
  tag?: string;
  /** The message that `tag` stands for. A tag without one is invented. */
  holding?: unknown;
  incremental?: boolean;
}

/** The client's copy of one resource. */
export class Copy {
  /** Why it cannot be used until the next full replacement. */
  broken?: Untested;
  /** Set with `broken` if the events were in order, and what they left is no message of the resource's type. */
  unreadable = false;
  events = 0;
  lastEvent?: TimelineEntry;
  /** Where merge patches have had null, as JSON Pointers. */
  readonly nulled = new Set<string>();
  private read?: Content;
  private message: unknown;
  /** The text of a scanned message, which is parsed only if a patch needs it. Until then `message` lacks its data. */
  private text?: string;

  constructor(readonly subscription: Subscription) {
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

  /** The version of a network map, or the versions that other data names. */
  get tags(): VersionTag[] {
    const tags = this.broken ? [] : member(this.message, 'meta', this.resource.kind.tagMember);
    return [tags].flat().flatMap((tag) => versionTagIn(tag) ?? []);
  }

  /** The tag by which other data names this copy, if it is a whole resource that has one. */
  get version(): string | undefined {
    return this.broken || this.resource.accepts ? undefined : versionTagIn(member(this.message, 'meta', 'vtag'))?.tag;
  }

  /** Undefined while there is no usable message. Its faults were reported when they came. */
  get content(): Content | undefined {
    if (this.message === undefined || this.broken) return undefined;
    try {
      this.read ??= this.readInto(new Observations());
      return this.read;
    } catch (error) {
      if (!(error instanceof Untested)) throw error;
      this.broken = error;
      this.unreadable = true;
      return undefined;
    }
  }

  /** The rules of its format that it breaks. This reads all of it again. */
  findFlaws(): Observations {
    const observations = new Observations();
    if (this.content) this.readInto(observations);
    return observations;
  }

  hold(json: unknown, read?: Content, text?: string): void {
    this.message = json;
    this.text = text;
    this.read = read;
    this.broken = undefined;
    this.unreadable = false;
  }

  private readInto(observations: Observations): Content {
    const { resource, input } = this.subscription;
    return resource.kind.read(this.json, { recorder: new Recorder(observations, resource.id), resource, input });
  }
}
