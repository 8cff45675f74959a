import type { Context, JsonObject, RequirementId, Resource, Subscription } from '../../../../harness/index.ts';
import {
  allThatCanBeHad,
  Blocked,
  isObject,
  Memo,
  NotExercised,
  Recorder,
  Refused,
  Untested,
} from '../../../../harness/index.ts';
import { directoryKind } from '../../../rfc7285/index.ts';
import { MULTIPART } from '../../resources/media-types.ts';
import { assertRoomForIds } from '../../resources/substream-ids.ts';
import { updateStream } from '../../resources/update-stream.ts';

/** A subscription that still lacks its ID. */
export type Substream = Omit<Subscription, 'id'>;

export const OPENS = 'rfc8895/6.2/opens';
export const FULL_REPLACEMENT = 'rfc8895/6.4/full-replacement';
export const SMALL_BYTES = 2 ** 16;

/** The resources of a stream, of which there is at least one. */
export function carriedBy(service: Resource): Resource[] {
  const carried = listedBy(service);
  if (carried.length > 0) return carried;
  if (service.uses.length > 0) throw service.site.partial ?? new Blocked('rfc7285/9.2.2/uses-exist', service.id);
  throw Array.isArray((service.entry as { uses?: unknown }).uses)
    ? new NotExercised(`${service.id} carries no resource.`)
    : new Blocked('rfc8895/6.4/uses', service.id);
}

/** Each request for a carrier can leave state on the server, so we ask for one only where there is nothing else. */
export function listedBy(service: Resource): Resource[] {
  const listed = [...new Set(service.uses)]
    .flatMap((id) => service.site.find(id) ?? [])
    .filter(({ kind }) => kind !== updateStream);
  const data = listed.filter(({ kind }) => !kind.carrier);
  return data.length > 0 ? data : listed;
}

/** A valid way to ask for a resource, and how large its answer is. The resource itself has served it. */
export async function substreamFor(
  resource: Resource,
  { data, valid }: Context,
): Promise<Substream & { bytes: number }> {
  if (resource.kind === directoryKind || !(resource.mediaType.endsWith('json') || resource.mediaType === MULTIPART)) {
    throw new Untested(
      `We cannot compare copies of ${resource.id}, which is of the type ${resource.mediaType.slice(0, 80)}.`,
    );
  }
  const input = resource.accepts ? await valid(resource) : undefined;
  const { bytes } = await data.sample(resource, input);
  assertRoomForIds(resource);
  return { resource, input, bytes };
}

/** Fetches other full maps only if there is nothing else, and takes a small network map at once. */
export async function smallestOf(resources: Resource[], context: Context): Promise<Substream | undefined> {
  const tierOf = ({ kind }: Resource): number => {
    if (kind.unknown) return 3;
    if (kind.versionRule) return 0;
    return kind.accepts ? 1 : 2;
  };
  let best: (Substream & { bytes: number }) | undefined;
  for (const rank of [0, 1, 2, 3]) {
    const tier = resources.filter((resource) => tierOf(resource) === rank);
    const substreams = await allThatCanBeHad(tier, (resource) => substreamFor(resource, context));
    [best] = [...(best ? [best] : []), ...substreams].sort((a, b) => a.bytes - b.bytes);
    if (best && best.bytes <= SMALL_BYTES) break;
  }
  return best && { resource: best.resource, input: best.input };
}

/** The same request with one element in each list, for a server that limits the size of requests. */
export function shortened(input: JsonObject): JsonObject {
  const cut = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.slice(0, 1);
    return isObject(value) ? shortened(value) : value;
  };
  return Object.fromEntries(Object.entries(input).map(([key, value]) => [key, cut(value)]));
}

/** Runs a prerequisite as a check of its own, with room for `streams`. Call it from `needs`, which holds no room. */
export async function prerequisite<T>(
  rule: RequirementId,
  service: Resource,
  { trial, observations }: Context,
  work: (context: Context) => Promise<T>,
  streams = 1,
): Promise<T> {
  let value: T | undefined;
  const run = async (_: unknown, inner: Context): Promise<void> => {
    value = await work(inner);
  };
  const { draft, thrown } = await trial({ check: { rule, run, streams }, name: service.id });
  observations.absorb(draft);
  if (thrown instanceof Refused) throw new Recorder(observations, service.id).fatal(rule, thrown.flaw, 'refused');
  if (thrown) throw thrown;
  return value as T;
}

/** A prerequisite that runs once for each service. If it fails, all that need it are blocked. */
export function once<T>(
  rule: RequirementId,
  work: (service: Resource, context: Context) => Promise<T>,
  streams = 1,
): (service: Resource, context: Context) => Promise<T> {
  const known = new Memo<Promise<T>>();
  return (service, context) =>
    known.get(service, rule, () => prerequisite(rule, service, context, (inner) => work(service, inner), streams));
}

export function oneOfEachKind(resources: Resource[]): Resource[] {
  return resources.filter((resource) => resources.find(({ kind }) => kind === resource.kind) === resource);
}

/** Leaves a gap in each of the rules that is seen at all, and names the refusal as the reason for the others. */
export function leftUnseen(rules: RequirementId[], reason: string, { expect, clock }: Context): void {
  const { observations, resource } = expect.recorder;
  for (const rule of rules) observations.of(rule).denials.set(resource, reason);
  clock.warn(`${reason} We went on with smaller requests.`);
}

/** What came to nothing when first asked for, and is therefore left out when we follow changes. */
export const unusable = new WeakMap<Resource, Set<Resource>>();
