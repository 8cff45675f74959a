import { posix } from 'node:path';
import { type CostType, type Resource, ROOT_IRD, type Service } from '../../core/resources.ts';
import { type Dict, dict } from '../../data/json.ts';
import { MEDIA } from '../../data/protocol.ts';

function nameOf(type: CostType): string {
  return `${type['cost-mode']}-${type['cost-metric']}`;
}

export const directoryService: Service = { kind: 'directory', type: MEDIA.directory };

export function costTypeNames({ costTypes }: Resource): Dict {
  return { 'cost-type-names': costTypes.map(nameOf) };
}

export function costCapabilities(resource: Resource): Dict {
  return { ...costTypeNames(resource), 'cost-constraints': resource.constraints };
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
      costTypes[nameOf(each)] = { ...each, description };
    }
  }
  return { meta: { 'cost-types': costTypes, 'default-alto-network-map': isRoot ? ird.mapId : undefined }, resources };
}
