import type { JsonObject } from '../json/values.ts';
import type { Kind } from '../resources/kind.ts';
import type { Protocol } from '../resources/protocol.ts';
import { type Directory, Resource } from '../resources/resource.ts';
import { Site } from '../resources/site.ts';
import { NOWHERE } from './message.ts';

const NO_DIRECTORY: Directory = {
  name: 'no IRD',
  url: NOWHERE,
  json: {},
  repeatedIds: [],
  evidence: { exchange: { request: { method: '', url: '', headers: [] }, curl: '' } },
};

export function becomeKind(standIn: Resource, kind: Kind): void {
  standIn.kind = kind;
  standIn.mediaType = kind.mediaType;
  standIn.accepts = kind.accepts;
}

/** Resources for messages whose IRD we lack. They have no capabilities, and readers never see them. */
export class StandIns {
  private readonly known = new Map<string, Resource>();

  constructor(private readonly protocol: Protocol) {}

  /** A new one, on a site of its own with the resources that it uses. */
  make(kind: Kind, id: string, used: Resource[] = []): Resource {
    const site = new Site(this.protocol);
    const resource = new Resource(id, {}, NO_DIRECTORY, site);
    becomeKind(resource, kind);
    resource.standIn = true;
    resource.uses = used.map((each) => each.id);
    site.directories.push(NO_DIRECTORY);
    for (const each of [resource, ...used]) site.add(each);
    return resource;
  }

  /** A site with no resources, whose IRD is this. */
  siteOf(json: JsonObject): Site {
    const site = new Site(this.protocol);
    site.directories.push({ ...NO_DIRECTORY, name: 'the message', json });
    return site;
  }

  /** The same one for all answers that give themselves this ID. */
  named(kind: Kind, id: string): Resource {
    const key = `${kind.name} ${id}`;
    const resource = this.known.get(key) ?? this.make(kind, id);
    this.known.set(key, resource);
    return resource;
  }
}
