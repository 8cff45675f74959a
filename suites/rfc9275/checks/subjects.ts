import type { Context, JsonObject, Scope } from '../../../harness/index.ts';
import { Blocked, narrowed, resources } from '../../../harness/index.ts';
import { ignoringRefusal } from '../../rfc7285/index.ts';
import { offersVectors, PROPERTY_NAMES } from '../messages/capabilities.ts';
import { ASKED } from '../messages/elements.ts';
import type { VectorResource } from '../resources/multipart.ts';
import { multipartCostMap } from '../resources/multipart-cost-map.ts';
import { multipartEndpointCost } from '../resources/multipart-endpoint-cost.ts';
import { noVectorsFrom } from '../resources/requests.ts';

export const VECTOR_KINDS = [multipartCostMap, multipartEndpointCost];

export const eachVectorResource = resources('path vectors', VECTOR_KINDS);

export function eachThat(fits: (resource: VectorResource) => boolean, what: string): Scope<VectorResource> {
  return narrowed(eachVectorResource, `No path vector resource ${what}.`, fits);
}

/** A request for path vectors that the resource has served. */
export async function vectorRequest(resource: VectorResource, { valid }: Context): Promise<JsonObject> {
  if (!offersVectors(resource)) throw noVectorsFrom(resource);
  return valid(resource);
}

/** One that asks for an announced property, and perhaps for the others. */
export async function requestWith(name: string, resource: VectorResource, context: Context): Promise<JsonObject> {
  const input = await vectorRequest(resource, context);
  if (input[PROPERTY_NAMES] !== undefined) return input;
  // The resource refuses them together, and perhaps not this one alone.
  const alone = { ...input, [PROPERTY_NAMES]: [name] };
  if (await context.answers.ask(resource, alone).catch(ignoringRefusal)) return alone;
  throw new Blocked(ASKED, resource.id);
}
