import { Copy, type JsonObject, type Subscription } from '../../../harness/index.ts';
import { MULTIPART } from '../resources/media-types.ts';

/** `spelledOut` states the default of "incremental-changes" too. */
export function addOf(subscriptions: Subscription[], spelledOut = false): JsonObject {
  return Object.fromEntries(
    subscriptions.map(({ id, resource, input, tag, incremental }) => [
      id,
      { 'resource-id': resource.id, tag, 'incremental-changes': incremental ?? (spelledOut || undefined), input },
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

  constructor(
    subscription: Subscription,
    /** The number of the request that added it. */
    readonly batch: number,
  ) {
    super(subscription);
  }

  get multipart(): boolean {
    return this.resource.mediaType === MULTIPART;
  }
}
