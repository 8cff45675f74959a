import { check } from '../../harness/checks/check.ts';
import type { Context } from '../../harness/checks/context.ts';
import { each, expanded } from '../../harness/checks/scopes.ts';
import { show } from '../../harness/json/values.ts';
import { MEDIA } from '../../harness/messages/media-types.ts';
import type { Resource } from '../../harness/site/resource.ts';
import type { Site } from '../../harness/site/site.ts';
import type { Subscription } from '../../harness/streams/copy.ts';
import { ORDER, PROPERTY_ORDER } from '../../harness/streams/order.ts';
import { STREAM_RULES } from '../../harness/streams/receiver.ts';
import { Moot, Untested, unlessUntested } from '../../harness/verdicts/outcomes.ts';
import { ADD, controlled } from './control/shared.ts';
import { expectReplacements } from './replacements.ts';
import {
  baseline,
  expectData,
  FULL_REPLACEMENT,
  hasData,
  listedBy,
  openSmall,
  type Service,
  SMALL_BYTES,
  smallestOf,
  subscriptionsTo,
  type Wish,
  wishFor,
} from './services.ts';

/** The network maps that a resource names in its answers, as far as the stream carries them. */
export function mapsBehind(resource: Resource, service: Service, site: Site): Resource<'network-map'>[] {
  const named = [...resource.uses, ...resource.properties.map((property) => property.replace(/\.pid$/, ''))];
  return site.all('network-map').filter(({ id }) => named.includes(id) && service.uses.includes(id));
}

/** What came to nothing when first asked for, and is therefore left out when we follow changes. */
export const unusable = new WeakMap<Service, Set<Resource>>();

async function dependentAndMap(service: Service, context: Context): Promise<[Wish, Wish]> {
  const { site } = context;
  const dependents = listedBy(service, site).filter(
    (each) => !each.is('endpoint-property', 'unknown') && mapsBehind(each, service, site).length > 0,
  );
  const costMaps = dependents.filter((resource) => resource.is('cost-map'));
  const cheap = (
    await Promise.all(dependents.map((each) => unlessUntested(() => context.data.sample(site.mapOf(each)))))
  ).every((map) => (map?.map.groups.size ?? 0) < 100);
  const dependent = await smallestOf(cheap && costMaps.length > 0 ? costMaps : dependents, context);
  if (!dependent) throw new Moot(`${service.id} carries no network map together with a resource that uses it.`);
  return [dependent, { resource: mapsBehind(dependent.resource, service, site)[0] as Resource }];
}

/** The dependent comes first in "add", and by its ID too, since a server may sort either way. */
function dependentFirst([dependent, map]: [Wish, Wish], suffix: string): Subscription[] {
  return [
    { ...dependent, id: `a-${suffix}` },
    { ...map, id: `m-${suffix}` },
    { ...dependent, id: `z-${suffix}` },
  ];
}

export const openingChecks = [
  check(
    FULL_REPLACEMENT,
    expanded(each.updateStream, (service, site): (Resource | undefined)[] =>
      listedBy(service, site).length > 0 ? listedBy(service, site) : [undefined],
    ),
    {
      sends: 'For each resource in "uses", a request for it, followed in "add" by the network maps that it names.',
      expects: 'Those maps first, and then a full replacement equal to what the resource itself answers.',
      also: [...STREAM_RULES, ORDER, PROPERTY_ORDER, 'rfc8895/5.2/multipart-parts'],
      streams: 1,
      needs: async ([service, resource], context) =>
        (await baseline(service, context)) && wishFor(resource as Resource, context),
    },
    async ([service, listed], context) => {
      const { site, opener, random } = context;
      const resource = listed as Resource;
      const suffix = random.word(4) + service.uses.indexOf(resource.id);
      const maps = await Promise.all(
        mapsBehind(resource, service, site).map((map) => unlessUntested(() => wishFor(map, context))),
      );
      const small = maps.flatMap((map) => (map && map.bytes <= 4 * SMALL_BYTES ? map : []));
      const add = [await wishFor(resource, context), ...small].map((wish, at) => ({
        ...wish,
        id: `${at === 0 ? 'a' : `m${at}`}-${suffix}`,
      }));
      const broken = unusable.get(service) ?? new Set<Resource>();
      unusable.set(service, broken.add(resource));
      const stream = await opener.open(service, add);
      if (!(await expectReplacements(stream, [`a-${suffix}`], context))) return;
      if (!stream.copy(`a-${suffix}`).broken) broken.delete(resource);
      if (
        !small.some((map) => broken.has(map.resource) && context.ledger.failureAmong([FULL_REPLACEMENT], [service.id]))
      ) {
        await stream.until(() => hasData(stream, ...add.map(({ id }) => id)));
      }
    },
  ),

  check(
    ORDER,
    each.updateStream,
    {
      sends: 'A request that names a dependent resource before and after its network map.',
      expects: 'The network map before any data that names its tag.',
      streams: 1,
      needs: baseline,
    },
    async (service, context) => {
      const add = dependentFirst(await dependentAndMap(service, context), context.random.word(4));
      await openSmall(service, add, context);
    },
  ),

  check(
    ORDER,
    each.updateStream,
    {
      sends: 'The same in a control request, on a stream that does not carry that map yet.',
      expects: 'The network map before any data that names its tag.',
      streams: 1,
      needs: controlled,
    },
    async (service, context) => {
      const pair = await dependentAndMap(service, context);
      const [first, add] = [
        { ...pair[0], id: `first-${context.random.word(4)}` },
        dependentFirst(pair, context.random.word(4)),
      ];
      const stream = await openSmall(service, [first], context);
      await stream.control({ add }).catch(() => {
        throw new Untested('The server did not take our "add".');
      });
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
    each.updateStream,
    {
      sends: 'Substream IDs such as "7", "__proto__" and one of 64 characters.',
      expects: 'Data under each.',
      streams: 1,
      needs: baseline,
    },
    async (service, context) => {
      const wish = await baseline(service, context);
      const ids = ['7', 'constructor', '__proto__', `Aa-:@_0${context.random.word(57)}`];
      await expectData(
        await context.opener.open(
          service,
          ids.map((id) => ({ ...wish, id })),
        ),
        ids,
        context.expect.id,
        context,
      );
    },
  ),

  check(
    'rfc8895/6.5/ignores-remove',
    expanded(each.updateStream, () => ['an unknown ID', 'the ID that it adds', 'nothing']),
    {
      sends: 'Opening requests whose "remove" holds an unknown ID, the ID that they add, and nothing.',
      expects: 'A stream as if there were no "remove".',
      streams: 1,
      needs: ([service], context) => baseline(service, context),
    },
    async ([service, what], context) => {
      const [add] = (await subscriptionsTo(service, [`keep${what.length}`], context)) as [Subscription];
      const remove = what === 'nothing' ? [] : [what === 'an unknown ID' ? 'unknown' : add.id];
      const stream = await context.opener.open(service, [add], { remove });
      const served = await stream.until(() => hasData(stream, add.id), { tolerant: true });
      context.data.mayBeChance = stream.disturbance !== undefined;
      const message = `with ${show({ remove })} in the opening request, the server ${stream.disturbance ?? 'sent no data'}`;
      context.expect
        .of(stream)
        .that(served && !stream.disturbance, { message, expected: `a stream of ${MEDIA.stream} with data` });
    },
  ),
];
