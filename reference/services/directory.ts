import { posix } from 'node:path';
import { type Dict, dict } from '../json.ts';
import { ANE_PROPERTY } from './path-vector.ts';
import { type CostType, KINDS, type Resource, ROOT_IRD } from './resources.ts';

function nameOf(type: CostType): string {
  return `${type['cost-mode']}-${type['cost-metric']}`;
}

function particulars({ kind, mapId, costTypes, constraints, properties, carries }: Resource): Dict {
  const names = { 'cost-type-names': costTypes.map(nameOf) };
  switch (kind) {
    case 'network-filter':
      return { uses: [mapId] };
    case 'cost-map':
      return { uses: [mapId], capabilities: names };
    case 'cost-filter':
      return { uses: [mapId], capabilities: { ...names, 'cost-constraints': constraints } };
    case 'endpoint-costs':
      return { capabilities: { ...names, 'cost-constraints': constraints } };
    case 'path-vector':
      return { capabilities: { ...names, 'ane-property-names': [ANE_PROPERTY] } };
    case 'properties':
      return { capabilities: { 'prop-types': properties } };
    case 'stream': {
      const patched = [...carries].filter(([, types]) => types.length > 0).map(([id, types]) => [id, types.join(',')]);
      const capabilities = {
        'incremental-change-media-types': Object.fromEntries(patched),
        'support-stream-control': true,
      };
      return { uses: [...carries.keys()], capabilities };
    }
    default:
      return {};
  }
}

/** The root IRD has absolute URIs, and the linked one relative URIs. */
export function directory(ird: Resource, all: Resource[], origin: string): Dict {
  const isRoot = ird.path === ROOT_IRD;
  const costTypes = dict<Dict>();
  const resources = dict<Dict>();
  for (const resource of all.filter(({ listedIn }) => listedIn === ird.path)) {
    const { type, accepts } = KINDS[resource.kind];
    const uri = isRoot ? origin + resource.path : posix.relative(posix.dirname(ird.path), resource.path);
    resources[resource.id] = { uri, 'media-type': type, accepts, ...particulars(resource) };
    for (const each of resource.costTypes) {
      const description = each['cost-metric'] === 'routingcost' ? 'Lower is preferred by the operator' : undefined;
      costTypes[nameOf(each)] = { ...each, description };
    }
  }
  return { meta: { 'cost-types': costTypes, 'default-alto-network-map': isRoot ? ird.mapId : undefined }, resources };
}
