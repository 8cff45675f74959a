import type { RequirementResult } from '../schemas/result.ts';
import type { Session } from './checks/context.ts';
import { mapOfPid } from './messages/endpoints.ts';
import type { Resource } from './site/resource.ts';
import { Blocked } from './verdicts/outcomes.ts';

/** A run that never got to what every server must offer says too little to pass. */
export function unreachedEssentials({ site, answers }: Session): string[] {
  const essentials: [string, Resource[]][] = [
    ['the default network map', site.defaultMap ? [site.defaultMap] : []],
    [
      'a cost map for routingcost',
      site.all('cost-map').filter(({ costTypes }) => costTypes.some(({ metric }) => metric === 'routingcost')),
    ],
    [
      'a lookup of the pid property',
      site.all('endpoint-property').filter(({ properties }) => properties.some((name) => mapOfPid(name) !== undefined)),
    ],
  ];
  return essentials.flatMap(([what, resources]) => {
    if (resources.some(({ id }) => answers.served.has(id))) return [];
    const hidden = resources.length === 0 && !(site.partial instanceof Blocked) ? site.partial?.message : undefined;
    const reason = hidden ?? resources.map(({ id }) => answers.missed.get(id)).find(Boolean);
    return reason ? [`We never reached ${what}. ${reason}`] : [];
  });
}

export function nothingTested(requirements: RequirementResult[]): boolean {
  return !requirements.some(({ status }) => status === 'pass' || status === 'fail');
}
