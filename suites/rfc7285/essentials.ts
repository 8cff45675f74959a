import { Blocked, type Resource, type Session } from '../../harness/index.ts';
import { mapOfPid } from './messages/endpoints.ts';
import { costTypesOf, propertiesOf } from './resources/capabilities.ts';
import { costMap } from './resources/cost-map.ts';
import { endpointProperty } from './resources/endpoint-property.ts';
import { defaultMapOf } from './resources/network-map.ts';

/** A run that never got to what every server must offer says too little to pass. */
export function unreachedEssentials({ site, answers }: Session): string[] {
  const defaultMap = defaultMapOf(site);
  const hasRoutingcost = (resource: Resource): boolean =>
    costTypesOf(resource).some(({ metric }) => metric === 'routingcost');
  const hasPid = (resource: Resource): boolean => propertiesOf(resource).some((name) => mapOfPid(name) !== undefined);
  const essentials: [string, Resource[]][] = [
    ['the default network map', defaultMap ? [defaultMap] : []],
    ['a cost map for routingcost', site.all(costMap).filter(hasRoutingcost)],
    ['a lookup of the pid property', site.all(endpointProperty).filter(hasPid)],
  ];
  return essentials.flatMap(([what, resources]) => {
    if (resources.some(({ id }) => answers.served.has(id))) return [];
    const hidden = resources.length === 0 && !(site.partial instanceof Blocked) ? site.partial?.message : undefined;
    const reason = hidden ?? resources.map(({ id }) => answers.missed.get(id)).find(Boolean);
    return reason ? [`We never reached ${what}. ${reason}`] : [];
  });
}
