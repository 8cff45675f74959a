import type { Context, Follower, RequirementId, Resource } from '../../../../harness/index.ts';
import { allThatCanBeHad } from '../../../../harness/index.ts';
import { defaultMapOf, type MapResource, mapsBehind, networkMap } from '../../../rfc7285/index.ts';
import { isFullMap } from '../../resources/update-stream.ts';
import { listedBy, type Substream, substreamFor } from '../shared/services.ts';

/** The clients of one service that stand by while the data changes. */
export interface Clients<Role> {
  readonly follower: Follower<Role>;
  /** Whether any copy has fallen behind. */
  readonly failed: boolean;
  /** Starts a copy of each, and judges its first data. */
  subscribe(substreams: Substream[]): Promise<void>;
  /** Waits for the copies after a change, and judges them. The queries have been sent since. */
  judge(): Promise<unknown>;
  /** Judges what only the end of the changes shows. */
  finish(): Promise<void>;
}

/** The clients of one generated case. */
export interface CaseClients<Role> extends Clients<Role> {
  /** Starts more copies of the same resources midway, and judges their first data. */
  join(): Promise<void>;
}

/** A way to keep copies up to date, such as update streams. Fixed and generated changes run on any. */
export interface Carrier<Role> {
  /** The resources of a service that are worth following. */
  usableBy(service: Resource): Resource[];
  clients(service: Resource, context: Context): Clients<Role>;
  caseClients(service: Resource, context: Context, waitMs: number): CaseClients<Role>;
  /** Where fixed changes have failed one of these, a generated case still adds the smallest way to get there. */
  worthACase: RequirementId[];
  /** The rules that a copy breaks if it stays behind. */
  behindRules: RequirementId[];
  /** The share of --fuzz-runs that a service gets, if not all. */
  shareOfRuns?(service: Resource): number;
  /** Set if each new input leaves state on the server. It picks the few ways to follow a resource that we then use. */
  fewOf?(substreams: Substream[]): Substream[];
}

/** The network maps whose state decides what a resource answers. Endpoint costs are taken to follow the default one. */
export function mapsDeciding(resource: Resource): MapResource[] {
  const maps = [resource.as(networkMap) ?? mapsBehind(resource)].flat();
  return maps.length > 0 ? maps : [defaultMapOf(resource.site) ?? []].flat();
}

export function mapsOf(service: Resource): MapResource[] {
  return [...new Set(listedBy(service).flatMap((resource) => mapsDeciding(resource)))];
}

/** A substream for each resource whose answers the map decides. It fetches no full map, which is about to be replaced. */
export function substreamsDecidedBy(map: MapResource, resources: Resource[], context: Context): Promise<Substream[]> {
  const decided = resources.filter((resource) => mapsDeciding(resource).includes(map));
  return allThatCanBeHad(decided, async (resource) =>
    isFullMap(resource) ? { resource } : substreamFor(resource, context),
  );
}
