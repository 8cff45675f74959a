import { posix } from 'node:path';
import { type CostType, type Resource, ROOT_IRD, type Service } from '../../core/resources.ts';
import { type Dict, dict, own } from '../../data/json.ts';
import { MEDIA } from '../../data/protocol.ts';

export function usualNameOf(type: CostType): string {
  return [type['cost-mode'], type['cost-metric'], type['cost-context']?.['cost-source'] ?? []].flat().join('-');
}

export function nameIn({ nameOf = usualNameOf }: Resource, type: CostType): string {
  return nameOf(type);
}

export const directoryService: Service = { kind: 'directory', type: MEDIA.directory };

export function costTypeNames(resource: Resource): Dict {
  return { 'cost-type-names': resource.costTypes.map((type) => nameIn(resource, type)) };
}

export function costCapabilities(resource: Resource): Dict {
  return { ...costTypeNames(resource), 'cost-constraints': resource.constraints };
}

/** Adds to the entries of an IRD the capabilities of a later RFC. */
export function withCapabilities(
  ird: Dict,
  all: Resource[],
  capabilitiesOf: (resource: Resource) => Dict | undefined,
): Dict {
  const resources = Object.assign(dict<Dict>(), ird.resources);
  for (const resource of all) {
    const entry = own(resources, resource.id);
    const added = entry && capabilitiesOf(resource);
    if (added) resources[resource.id] = { ...entry, capabilities: { ...(entry.capabilities as Dict), ...added } };
  }
  return { ...ird, resources };
}

/** The root IRD has absolute URIs, and the linked one relative URIs. */
export function directory(ird: Resource, all: Resource[], origin: string): Dict {
  const isRoot = ird.path === ROOT_IRD;
  const costTypes = dict<Dict>();
  const resources = dict<Dict>();
  for (const resource of all.filter(({ listedIn }) => listedIn === ird.path)) {
    const { type, accepts, entry } = resource.service;
    const uri = isRoot ? origin + resource.path : posix.relative(posix.dirname(ird.path), resource.path);
    resources[resource.id] = { uri, 'media-type': type, accepts, ...entry?.(resource) };
    for (const each of resource.costTypes) {
      const description = each['cost-metric'] === 'routingcost' ? 'Lower is preferred by the operator' : undefined;
      costTypes[nameIn(resource, each)] = { ...each, description };
    }
  }
  return { meta: { 'cost-types': costTypes, 'default-alto-network-map': isRoot ? ird.mapId : undefined }, resources };
}
