import type { RequirementResult } from '../../schemas/result.ts';

/** Short labels for the map. An RFC or a section that is missing here shows under its number alone. */
const TOPICS = new Map(
  Object.entries({
    rfc7285: 'Base protocol',
    'rfc7285/6.1': 'Cost types',
    'rfc7285/6.3': 'Map versions',
    'rfc7285/7.1': 'pid property',
    'rfc7285/8.2': 'JSON',
    'rfc7285/8.3': 'HTTP',
    'rfc7285/8.4': 'Responses',
    'rfc7285/8.5': 'Errors',
    'rfc7285/9.1': 'Resources',
    'rfc7285/9.2': 'Directory',
    'rfc7285/10.1': 'PID names',
    'rfc7285/10.2': 'Resource IDs',
    'rfc7285/10.3': 'Version tags',
    'rfc7285/10.4': 'Addresses',
    'rfc7285/10.6': 'Cost metrics',
    'rfc7285/10.7': 'Type format',
    'rfc7285/10.8': 'Property names',
    'rfc7285/11.2': 'Full maps',
    'rfc7285/11.3': 'Filtered maps',
    'rfc7285/11.4': 'Properties',
    'rfc7285/11.5': 'Endpoint costs',
    'rfc7285/13.3': 'NAT',
    'rfc7285/14.2': 'Metric registry',
    'rfc7285/14.3': 'Property registry',
    'rfc7285/14.4': 'Address type registry',
    'rfc7285/14.5': 'Error code registry',
    'rfc7285/15.1': 'Authenticity',
    'rfc7285/15.4': 'Privacy',
    rfc8895: 'Update streams',
    'rfc8895/5.1': 'Events',
    'rfc8895/5.2': 'Data updates',
    'rfc8895/5.3': 'Control events',
    'rfc8895/6': 'Stream service',
    'rfc8895/6.1': 'Media type',
    'rfc8895/6.2': 'Opening',
    'rfc8895/6.3': 'Capabilities',
    'rfc8895/6.4': 'Uses',
    'rfc8895/6.5': 'Requests',
    'rfc8895/6.6': 'Responses',
    'rfc8895/6.7': 'Consistency',
    'rfc8895/6.8': 'Keep-alive',
    'rfc8895/7': 'Stream control',
    'rfc8895/7.1': 'Control URI',
    'rfc8895/7.5': 'Add, remove',
    'rfc8895/7.6': 'Control replies',
    'rfc8895/9.2': 'Dependents',
    'rfc8895/9.3': 'Constraints',
    'rfc8895/9.4': 'Ranks',
    'rfc8895/9.5': 'Lines',
    'rfc8895/10.1': 'Limits',
    'rfc8895/10.2': 'Client load',
    'rfc8895/11': 'Data format',
    rfc9274: 'Cost modes',
    'rfc9274/3.1': 'Modes, metrics',
    'rfc9274/3.2': 'Mode names',
  }),
);

/** An RFC, or a section of one. */
export interface Part {
  /** The ID prefix, such as `rfc7285` or `rfc7285/11.2`. */
  key: string;
  /** Such as "RFC 7285" or "11.2". */
  name: string;
  topic: string;
  requirements: RequirementResult[];
}

export function rfcKeyOf(id: string): string {
  return id.split('/')[0] ?? '';
}

export function rfcName(key: string): string {
  return key.replace(/^rfc/, 'RFC ');
}

function sectionKeyOf(id: string): string {
  const [rfc, section = ''] = id.split('/');
  return `${rfc}/${section.split('.').slice(0, 2).join('.')}`;
}

function split(requirements: RequirementResult[], keyOf: (id: string) => string): Part[] {
  const parts = new Map<string, Part>();
  for (const requirement of requirements) {
    const key = keyOf(requirement.id);
    const name = key.split('/')[1] ?? rfcName(key);
    const part = parts.get(key) ?? { key, name, topic: TOPICS.get(key) ?? '', requirements: [] };
    part.requirements.push(requirement);
    parts.set(key, part);
  }
  return [...parts.values()];
}

export function rfcsOf(requirements: RequirementResult[]): Part[] {
  return split(requirements, rfcKeyOf);
}

/** Two levels deep, which keeps the map of an RFC to about twenty tiles. */
export function sectionsOf(requirements: RequirementResult[]): Part[] {
  return split(requirements, sectionKeyOf);
}
