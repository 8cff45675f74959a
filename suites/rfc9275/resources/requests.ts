import type { Choices, Family, JsonObject, Resource } from '../../../harness/index.ts';
import { Blocked } from '../../../harness/index.ts';
import { type CostType, costTypeFailure, costTypeJson } from '../../rfc7285/index.ts';
import { maxTypesOf } from '../../rfc8189/index.ts';
import { calendarOf } from '../../rfc8896/index.ts';
import { announcedProperties, offersVectors, otherCostTypes, PROPERTY_NAMES } from '../messages/capabilities.ts';
import { PATH_VECTOR } from '../messages/vectors.ts';

export function noVectorsFrom(resource: Resource): Blocked {
  return costTypeFailure(resource) ?? new Blocked('rfc9275/7.2.4/path-vector-type', resource.id);
}

/** With every property, and then with none for a server that refuses them. */
export function vectorChoices(resource: Resource, families: (Family | undefined)[]): Choices[] {
  const costType = offersVectors(resource) ? PATH_VECTOR : otherCostTypes(resource)[0];
  if (!costType) throw noVectorsFrom(resource);
  const properties = announcedProperties(resource);
  const spellings = properties.length > 0 ? [{ extras: { [PROPERTY_NAMES]: properties } }, {}] : [{}];
  return spellings.flatMap((spelling) => families.map((family) => ({ costType, family, ...spelling })));
}

/** The same request for a list of types. */
export function withTypes({ 'cost-type': _, ...rest }: JsonObject, types: CostType[]): JsonObject {
  return { 'multi-cost-types': types.map(costTypeJson), ...rest };
}

/** A type that one request can ask for beside the path vector. */
export function companionType(resource: Resource): CostType | undefined {
  return maxTypesOf(resource) > 1 ? otherCostTypes(resource)[0] : undefined;
}

export const hasVectorCalendar = (resource: Resource): boolean => calendarOf(resource, PATH_VECTOR) !== undefined;

/** The request, and one with all the extensions that the resource announces. */
export function withExtensions(resource: Resource, input: JsonObject): JsonObject[] {
  if (!offersVectors(resource)) return [input];
  const companion = companionType(resource);
  const typed = companion ? withTypes(input, [PATH_VECTOR, companion]) : input;
  if (hasVectorCalendar(resource)) return [input, { ...typed, calendared: companion ? [true, false] : [true] }];
  return companion ? [input, typed] : [input];
}
