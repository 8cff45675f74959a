// Works out what each substream of a saved stream is, from the requests or else from its first data.
import type { Kind, Subscription } from '../../../harness/index.ts';
import { isObject, member, show, Untested, versionTagIn } from '../../../harness/index.ts';
import type { SavedExchange, SavedMessage, SavedSession } from '../../../harness/saved/index.ts';
import { becomeKind, candidatesFor, kindsAnswering, knownKinds } from '../../../harness/saved/index.ts';
import type { Receiver } from '../events/receiver.ts';
import type { SubstreamCopy } from '../events/substream-copy.ts';
import { MULTIPART } from '../resources/media-types.ts';
import { multipart } from '../resources/multipart.ts';

export const NO_COPY = new Untested('We lack the message to which its patches apply.');

export function addedBy({ input }: SavedExchange): [string, unknown][] {
  return isObject(input?.add) ? Object.entries(input.add) : [];
}

const ofType = <T>(value: unknown, type: string): T | undefined => (typeof value === type ? (value as T) : undefined);

export class Substreams {
  /** Those whose request we have, whole and valid. */
  private readonly requested = new Set<SubstreamCopy>();

  constructor(
    private readonly receiver: Receiver,
    private readonly stream: SavedExchange,
    private readonly session: SavedSession,
  ) {}

  /** `entry` is what a request has for it under "add". */
  add(entries: [id: string, entry?: unknown][], request?: SavedExchange): void {
    const isSound = Boolean(request && !request.faulty && request.request?.isWhole);
    this.receiver.subscribe(entries.map(([id, entry]) => this.subscriptionOf(id, entry, isSound)));
    for (const [id] of entries) {
      const copy = this.receiver.copy(id);
      const { tag, holding } = copy.subscription;
      if (isSound) this.requested.add(copy);
      // A client that may hold a version can get patches from the start.
      if (!request || (tag !== undefined && holding === undefined)) copy.broken = NO_COPY;
    }
  }

  isRequested(copy: SubstreamCopy): boolean {
    return this.requested.has(copy);
  }

  /** Fills in what we lack from a full replacement. */
  learnFrom(message: SavedMessage, copy: SubstreamCopy): void {
    const { subscription, resource } = copy;
    if (resource.standIn && resource.mediaType === '') {
      becomeKind(resource, this.kindOf(message, copy));
      if (resource.kind.unknown) {
        resource.mediaType = message.mediaType ?? '';
        this.session.note(message, `We do not know the type ${show(resource.mediaType)}. Only its JSON is judged.`);
      }
      const tags = this.isRequested(copy) ? [member(message.json, 'meta', 'dependent-vtags')].flat() : [];
      resource.uses = tags.flatMap((tag) => versionTagIn(tag)?.resourceId ?? []);
    }
    if (!this.isRequested(copy)) subscription.input = this.session.impliedInput(resource.kind, message);
  }

  private kindOf(message: SavedMessage, copy: SubstreamCopy): Kind {
    const { session } = this;
    const kinds = kindsAnswering(message, session);
    const [type, other] = this.isRequested(copy) ? candidatesFor(copy.subscription.input, session) : [];
    const asked = knownKinds(session).filter(({ accepts }) => type && !other && accepts === type.mediaType);
    if (kinds.length > 0 && asked.length > 0) return asked.find((kind) => kinds.includes(kind)) ?? (asked[0] as Kind);
    const hasInput = (kind: Kind): boolean =>
      (this.isRequested(copy) ? copy.subscription.input : session.impliedInput(kind, message)) !== undefined;
    const kind = kinds.find((each) => each.accepts && hasInput(each)) ?? kinds.find(({ accepts }) => !accepts);
    return kind ?? kinds[0] ?? (message.mediaType === MULTIPART ? multipart : session.protocol.unknown);
  }

  private subscriptionOf(id: string, entry: unknown, isSound: boolean): Subscription {
    const { session } = this;
    const resourceId = ofType<string>(member(entry, 'resource-id'), 'string') ?? id;
    const listed = entry === undefined ? undefined : this.stream.site.find(resourceId);
    const tag = ofType<string>(member(entry, 'tag'), 'string');
    const input = member(entry, 'input');
    return {
      id,
      resource: listed ?? session.standIns.make(session.protocol.unknown, resourceId),
      input: isSound && isObject(input) ? input : undefined,
      tag,
      holding: tag !== undefined && listed ? session.versionNamed({ resourceId, tag })?.message.json : undefined,
      incremental: ofType<boolean>(member(entry, 'incremental-changes'), 'boolean'),
    };
  }
}
