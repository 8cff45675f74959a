import type { Snapshot } from '../data/snapshot.ts';
import { isName, MEDIA } from '../protocol.ts';

export const KINDS = {
  directory: { type: MEDIA.directory, accepts: undefined },
  'network-map': { type: MEDIA.networkMap, accepts: undefined },
  'cost-map': { type: MEDIA.costMap, accepts: undefined },
  'network-filter': { type: MEDIA.networkMap, accepts: MEDIA.networkFilter },
  'cost-filter': { type: MEDIA.costMap, accepts: MEDIA.costFilter },
  properties: { type: MEDIA.properties, accepts: MEDIA.propertyParams },
  'endpoint-costs': { type: MEDIA.endpointCosts, accepts: MEDIA.endpointCostParams },
  'path-vector': { type: `multipart/related;type=${MEDIA.endpointCosts}`, accepts: MEDIA.endpointCostParams },
  stream: { type: MEDIA.stream, accepts: MEDIA.streamParams },
} as const;

export type Kind = keyof typeof KINDS;

export interface CostType {
  'cost-mode': string;
  'cost-metric': string;
}

export interface Resource {
  id: string;
  kind: Kind;
  path: string;
  /** The path of the IRD that lists it. The root IRD is listed nowhere. */
  listedIn?: string;
  /** The network map that its answers come from. */
  mapId: string;
  costTypes: CostType[];
  constraints: boolean;
  properties: string[];
  /** For an update stream: the patch types for each resource that it carries, the preferred one first. */
  carries: Map<string, string[]>;
}

export const ROOT_IRD = '/directory';
export const LINKED_IRD = '/more/directory';
/** The prefix that the default map matches an endpoint with. It has no value where only a /0 matches. */
export const ROUTE_PROPERTY = 'priv:example-route';

/** Any name can be the ID of a network map, so the IDs that we derive give way. */
export function define(others: Resource[], name: string, kind: Kind, mapId: string, rest: Partial<Resource>): Resource {
  const stem = isName(name) ? name : kind;
  let id = stem;
  for (let n = 2; others.some((other) => other.id === id); n++) id = `${stem.slice(0, 56)}-${n}`;
  const blank = { costTypes: [], constraints: false, properties: [], carries: new Map() };
  return { id, kind, path: `/resources/${id}`, listedIn: ROOT_IRD, mapId, ...blank, ...rest };
}

/** Everything but the update streams. */
export function offer({ maps }: Snapshot): Resource[] {
  const resources: Resource[] = [];
  const add = (name: string, kind: Kind, mapId: string, rest: Partial<Resource> = {}) =>
    resources.push(define(resources, name, kind, mapId, rest));
  const ids = [...maps.keys()];
  const [defaultId = ''] = ids;

  for (const id of ids) add(id, 'network-map', id);
  for (const { id, costs } of maps.values()) {
    const costTypes = Object.keys(costs).flatMap((metric) =>
      ['numerical', 'ordinal'].map((mode) => ({ 'cost-mode': mode, 'cost-metric': metric })),
    );
    for (const type of costTypes) {
      add(`${id}-${type['cost-metric']}-${type['cost-mode']}`, 'cost-map', id, { costTypes: [type] });
    }
    const listedIn = id === defaultId ? ROOT_IRD : LINKED_IRD;
    add(`${id}-filter`, 'network-filter', id, { listedIn });
    add(`${id}-cost-filter`, 'cost-filter', id, { listedIn, costTypes, constraints: true });
    const properties = id === defaultId ? [...ids.map((each) => `${each}.pid`), ROUTE_PROPERTY] : [`${id}.pid`];
    add(`${id}-properties`, 'properties', id, { properties });
    if (id !== defaultId) continue;
    add(`${id}-plain-cost-filter`, 'cost-filter', id, { costTypes });
    add('endpoint-costs', 'endpoint-costs', id, { listedIn: LINKED_IRD, costTypes, constraints: true });
    add('path-vector', 'path-vector', id, { costTypes: [{ 'cost-mode': 'array', 'cost-metric': 'ane-path' }] });
  }
  add('root-directory', 'directory', defaultId, { path: ROOT_IRD, listedIn: undefined });
  add('more-resources', 'directory', defaultId, { path: LINKED_IRD });
  return resources;
}

function secondStreamPatches({ kind, costTypes }: Resource): string[] {
  if (kind === 'cost-map' && costTypes[0]?.['cost-mode'] === 'ordinal') return [];
  if (kind === 'properties' || kind === 'endpoint-costs') return [MEDIA.mergePatch, MEDIA.jsonPatch];
  return [MEDIA.jsonPatch];
}

/** One stream sends merge patches for all that the root IRD lists; the other mostly JSON Patch, for the default map. */
export function offerStreams(resources: Resource[]): Resource[] {
  const mapId = resources[0]?.mapId ?? '';
  const data = resources.filter(({ kind }) => kind !== 'directory');
  const inRoot = data.filter(({ listedIn }) => listedIn === ROOT_IRD);
  const onDefaultMap = data.filter((each) => each.mapId === mapId && each.kind !== 'path-vector');
  return [
    define(resources, 'updates', 'stream', mapId, {
      carries: new Map(inRoot.map(({ id }) => [id, [MEDIA.mergePatch]])),
    }),
    define(resources, 'json-patch-updates', 'stream', mapId, {
      listedIn: LINKED_IRD,
      carries: new Map(onDefaultMap.map((each) => [each.id, secondStreamPatches(each)])),
    }),
  ].filter(({ carries }) => carries.size > 0);
}
