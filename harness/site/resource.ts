import type { RequirementId } from '../../requirements/catalogue.ts';
import { parseMediaType } from '../http/messages.ts';
import { parseUri } from '../http/uri.ts';
import { asStrings } from '../json/salvage.ts';
import { type JsonObject, member, type Path } from '../json/values.ts';
import { isBaseMode } from '../messages/costs.ts';
import { KINDS, type Kind, kindOf, MEDIA } from '../messages/media-types.ts';
import type { CostType } from '../messages/meta.ts';
import type { Evidence } from '../verdicts/ledger.ts';
import { Blocked } from '../verdicts/outcomes.ts';
import { type EntryMembers, membersOfEntry } from './entries.ts';

/** One IRD, as it came. */
export interface Directory {
  /** The ID of the entry that links to it, or a name for the root. */
  name: string;
  /** After redirects. */
  url: URL;
  json: unknown;
  /** Undefined if we cannot find them. */
  entries?: JsonObject;
  costTypes: Map<string, CostType | undefined>;
  /** The IDs that stand twice under "resources". */
  repeatedIds: string[];
  evidence: Evidence;
}

const URI_REFERENCE = /^(?:[\w\-.~:/?#[\]@!$&'()*+,;=]|%[\da-f]{2})*$/i;

export function resolveUri(uri: string, base: URL): URL | undefined {
  return URI_REFERENCE.test(uri) && URL.canParse(uri, base.href) ? parseUri(uri, base) : undefined;
}

/** The rule that an entry breaks if its media type and its input belong to different kinds of resource. */
function misfitOf(mediaType: string, accepts: string | undefined): RequirementId | undefined {
  if (kindOf(mediaType, accepts) !== 'unknown' || mediaType === '') return undefined;
  const known: (string | undefined)[] = [undefined, 'application/json', ...Object.values(MEDIA)];
  if (accepts === MEDIA.streamParams) return 'rfc8895/6/entry';
  if (!known.includes(accepts)) return undefined;
  if (mediaType === MEDIA.stream) return 'rfc8895/6/entry';
  return Object.values(KINDS).some((kind) => kind.mediaType === mediaType) ? 'rfc7285/9.2.2/accepts' : undefined;
}

/** A resource, as its IRD entry describes it or, where that is broken, as we have found it to be. */
export class Resource<K extends Kind = Kind> {
  readonly id: string;
  /** As it was written. */
  readonly entry: unknown;
  /** What the entry says, before any guess. */
  readonly listed: EntryMembers;
  readonly directory: Directory;
  /** Where the entry stands in its IRD. */
  readonly path: Path;
  kind: K;
  mediaType: string;
  accepts?: string;
  uses: string[];
  costTypes: CostType[];
  properties: string[];
  takesConstraints: boolean;
  /** Where it is, or the failure that keeps us from knowing. */
  location: URL | Blocked;
  /** The rule that the entry breaks if "accepts" does not fit the resource. */
  misfit?: RequirementId;
  /** Set while its kind is a guess that the server has not confirmed, so that a refusal is no finding. */
  unconfirmed?: Blocked;

  constructor(id: string, entry: unknown, directory: Directory) {
    this.listed = membersOfEntry(id, entry);
    const { uri, mediaType, accepts, uses } = this.listed;
    this.id = id;
    this.entry = entry;
    this.directory = directory;
    this.path = ['resources', id];
    this.mediaType = mediaType === undefined ? '' : parseMediaType(mediaType).type;
    this.accepts = accepts && parseMediaType(accepts).type;
    this.kind = kindOf(this.mediaType, this.accepts) as K;
    this.misfit = misfitOf(this.mediaType, this.accepts);
    this.uses = uses;
    this.costTypes = this.costTypeNames.flatMap((name) => directory.costTypes.get(name) ?? []);
    this.properties = asStrings(this.capability('prop-types'));
    this.takesConstraints = this.capability('cost-constraints') === true;
    this.location =
      uri === undefined
        ? new Blocked('rfc7285/9.2.2/entry', id)
        : (resolveUri(uri, directory.url) ?? new Blocked('rfc7285/9.2.2/uri', id));
  }

  get url(): URL {
    if (this.location instanceof Blocked) throw this.location;
    return this.location;
  }

  /** Cost types whose values we know how to read. */
  get baseCostTypes(): CostType[] {
    return this.costTypes.filter(({ mode }) => isBaseMode(mode));
  }

  get costTypeNames(): string[] {
    return asStrings(this.capability('cost-type-names'));
  }

  /** The IRD that lists it, for findings about the entry. */
  get evidence(): Evidence {
    return this.directory.evidence;
  }

  capability(name: string): unknown {
    return member(this.listed.capabilities, name);
  }

  is<T extends Kind>(...kinds: T[]): this is Resource<T> {
    return (kinds as Kind[]).includes(this.kind);
  }
}
