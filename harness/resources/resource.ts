import { parseMediaType } from '../http/messages.ts';
import { parseUri } from '../http/uri.ts';
import { type JsonObject, member, type Path } from '../json/values.ts';
import type { Evidence } from '../verdicts/flaws.ts';
import { Blocked } from '../verdicts/outcomes.ts';
import type { RequirementId } from '../verdicts/requirement.ts';
import type { Content } from './content.ts';
import { type EntryMembers, membersOfEntry } from './entries.ts';
import type { Kind } from './kind.ts';
import type { Site } from './site.ts';

/** One IRD, as it came. */
export interface Directory {
  /** The ID of the entry that links to it, or a name for the root. */
  name: string;
  /** After redirects. */
  url: URL;
  json: unknown;
  /** Undefined if we cannot find them. */
  entries?: JsonObject;

  /** The IDs that stand twice under "resources". */
  repeatedIds: string[];
  evidence: Evidence;
}

const URI_REFERENCE = /^(?:[\w\-.~:/?#[\]@!$&'()*+,;=]|%[\da-f]{2})*$/i;

export function resolveUri(uri: string, base: URL): URL | undefined {
  return URI_REFERENCE.test(uri) && URL.canParse(uri, base.href) ? parseUri(uri, base) : undefined;
}

/** The rule that an entry breaks if its media type and its input belong to different kinds of resource. */
function misfitOf({ kind, mediaType, accepts, site, possibleKinds }: Resource): RequirementId | undefined {
  if (!kind.unknown || mediaType === '') return undefined;
  const { kinds, rules, http } = site.protocol;
  const byInput = possibleKinds.find((each) => each.entry.rule && accepts !== undefined && each.accepts === accepts);
  if (byInput) return byInput.entry.rule;
  // No resource answers in the type of a request.
  if (site.knownKinds.some((each) => each.accepts === mediaType)) return rules.accepts;
  const familiar = [
    undefined,
    'application/json',
    http.errorType,
    ...kinds.flatMap((each) => [each.mediaType, each.accepts, ...(each.entry.otherTypes ?? [])]),
  ];
  const byType = possibleKinds.find((each) => each.mediaType === mediaType);
  return byType && familiar.includes(accepts) ? (byType.entry.rule ?? rules.accepts) : undefined;
}

/** A resource, as its IRD entry describes it or, where that is broken, as we have found it to be. */
export class Resource<C extends Content = Content> {
  /** What the entry says, before any guess. */
  readonly listed: EntryMembers;
  /** By capability, what the server has confirmed where the entry is broken. */
  readonly guessed: Record<string, unknown> = {};
  /** Where the entry stands in its IRD. */
  readonly path: Path;
  kind: Kind<C>;
  mediaType: string;
  accepts?: string;
  uses: string[];
  /** Where it is, or the failure that keeps us from knowing. */
  location: URL | Blocked;
  /** The rule that the entry breaks if "accepts" does not fit the resource. */
  misfit?: RequirementId;
  /** Set while its kind is a guess that the server has not confirmed, so that a refusal is no finding. */
  unconfirmed?: Blocked;
  /** Set if no IRD lists it, and we have made it up for a saved message. */
  standIn?: boolean;

  constructor(
    readonly id: string,
    /** As it was written. */
    readonly entry: unknown,
    readonly directory: Directory,
    readonly site: Site,
  ) {
    this.listed = membersOfEntry(id, entry, site.knownKinds);
    const { uri, mediaType, accepts, uses } = this.listed;
    const { rules } = site.protocol;
    this.path = ['resources', id];
    this.mediaType = mediaType === undefined ? '' : parseMediaType(mediaType).type;
    this.accepts = accepts && parseMediaType(accepts).type;
    this.kind = site.kindOf(this) as Kind<C>;
    this.misfit = misfitOf(this);
    this.uses = uses;
    this.location =
      uri === undefined ? new Blocked(rules.entry, id) : (resolveUri(uri, directory.url) ?? new Blocked(rules.uri, id));
  }

  get url(): URL {
    if (this.location instanceof Blocked) throw this.location;
    return this.location;
  }

  /** The known kinds, but for those that rule its entry out. */
  get possibleKinds(): Kind[] {
    return this.site.knownKinds.filter(({ entry }) => entry.admits?.(this) ?? true);
  }

  /** What an Accept header calls its answers. Parameters say what a multipart type holds, so they stay as listed. */
  get acceptedType(): string {
    const listed = this.listed.mediaType?.replace(/\s+/g, ' ').trim() ?? '';
    const isMultipart = this.mediaType.startsWith('multipart/') && parseMediaType(listed).type === this.mediaType;
    return isMultipart && /^[ -~]{1,200}$/.test(listed) ? listed : this.mediaType;
  }

  /** The IRD that lists it, for findings about the entry. */
  get evidence(): Evidence {
    return this.directory.evidence;
  }

  /** The failure that keeps us from knowing its kind, if one does. */
  get unidentified(): Blocked | undefined {
    if (!this.kind.unknown || (this.mediaType !== '' && !this.misfit)) return undefined;
    return new Blocked(this.misfit ?? this.site.protocol.rules.entry, this.id);
  }

  /** As the entry has it. */
  capability(name: string): unknown {
    return member(this.listed.capabilities, name);
  }

  is(...kinds: Kind[]): boolean {
    return kinds.includes(this.kind);
  }

  /** Itself, with the type of its answers, if it is of this kind. */
  as<T extends Content>(kind: Kind<T>): Resource<T> | undefined {
    return this.is(kind) ? (this as unknown as Resource<T>) : undefined;
  }
}
