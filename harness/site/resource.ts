import type { RequirementId } from '../../requirements/catalogue.ts';
import { parseMediaType } from '../http/messages.ts';
import { member, type Path, stringsIn } from '../json/values.ts';
import { isBaseMode } from '../messages/costs.ts';
import { KINDS, type Kind, kindOf, MEDIA } from '../messages/media-types.ts';
import { type CostType, costTypeIn } from '../messages/meta.ts';
import type { Evidence } from '../verdicts/ledger.ts';
import { Blocked } from '../verdicts/outcomes.ts';

/** One IRD, as it came. */
export interface Directory {
  /** The ID of the entry that links to it, or a name for the root. */
  name: string;
  /** After redirects. */
  url: URL;
  json: unknown;
  /** The IDs that stand twice under "resources". */
  repeatedIds: string[];
  evidence: Evidence;
}

const URI_REFERENCE = /^(?:[\w\-.~:/?#[\]@!$&'()*+,;=]|%[\da-f]{2})*$/i;

export function resolveUri(uri: string, base: URL): URL | undefined {
  return URI_REFERENCE.test(uri) && URL.canParse(uri, base.href) ? new URL(uri, base) : undefined;
}

/** An IRD entry, read as leniently as possible. The checks judge the entry itself. */
export class Resource<K extends Kind = Kind> {
  readonly id: string;
  readonly kind: K;
  readonly entry: unknown;
  readonly directory: Directory;
  /** Where the entry stands in its IRD. */
  readonly path: Path;
  readonly mediaType: string;
  readonly accepts?: string;
  readonly uses: string[];
  /** Those of its cost types that its IRD defines. */
  readonly costTypes: CostType[];
  /** Where it is, or the failure that keeps us from knowing. */
  readonly location: URL | Blocked;

  constructor(id: string, entry: unknown, directory: Directory) {
    const [uri, mediaType, accepts] = ['uri', 'media-type', 'accepts'].map((name) => member(entry, name));
    const [accepted] = (typeof accepts === 'string' ? [accepts] : stringsIn(accepts)).filter(Boolean);
    this.id = id;
    this.entry = entry;
    this.directory = directory;
    this.path = ['resources', id];
    this.mediaType = typeof mediaType === 'string' ? parseMediaType(mediaType).type : '';
    this.accepts = accepted && parseMediaType(accepted).type;
    this.kind = kindOf(this.mediaType, this.accepts) as K;
    this.uses = stringsIn(member(entry, 'uses'));
    this.costTypes = stringsIn(this.capability('cost-type-names')).flatMap(
      (name) => costTypeIn(member(directory.json, 'meta', 'cost-types', name)) ?? [],
    );
    this.location =
      typeof uri === 'string'
        ? (resolveUri(uri, directory.url) ?? new Blocked('rfc7285/9.2.2/uri', id))
        : new Blocked('rfc7285/9.2.2/entry', id);
  }

  get url(): URL {
    if (this.location instanceof Blocked) throw this.location;
    return this.location;
  }

  /** Cost types whose values we know how to read. */
  get baseCostTypes(): CostType[] {
    return this.costTypes.filter(({ mode }) => isBaseMode(mode));
  }

  get takesConstraints(): boolean {
    return this.capability('cost-constraints') === true;
  }

  get properties(): string[] {
    return stringsIn(this.capability('prop-types'));
  }

  /** The rule that the entry breaks if its media type and its input belong to different kinds of resource. */
  get misfit(): RequirementId | undefined {
    if (this.kind !== 'unknown') return undefined;
    const known: (string | undefined)[] = [undefined, 'application/json', ...Object.values(MEDIA)];
    if (this.accepts === MEDIA.streamParams) return 'rfc8895/6/entry';
    if (!known.includes(this.accepts)) return undefined;
    if (this.mediaType === MEDIA.stream) return 'rfc8895/6/entry';
    return Object.values(KINDS).some(({ mediaType }) => mediaType === this.mediaType)
      ? 'rfc7285/9.2.2/accepts'
      : undefined;
  }

  /** The IRD that lists it, for findings about the entry. */
  get evidence(): Evidence {
    return this.directory.evidence;
  }

  capability(name: string): unknown {
    return member(this.entry, 'capabilities', name);
  }

  is<T extends Kind>(...kinds: T[]): this is Resource<T> {
    return (kinds as Kind[]).includes(this.kind);
  }
}
