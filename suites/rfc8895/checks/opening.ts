import type { Context, Resource, Subscription } from '../../../harness/index.ts';
import {
  allThatCanBeHad,
  Blocked,
  check,
  Denied,
  eachOf,
  expanded,
  ifRefused,
  NotExercised,
  orOnce,
  Refused,
  show,
  Untested,
} from '../../../harness/index.ts';
import { costMap, endpointProperty, type MapResource, mapOf, mapsBehind } from '../../rfc7285/index.ts';
import { ORDER, PROPERTY_ORDER } from '../events/order.ts';
import { STREAM_RULES } from '../events/receiver.ts';
import { STREAM_MEDIA } from '../resources/media-types.ts';
import { longestSubstreamId } from '../resources/substream-ids.ts';
import { updateStream } from '../resources/update-stream.ts';
import { openerOf } from '../streams/opener.ts';
import { isRefusal, orRefusal } from '../streams/refusals.ts';
import type { UpdateStream } from '../streams/update-stream.ts';
import { ADD, afterFirstAdd } from './control/steps.ts';
import { expectData, hasData } from './shared/first-data.ts';
import { obstacleTo, openSmall, subscriptionsTo, withData } from './shared/first-stream.ts';
import { expectReplacements } from './shared/replacements.ts';
import type { Substream } from './shared/services.ts';
import {
  FULL_REPLACEMENT,
  leftUnseen,
  listedBy,
  OPENS,
  SMALL_BYTES,
  shortened,
  smallestOf,
  substreamFor,
  unusable,
} from './shared/services.ts';

/** The network maps that a resource names in its answers, as far as the stream carries them. */
function carriedMapsBehind(resource: Resource, service: Resource): MapResource[] {
  return mapsBehind(resource).filter(({ id }) => service.uses.includes(id));
}

async function dependentAndMap(service: Resource, context: Context): Promise<[Substream, Substream]> {
  const dependents = listedBy(service).filter(
    (each) => !each.is(endpointProperty) && !each.kind.unknown && carriedMapsBehind(each, service).length > 0,
  );
  const costMaps = dependents.filter((resource) => resource.is(costMap));
  const maps = await allThatCanBeHad(dependents, (each) => context.data.sample(mapOf(each)));
  const cheap = maps.every(({ map }) => map.groups.size < 100);
  const dependent = await smallestOf(cheap && costMaps.length > 0 ? costMaps : dependents, context);
  if (!dependent) throw new NotExercised(`${service.id} carries no network map together with a resource that uses it.`);
  const map = carriedMapsBehind(dependent.resource, service)[0] as Resource;
  for (const resource of [dependent.resource, map]) {
    const obstacle = await obstacleTo(service, resource, context);
    if (obstacle) throw obstacle;
  }
  return [dependent, { resource: map }];
}

/** Those maps, and the other full resources with a version of their own that it depends on. */
function carriedBehind(resource: Resource, service: Resource): Resource[] {
  const used = resource.kind.dependsOn(resource);
  const others = listedBy(service).filter(
    (each) => each !== resource && used.includes(each.id) && each.kind.ownTagRule && !each.accepts,
  );
  return [...others, ...carriedMapsBehind(resource, service)];
}

/** What a resource depends on, as far as it is small and can be streamed. */
async function smallDependencies(resource: Resource, service: Resource, context: Context): Promise<Substream[]> {
  return allThatCanBeHad(carriedBehind(resource, service), async (used) => {
    const { bytes } = await substreamFor(used, context);
    return bytes <= 4 * SMALL_BYTES && !(await obstacleTo(service, used, context)) ? { resource: used } : undefined;
  });
}

/** If the whole request is refused, it asks for the first substream alone, and then with a shorter input. */
async function openAsMuch(
  service: Resource,
  add: [Subscription, ...Subscription[]],
  context: Context,
): Promise<UpdateStream> {
  const { expect } = context;
  const opener = openerOf(context);
  const [first] = add;
  const whole = await orRefusal(opener.open(service, add));
  if (!isRefusal(whole)) return whole;
  const alone = add.length > 1 ? await orRefusal(opener.open(service, [first])) : whole;
  if (alone instanceof Refused)
    throw new Refused(
      { ...alone.flaw, message: `${alone.message} when it named ${show(first.resource.id)}` },
      alone.status,
    );
  if (whole instanceof Refused) {
    const message = `${whole.message} when it named ${show(first.resource.id)} beside what it depends on, and a stream when it named that alone`;
    expect.fail({ ...whole.flaw, message }, 'together');
  } else if (add.length > 1)
    leftUnseen([first.resource.is(endpointProperty) ? PROPERTY_ORDER : ORDER], whole.message, context);
  if (!isRefusal(alone)) return alone;
  if (!(alone instanceof Denied && first.input && !first.resource.kind.unknown)) throw alone;
  const stream = await opener.open(service, [{ ...first, input: shortened(first.input) }]);
  leftUnseen([FULL_REPLACEMENT], alone.message, context);
  return stream;
}

/** The dependent comes first in "add", and by its ID too, since a server may sort either way. */
function dependentFirst([dependent, map]: [Substream, Substream], suffix: string): Subscription[] {
  return [
    { ...dependent, id: `a${suffix}` },
    { ...map, id: `m${suffix}` },
    { ...dependent, id: `z${suffix}` },
  ];
}

export const openingChecks = [
  check(
    FULL_REPLACEMENT,
    expanded(eachOf(updateStream), (service) => orOnce(listedBy(service))),
    {
      sends: 'For each resource in "uses", a request for it, followed in "add" by what it depends on.',
      expects: 'Those dependencies first, and then a full replacement equal to what the resource itself answers.',
      also: [...STREAM_RULES, ORDER, PROPERTY_ORDER, 'rfc8895/5.2/multipart-parts'],
      streams: 1,
      async needs([service, resource], context) {
        await withData(service, context);
        await substreamFor(resource as Resource, context);
        await smallDependencies(resource as Resource, service, context);
        const obstacle = resource?.kind.carrier && (await obstacleTo(service, resource, context));
        if (obstacle && !(obstacle instanceof Blocked)) throw obstacle;
      },
    },
    async ([service, listed], context) => {
      const resource = listed as Resource;
      const suffix = context.random.word(4) + service.uses.indexOf(resource.id);
      const own = { ...(await substreamFor(resource, context)), id: `a${suffix}` };
      const maps = (await smallDependencies(resource, service, context)).map((map, at) => ({
        ...map,
        id: `m${at}${suffix}`,
      }));
      const broken = unusable.get(service) ?? new Set<Resource>();
      unusable.set(service, broken.add(resource));
      const stream = await openAsMuch(service, [own, ...maps], context).catch((error) => {
        // Where the request is just too large, following changes has to say so too.
        if (!(error instanceof Refused)) broken.delete(resource);
        else if (!service.listed.uses.includes(resource.id)) throw new Blocked('rfc8895/6.4/uses', service.id);
        throw error;
      });
      const { behind } = await expectReplacements(stream, [own.id], context);
      if (behind.some(({ mismatch }) => mismatch.kind === 'no data' || mismatch.kind === 'data')) return;
      if (stream.copy(own.id).content) broken.delete(resource);
      await stream.until(() => hasData(stream, ...stream.copies.keys()));
    },
  ),

  check(
    ORDER,
    eachOf(updateStream),
    {
      sends: 'A request that names a dependent resource before and after its network map.',
      expects: 'The network map before any data that names its tag.',
      streams: 1,
      needs: async (service, context) => (await withData(service, context)) && dependentAndMap(service, context),
    },
    async (service, context) => {
      const add = dependentFirst(await dependentAndMap(service, context), context.random.word(4));
      const { most } = openerOf(context).quirksOf(service).limits.opening;
      await openSmall(service, add.slice(0, Math.max(2, most)), context);
    },
  ),

  check(
    ORDER,
    eachOf(updateStream),
    {
      sends: 'The same in a control request, on a stream that does not carry that map yet.',
      expects: 'The network map before any data that names its tag.',
      streams: 1,
      async needs(service, context) {
        await afterFirstAdd(service, context);
        await dependentAndMap(service, context);
      },
    },
    async (service, context) => {
      const pair = await dependentAndMap(service, context);
      const first = { ...pair[0], id: `first${context.random.word(4)}` };
      const add = dependentFirst(pair, context.random.word(4));
      const stream = await openSmall(service, [first], context);
      await stream.control({ add }).catch(ifRefused(() => new Untested('The server did not take our "add".')));
      await expectData(
        stream,
        add.map(({ id }) => id),
        ADD,
        context,
      );
    },
  ),

  check(
    'rfc8895/5.2/data-id',
    eachOf(updateStream),
    {
      sends: 'Substream IDs such as "7", "__proto__" and one of 64 characters, or at most 31 for a multipart resource.',
      expects: 'Data under each.',
      streams: 1,
      needs: withData,
    },
    async (service, context) => {
      const substream = await withData(service, context);
      const longest = `Aa-:@_0${context.random.word(57)}`.slice(0, longestSubstreamId(substream.resource));
      const ids = ['7', 'constructor', '__proto__', longest];
      const { expect } = context;
      const opener = openerOf(context);
      const together = await orRefusal(
        opener.open(
          service,
          ids.map((id) => ({ ...substream, id })),
        ),
      );
      if (!isRefusal(together)) return expectData(together, ids, expect.id, context);
      for (const id of ids) {
        const stream = await orRefusal(opener.open(service, [{ ...substream, id }]));
        if (stream instanceof Refused) {
          const message = `${stream.message} with the substream ID ${show(id)}, and a stream with one of plain letters`;
          expect.fail({ ...stream.flaw, message }, 'refused');
        } else if (isRefusal(stream)) expect.untested(stream.message);
        else {
          await expectData(stream, [id], expect.id, context);
          await stream.close();
        }
      }
    },
  ),

  check(
    OPENS,
    expanded(eachOf(updateStream), () => [true, false]),
    {
      sends: 'Valid requests with the optional "incremental-changes", as true and as false.',
      expects: 'A stream that brings data.',
      streams: 1,
      needs: ([service], context) => withData(service, context),
    },
    async ([service, incremental], context) => {
      const [plain] = (await subscriptionsTo(service, [String(incremental)], context)) as [Subscription];
      const stream = await orRefusal(openerOf(context).open(service, [{ ...plain, incremental }]));
      if (stream instanceof Refused) {
        const message = `${stream.message} with "incremental-changes": ${incremental}, and a stream without it`;
        return context.expect.fail({ ...stream.flaw, message }, 'optional');
      }
      if (isRefusal(stream)) throw stream;
      await expectData(stream, [plain.id], incremental ? OPENS : 'rfc8895/6.5/no-incremental', context);
    },
  ),

  check(
    'rfc8895/6.5/ignores-remove',
    expanded(eachOf(updateStream), () => ['an unknown ID', 'the ID that it adds', 'nothing']),
    {
      sends: 'Opening requests whose "remove" holds an unknown ID, the ID that they add, and nothing.',
      expects: 'A stream as if there were no "remove".',
      streams: 1,
      needs: ([service], context) => withData(service, context),
    },
    async ([service, what], context) => {
      const [add] = (await subscriptionsTo(service, [`keep${what.length}`], context)) as [Subscription];
      const remove = what === 'nothing' ? [] : [what === 'an unknown ID' ? 'unknown' : add.id];
      const stream = await openerOf(context).open(service, [add], { members: { remove } });
      const served = await stream.until(() => hasData(stream, add.id), { tolerant: true });
      context.data.mayBeChance = stream.disturbance !== undefined;
      const message = `with ${show({ remove })} in the opening request, the server ${stream.disturbance ?? 'sent no data'}`;
      context.expect
        .of(stream)
        .that(served && !stream.disturbance, { message, expected: `a stream of ${STREAM_MEDIA.stream} with data` });
    },
  ),
];
