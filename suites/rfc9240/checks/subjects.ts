import type { Context, Resource, Sources } from '../../../harness/index.ts';
import { eachOf, type JsonObject, member, resources } from '../../../harness/index.ts';
import { filteredPropertyMap, propertyMap } from '../resources/property-map.ts';

export const eachMap = resources('property map', [propertyMap, filteredPropertyMap]);
export const eachFullMap = eachOf(propertyMap);
export const eachFilter = eachOf(filteredPropertyMap);

export function sourcesOf({ id }: Resource, { answers, data, random, options }: Context): Sources {
  return { answers, data, random, given: member(options.inputs, id) as JsonObject | undefined };
}
