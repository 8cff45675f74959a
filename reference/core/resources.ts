import type { Dict } from '../data/json.ts';
import { isName } from '../data/protocol.ts';
import type { NetworkMap, Snapshot } from '../data/snapshot.ts';
import type { Fields } from './fields.ts';
import type { Query } from './queries.ts';

/** One kind of resource: what its IRD entry says, and how it answers. */
export interface Service {
  kind: string;
  type: string;
  accepts?: string;
  /** The members of its entry besides "uri", "media-type" and "accepts". */
  entry?: (resource: Resource) => Dict;
  /** Throws an AltoError at the first mistake. `client` is the typed address that the request came from. */
  read?: (request: Fields, resource: Resource, client: string) => Partial<Query>;
  /** The message shares objects with the snapshot, so it must not be changed. */
  answer?: (map: NetworkMap, query: Query, resource: Resource, snapshot: Snapshot) => Dict;
  /** For an answer that is made of parts, which `answer` gives by Content-ID. */
  multipart?: { type: string; encode: (parts: Dict) => string };
}

export interface CostType {
  'cost-mode': string;
  'cost-metric': string;
  'cost-context'?: Dict;
}

export interface Resource {
  id: string;
  kind: string;
  service: Service;
  path: string;
  /** The path of the IRD that lists it. The root IRD is listed nowhere. */
  listedIn?: string;
  /** The network map that its answers come from. */
  mapId: string;
  costTypes: CostType[];
  /** In place of the usual names that the IRD gives them. */
  nameOf?: (type: CostType) => string;
  constraints: boolean;
  properties: string[];
  /** For a resource that carries others: the patch types for each of them, the preferred one first. */
  carries: Map<string, string[]>;
}

export const ROOT_IRD = '/directory';
export const LINKED_IRD = '/more/directory';

/** Any name can be the ID of a network map, so the IDs that we derive give way. */
export function define(
  others: Resource[],
  name: string,
  service: Service,
  mapId: string,
  rest: Partial<Resource>,
): Resource {
  const { kind } = service;
  const stem = isName(name) ? name : kind;
  let id = stem;
  for (let n = 2; others.some((other) => other.id === id); n++) id = `${stem.slice(0, 56)}-${n}`;
  const blank = { costTypes: [], constraints: false, properties: [], carries: new Map() };
  return { id, kind, service, path: `/resources/${id}`, listedIn: ROOT_IRD, mapId, ...blank, ...rest };
}
