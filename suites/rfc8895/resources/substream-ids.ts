// A substream ID, a dot and a part ID have to fit into one resource ID (RFC 9275, 6.6).
import { type Resource, Untested } from '../../../harness/index.ts';

const LONGEST_ID = 64;
const RECOMMENDED_BESIDE_PARTS = 31;
/** No check makes a longer substream ID, but for the one that asks `longestSubstreamId`. */
const LONGEST_OF_OURS = 20;

const longestPartIds = new WeakMap<Resource, number>();

export function notePartIds(resource: Resource | undefined, partIds: string[]): void {
  if (!resource) return;
  longestPartIds.set(resource, Math.max(longestPartIds.get(resource) ?? 0, ...partIds.map(({ length }) => length)));
}

/** Ask only once the resource has answered, since that shows its parts. */
export function longestSubstreamId(resource: Resource): number {
  const partId = longestPartIds.get(resource);
  return partId === undefined ? LONGEST_ID : Math.min(RECOMMENDED_BESIDE_PARTS, LONGEST_ID - 1 - partId);
}

/** Throws if the server could lawfully refuse our usual IDs. */
export function assertRoomForIds(resource: Resource): void {
  if (longestSubstreamId(resource) >= LONGEST_OF_OURS) return;
  throw new Untested(
    `${resource.id} has a part ID of ${longestPartIds.get(resource)} characters, which leaves no room for our substream IDs: keep part IDs within ${LONGEST_ID - 1 - LONGEST_OF_OURS}.`,
  );
}
