import { asStrings, parseMediaType, type Resource } from '../../../harness/index.ts';
import { type CostType, costTypesOf, isBaseMode } from '../../rfc7285/index.ts';
import { isPathVector } from './vectors.ts';

/** The capability, and the member of a request. */
export const PROPERTY_NAMES = 'ane-property-names';
export const BANDWIDTH = 'max-reservable-bandwidth';
export const PERSISTENT_ID = 'persistent-entity-id';

export function announcedProperties(resource: Resource): string[] {
  return [...new Set(asStrings(resource.capability(PROPERTY_NAMES)))];
}

export function offersVectors(resource: Resource): boolean {
  return costTypesOf(resource).some(isPathVector);
}

/** Those beside the path vector whose values we can read, numerical ones first. */
export function otherCostTypes(resource: Resource): CostType[] {
  const types = costTypesOf(resource).filter(({ mode }) => isBaseMode(mode));
  return types.sort((a, b) => Number(a.mode !== 'numerical') - Number(b.mode !== 'numerical'));
}

/** The "type" parameter of the media type in its entry. */
export function listedRootType({ listed }: Resource): string | undefined {
  return parseMediaType(listed.mediaType ?? '').parameters.type?.toLowerCase();
}
