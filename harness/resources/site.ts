import type { Untested } from '../verdicts/outcomes.ts';
import type { Content } from './content.ts';
import type { Kind } from './kind.ts';
import type { Protocol } from './protocol.ts';
import type { Directory, Resource } from './resource.ts';

/** What the server offers: the closure of its IRDs. */
export class Site {
  readonly knownKinds: Kind[];
  /** The root comes first. */
  readonly directories: Directory[] = [];
  /** Every entry of every IRD, also those that repeat an ID. */
  readonly entries: Resource[] = [];
  /** Set if an IRD could not be read, so that the absence of a resource proves nothing. */
  partial?: Untested;
  /** How many broken entries we have tried to make sense of. */
  guessed = 0;
  private readonly byId = new Map<string, Resource>();

  constructor(readonly protocol: Protocol) {
    this.knownKinds = protocol.kinds.filter(({ unknown }) => !unknown);
  }

  get root(): Directory {
    return this.directories[0] as Directory;
  }

  /** The first entry for each ID. */
  get resources(): Resource[] {
    return [...this.byId.values()];
  }

  add(resource: Resource): void {
    this.entries.push(resource);
    if (!this.byId.has(resource.id)) this.byId.set(resource.id, resource);
  }

  find(id: string): Resource | undefined {
    return this.byId.get(id);
  }

  all<C extends Content>(...kinds: Kind<C>[]): Resource<C>[] {
    return this.resources.filter((resource) => resource.is(...kinds)) as Resource<C>[];
  }

  /** What an entry is follows from its media type and what it accepts. */
  kindOf({ mediaType, accepts, possibleKinds }: Resource): Kind {
    const fits = (kind: Kind): boolean => kind.mediaType === mediaType && (kind.unknown || kind.accepts === accepts);
    return (
      [...possibleKinds, ...this.protocol.kinds.filter(({ unknown }) => unknown)].find(fits) ?? this.protocol.unknown
    );
  }

  /** Call this before failing a server for something that it lacks. */
  assertWhole(): void {
    if (this.partial) throw this.partial;
  }
}
