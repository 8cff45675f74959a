import {
  Copy,
  type JsonObject,
  member,
  type Resource,
  type Subscription,
  type VersionTag,
  versionTagIn,
} from '../../../harness/index.ts';
import { MULTIPART } from '../resources/media-types.ts';
import { partsIn } from '../resources/multipart.ts';

/** Carriers for which a stream has refused an input. It can tell of what we have opened there, with none. */
export const askedWithoutInput = new WeakSet<Resource>();

/** `spelledOut` states the default of "incremental-changes" too. */
export function addOf(subscriptions: Subscription[], spelledOut = false): JsonObject {
  return Object.fromEntries(
    subscriptions.map(({ id, resource, input, tag, incremental }) => [
      id,
      {
        'resource-id': resource.id,
        tag,
        'incremental-changes': incremental ?? (spelledOut || undefined),
        input: askedWithoutInput.has(resource) ? undefined : input,
      },
    ]),
  );
}

export class SubstreamCopy extends Copy {
  /** The wrong data ID under which its first replacement came, if it did. */
  alias?: string;
  /** The bytes of patches since the last full replacement. */
  patchBytes = 0;
  /** We have asked for its removal. */
  removed = false;
  stopped = false;
  /** For a multipart resource: each set of Content-IDs that a full replacement had, and how many patches a part got. */
  readonly contentIds = new Set<string>();
  partPatches = 0;

  constructor(
    subscription: Subscription,
    /** The number of the request that added it. */
    readonly batch: number,
  ) {
    super(subscription);
  }

  override get tags(): VersionTag[] {
    if (!this.multipart || this.broken) return super.tags;
    const named = partsIn(this.json).flatMap(({ json }) => member(json, 'meta', 'dependent-vtags'));
    return named.flatMap((tag) => versionTagIn(tag) ?? []);
  }

  get multipart(): boolean {
    return this.resource.mediaType === MULTIPART;
  }
}
