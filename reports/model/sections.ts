import type { RequirementResult } from '../../schemas/result.ts';
import { suites } from '../../suites/index.ts';

/** An RFC or a section that is missing here shows under its number alone. */
const TOPICS = new Map(suites.flatMap(({ titles }) => Object.entries(titles)));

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
