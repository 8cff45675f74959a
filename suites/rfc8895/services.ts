import type { Context } from '../../harness/checks/context.ts';
import { MEDIA } from '../../harness/messages/media-types.ts';
import type { Resource } from '../../harness/site/resource.ts';
import type { Site } from '../../harness/site/site.ts';
import type { Subscription } from '../../harness/streams/copy.ts';
import type { UpdateStream } from '../../harness/streams/update-stream.ts';
import { Audit } from '../../harness/verdicts/expect.ts';
import { Blocked, Moot, Refused, Untested, unlessUntested } from '../../harness/verdicts/outcomes.ts';
import type { RequirementId } from '../../requirements/catalogue.ts';

export type Service = Resource<'update-stream'>;
/** A subscription that still lacks its ID. */
export type Wish = Omit<Subscription, 'id'>;

export const OPENS = 'rfc8895/6.2/opens';
export const FULL_REPLACEMENT = 'rfc8895/6.4/full-replacement';
export const SMALL_BYTES = 2 ** 16;

/** The resources of a stream, of which there is at least one. */
export function carriedBy(service: Service, site: Site): Resource[] {
  const carried = listedBy(service, site);
  if (carried.length > 0) return carried;
  if (service.uses.length > 0) throw site.partial ?? new Blocked('rfc7285/9.2.2/uses-exist', service.id);
  throw Array.isArray((service.entry as { uses?: unknown }).uses)
    ? new Moot(`${service.id} carries no resource.`)
    : new Blocked('rfc8895/6.4/uses', service.id);
}

export function listedBy(service: Service, site: Site): Resource[] {
  return [...new Set(service.uses)].flatMap((id) => site.find(id) ?? []).filter(({ kind }) => kind !== 'update-stream');
}

/** A valid way to ask for a resource, and how large its answer is. The resource itself has served it. */
export async function wishFor(resource: Resource, { data, valid }: Context): Promise<Wish & { bytes: number }> {
  if (
    resource.kind === 'directory' ||
    !(resource.mediaType.endsWith('json') || resource.mediaType === MEDIA.multipart)
  ) {
    throw new Untested(
      `We cannot compare copies of ${resource.id}, which is of the type ${resource.mediaType.slice(0, 80)}.`,
    );
  }
  const input = resource.accepts ? await valid(resource) : undefined;
  return { resource, input, bytes: (await data.sample(resource, input)).bytes };
}

/** Fetches full cost maps only if there is nothing else, and takes a small network map at once. */
export async function smallestOf(resources: Resource[], context: Context): Promise<Wish | undefined> {
  const tiers = [
    ['network-map'],
    ['filtered-network-map', 'filtered-cost-map', 'endpoint-property', 'endpoint-cost'],
    ['cost-map'],
    ['unknown'],
  ];
  let best: (Wish & { bytes: number }) | undefined;
  for (const kinds of tiers) {
    const tier = resources.filter(({ kind }) => kinds.includes(kind));
    const wishes = await Promise.all(tier.map((resource) => unlessUntested(() => wishFor(resource, context))));
    [best] = [best, ...wishes].flatMap((wish) => wish ?? []).sort((a, b) => a.bytes - b.bytes);
    if (best && best.bytes <= SMALL_BYTES) break;
  }
  return best && { resource: best.resource, input: best.input };
}

/** Runs a prerequisite once for each service, as a check of its own. If it fails, all that need it are blocked. */
export function once<T>(
  rule: RequirementId,
  work: (service: Service, context: Context) => Promise<T>,
): (service: Service, context: Context) => Promise<T> {
  const known = new WeakMap<Service, Promise<T>>();
  const perform = async (service: Service, { trial, ledger }: Context): Promise<T> => {
    let value: T | undefined;
    const run = async (_: unknown, inner: Context): Promise<void> => {
      value = await work(service, inner);
    };
    const { draft, thrown } = await trial({ check: { rule, run, streams: 1 }, name: service.id });
    ledger.absorb(draft);
    if (thrown instanceof Refused) throw new Audit(ledger, service.id).fatal(rule, thrown.flaw, 'refused');
    if (thrown) throw thrown;
    return value as T;
  };
  return (service, context) => {
    if (!known.has(service)) known.set(service, perform(service, context));
    return known.get(service) as Promise<T>;
  };
}

export function hasData(stream: UpdateStream, ...ids: string[]): boolean {
  return ids.every((id) => stream.copy(id).events > 0);
}

/** Waits for the first data of some substreams. Its absence is charged to `rule`. */
export async function expectData(
  stream: UpdateStream,
  ids: string[],
  rule: RequirementId,
  { expect, clock }: Context,
): Promise<void> {
  if (await stream.until(() => hasData(stream, ...ids))) return;
  const { resource } = stream.copy(ids.find((id) => !hasData(stream, id)) as string);
  const message = `no data for ${JSON.stringify(resource.id)} came within ${clock.timeoutText}`;
  throw expect.of(stream).audit.fatal(rule, { message, expected: 'a full replacement' });
}

/** The smallest resource of a service, once a stream of it has been seen to open and bring data. */
export const baseline = once(OPENS, async (service, context): Promise<Wish> => {
  const { site, opener, expect, random, ledger } = context;
  const carried = carriedBy(service, site);
  const wish = (await smallestOf(carried, context)) ?? (await wishFor(carried[0] as Resource, context));
  const id = `s-${random.word(6)}`;
  const stream = await opener.open(service, [{ ...wish, id }]);
  const unreadable = (): Blocked | undefined =>
    hasData(stream, id)
      ? undefined
      : ledger.failureAmong(
          ['rfc8895/5.1/event-format', 'rfc8895/5.2/data-id', 'rfc8895/6.1/media-type'],
          [service.id],
        );
  await stream.until(() => hasData(stream, id), { tolerant: true });
  if (stream.ended && stream.events === 0) {
    context.data.mayBeChance = true;
    throw (
      unreadable() ??
      expect
        .of(stream)
        .audit.fatal(OPENS, { message: 'the response ends with no event', expected: 'a stream of events' })
    );
  }
  if (stream.events > 0) expect.pass();
  if (hasData(stream, id)) return wish;
  stream.assertSound();
  const message = `no data for ${JSON.stringify(wish.resource.id)} came within ${context.clock.timeoutText}`;
  const rule = stream.events > 0 ? FULL_REPLACEMENT : OPENS;
  const hint = stream.events > 0 ? '' : ', nor any event: is the response held in a buffer?';
  throw (
    unreadable() ?? expect.of(stream).audit.fatal(rule, { message: message + hint, expected: 'a full replacement' })
  );
});

/** Substream IDs that differ from check to check, so that no two checks send the same request by accident. */
export async function subscriptionsTo(service: Service, names: string[], context: Context): Promise<Subscription[]> {
  const [wish, suffix] = [await baseline(service, context), context.random.word(4)];
  return names.map((name) => ({ ...wish, id: `${name}-${suffix}` }));
}

/** Opens a stream of small resources, and waits for its first data. */
export async function openSmall(service: Service, add: Subscription[], context: Context): Promise<UpdateStream> {
  const stream = await context.opener.open(service, add);
  await expectData(
    stream,
    add.map(({ id }) => id),
    FULL_REPLACEMENT,
    context,
  );
  return stream;
}
