import type { JsonObject, Resource } from '../../../harness/index.ts';
import { askableCostTypes } from '../../rfc7285/index.ts';
import { inputOf, requestIn } from '../messages/requests.ts';
import { isTestable, maxTypesOf, withoutRepeats } from './capabilities.ts';

/** One request for update streams. Where it can, it tests a type that it does not return, which moves pairs in and out. */
export function followedRequests(resource: Resource, input: JsonObject, { bound }: { bound: number }): JsonObject[] {
  const most = maxTypesOf(resource);
  if (most === 0) return [];
  const types = withoutRepeats(askableCostTypes(resource));
  const tested = types.find((type) => type.mode === 'numerical' && isTestable(resource, type));
  const others = types.filter((type) => type !== tested);
  const returned = (others.length > 0 ? others : types).slice(0, Math.min(most, 2));
  const request = { returned, multi: true, rest: requestIn(input).rest };
  if (!tested) return [inputOf(request)];
  return [inputOf({ ...request, testable: [tested], or: true, groups: [[{ index: 0, operator: 'le', bound }]] })];
}
