import { define, LINKED_IRD, type Resource, ROOT_IRD, type Service } from '../../core/resources.ts';
import type { Snapshot } from '../../data/snapshot.ts';
import { directoryService } from './directory.ts';
import { endpointCosts, propertyLookup, ROUTE_PROPERTY } from './endpoints.ts';
import { costFilter, costMap, networkFilter, networkMap } from './maps.ts';

export function offer({ maps }: Snapshot): Resource[] {
  const resources: Resource[] = [];
  const add = (name: string, service: Service, mapId: string, rest: Partial<Resource> = {}) =>
    resources.push(define(resources, name, service, mapId, rest));
  const ids = [...maps.keys()];
  const [defaultId = ''] = ids;

  for (const id of ids) add(id, networkMap, id);
  for (const { id, costs } of maps.values()) {
    const costTypes = Object.keys(costs).flatMap((metric) =>
      ['numerical', 'ordinal'].map((mode) => ({ 'cost-mode': mode, 'cost-metric': metric })),
    );
    for (const type of costTypes) {
      add(`${id}-${type['cost-metric']}-${type['cost-mode']}`, costMap, id, { costTypes: [type] });
    }
    const listedIn = id === defaultId ? ROOT_IRD : LINKED_IRD;
    add(`${id}-filter`, networkFilter, id, { listedIn });
    add(`${id}-cost-filter`, costFilter, id, { listedIn, costTypes, constraints: true });
    const properties = id === defaultId ? [...ids.map((each) => `${each}.pid`), ROUTE_PROPERTY] : [`${id}.pid`];
    add(`${id}-properties`, propertyLookup, id, { properties });
    if (id !== defaultId) continue;
    add(`${id}-plain-cost-filter`, costFilter, id, { costTypes });
    add('endpoint-costs', endpointCosts, id, { listedIn: LINKED_IRD, costTypes, constraints: true });
  }
  add('root-directory', directoryService, defaultId, { path: ROOT_IRD, listedIn: undefined });
  add('more-resources', directoryService, defaultId, { path: LINKED_IRD });
  return resources;
}
