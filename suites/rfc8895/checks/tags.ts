import type { Context, Resource, Subscription } from '../../../harness/index.ts';
import { check, eachOf, ifRefused, NotExercised, narrowed, tagsOf, unlessUntested } from '../../../harness/index.ts';
import { costMap, networkMap } from '../../rfc7285/index.ts';
import { updateStream } from '../resources/update-stream.ts';
import { openerOf } from '../streams/opener.ts';
import type { UpdateStream } from '../streams/update-stream.ts';
import { afterFirstAdd } from './control/steps.ts';
import { expectData } from './shared/first-data.ts';
import { obstacleTo, openSmall, subscriptionsTo, withData } from './shared/first-stream.ts';
import { compareReplacements, judgeReplacements } from './shared/replacements.ts';
import { FULL_REPLACEMENT, listedBy, smallestOf, substreamFor } from './shared/services.ts';

const STALE_TAG = 'rfc8895/6.5/stale-tag';
const expects = 'A full replacement, equal to what the resource answers.';

const withMaps = narrowed(eachOf(updateStream), 'No update stream carries a network map.', (service) =>
  listedBy(service).some(({ kind }) => kind === networkMap),
);

/** The smallest network map that the stream serves when no tag is given. */
async function smallestMap(service: Resource, context: Context): Promise<Resource> {
  await withData(service, context);
  let maps = listedBy(service).filter((resource) => resource.is(networkMap));
  for (;;) {
    const { resource } = (await smallestOf(maps, context)) ?? (await substreamFor(maps[0] as Resource, context));
    const obstacle = await obstacleTo(service, resource, context);
    if (!obstacle) return resource;
    maps = maps.filter((map) => map !== resource);
    if (maps.length === 0) throw obstacle;
  }
}

async function taggedCostMap(service: Resource, context: Context): Promise<Resource | undefined> {
  const { data } = context;
  await withData(service, context);
  for (const resource of listedBy(service)) {
    const tagged = resource.is(costMap) && (await unlessUntested(() => data.sample(resource)))?.ownTag;
    if (tagged && !(await obstacleTo(service, resource, context))) return resource;
  }
  return undefined;
}

/** `subscribe` gives a new stream on which it has asked for the substream. */
async function expectInventedTagIgnored(
  resource: Resource,
  subscribe: (add: Subscription) => Promise<UpdateStream>,
  context: Context,
): Promise<void> {
  const stream = await subscribe({ resource, id: 'invented', tag: `never-${context.random.word(20)}` });
  const round = await compareReplacements(stream, ['invented'], context);
  if (round.behind.length > 0) {
    await stream.close();
    const plain = await compareReplacements(await subscribe({ resource, id: 'untagged' }), ['untagged'], context, [
      FULL_REPLACEMENT,
    ]);
    if (plain.current.length === 0)
      throw new NotExercised(`With no tag, ${resource.id} gets no right replacement either.`);
  }
  judgeReplacements(round, context);
}

export const tagChecks = [
  check(
    STALE_TAG,
    withMaps,
    { sends: 'A request for a network map with an invented tag.', expects, streams: 1, needs: smallestMap },
    async (service, context) =>
      expectInventedTagIgnored(
        await smallestMap(service, context),
        (add) => openerOf(context).open(service, [add]),
        context,
      ),
  ),

  check(
    STALE_TAG,
    withMaps,
    {
      sends: 'The same in a control request.',
      expects,
      streams: 1,
      needs: async (service, context) => (await smallestMap(service, context)) && afterFirstAdd(service, context),
    },
    async (service, context) => {
      const subscribe = async (add: Subscription): Promise<UpdateStream> => {
        const stream = await openSmall(service, await subscriptionsTo(service, ['host'], context), context);
        await stream
          .control({ add: [add] })
          .catch(ifRefused(() => new NotExercised('The server did not take our "add".')));
        return stream;
      };
      await expectInventedTagIgnored(await smallestMap(service, context), subscribe, context);
    },
  ),

  check(
    STALE_TAG,
    eachOf(updateStream),
    { sends: 'The same for a cost map that has a tag of its own.', expects, streams: 1, needs: taggedCostMap },
    async (service, context) => {
      const resource = await taggedCostMap(service, context);
      if (resource) await expectInventedTagIgnored(resource, (add) => openerOf(context).open(service, [add]), context);
    },
  ),

  check(
    'rfc8895/6.5/current-tag',
    withMaps,
    {
      sends: 'A request for a network map with its present tag, beside a substream with none.',
      expects: 'A stream. The map can come in full or not at all, so only a later change can show a pass.',
      streams: 1,
      needs: smallestMap,
    },
    async (service, context) => {
      const map = await smallestMap(service, context);
      const id = `untagged${context.random.word(4)}`;
      const plain = await openerOf(context).open(service, [{ resource: map, id }]);
      await expectData(plain, [id], FULL_REPLACEMENT, context);
      const { content, json, broken } = plain.copy(id);
      if (!content) throw broken;
      await plain.close();
      const [witness] = (await subscriptionsTo(service, ['witness'], context)) as [Subscription];
      const stream = await openerOf(context).open(service, [
        { resource: map, id: 'tagged', tag: tagsOf(content)[0]?.tag, holding: json },
        witness,
      ]);
      await expectData(stream, [witness.id], context.expect.id, context);
    },
  ),
];
