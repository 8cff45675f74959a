import type {
  Answer,
  Check,
  Context,
  Flaw,
  JsonObject,
  Kind,
  RequirementId,
  Resource,
  Scope,
  VersionTag,
} from '../../../harness/index.ts';
import { Blocked, check, eachOf, list, narrowed, show, tagsOf, unlessUntested } from '../../../harness/index.ts';
import { TAG_RULES } from '../messages/meta.ts';
import { costMap } from '../resources/cost-map.ts';
import { endpointProperty, mapsLookedUpBy } from '../resources/endpoint-property.ts';
import { filteredCostMap } from '../resources/filtered-cost-map.ts';
import { filteredNetworkMap } from '../resources/filtered-network-map.ts';
import { type MapResource, mapOf, mapsBehind, networkMap } from '../resources/network-map.ts';
import { eachAlone } from './shared/parts.ts';

const VERSION_TAG = 'rfc7285/10.3/version-tag';
const DEPENDENT = '/meta/dependent-vtags';

function wrongMap(tags: VersionTag[], map: Resource, path: string): Flaw {
  const named = tags.map(({ resourceId }) => resourceId);
  const actual = list(named.map((id) => show(id))) || 'no resource';
  return { message: `${path} names ${actual}`, expected: `the tag of ${show(map.id)}`, actual, path };
}

async function expectCurrent(
  { tag, resourceId }: VersionTag,
  map: MapResource,
  answer: Answer,
  path: string,
  { expect, data }: Context,
): Promise<void> {
  const [own] = tagsOf(await data.tagged(map));
  data.outOfStep ||= own?.tag !== tag;
  if (resourceId === '' && own?.tag === tag) throw new Blocked(VERSION_TAG, expect.recorder.resource);
  expect.of(answer).that(own?.tag === tag, {
    message: `the answer keeps naming the tag ${show(tag)}, while ${show(map.id)} has ${show(own?.tag)}`,
    expected: show(own?.tag),
    actual: show(tag),
    path,
  });
}

/** A network map that gives itself the wrong ID is one fault, not one for each answer that copies it. */
async function excuseCopies(tags: VersionTag[], map: MapResource, { data }: Context): Promise<void> {
  const [own] = (await unlessUntested(async () => tagsOf(await data.sample(map)))) ?? [];
  if (own?.resourceId && own.resourceId !== map.id && tags.some(({ resourceId }) => resourceId === own?.resourceId)) {
    throw new Blocked('rfc7285/11.2.1.6/vtag', map.id);
  }
}

export async function expectOwnMap(
  resource: Resource,
  input: JsonObject | undefined,
  context: Context,
  path = DEPENDENT,
): Promise<void> {
  const map = mapOf(resource);
  const answer: Answer = await context.data.tagged(resource, input);
  const [first, ...more] = tagsOf(answer);
  await excuseCopies(tagsOf(answer), map, context);
  if (!first || ![map.id, ''].includes(first.resourceId) || more.length > 0)
    context.expect.of(answer).fail(wrongMap(tagsOf(answer), map, path));
  else await expectCurrent(first, map, answer, path, context);
}

function namesItsMap(rule: RequirementId, scope: Scope<Resource>, path: string): Check {
  const description = {
    sends: 'A valid request, and a GET to the network map that the resource uses.',
    expects: `The ID and the present tag of that map, and nothing else, in ${path}.`,
  };
  return check(rule, scope, description, async (resource, context) => {
    // Without its map there is nothing to compare, whatever the resource answers.
    mapOf(resource);
    await expectOwnMap(resource, resource.accepts ? await context.valid(resource) : undefined, context, path);
  });
}

export async function expectTagAmong(
  tags: VersionTag[],
  map: MapResource,
  answer: Answer,
  context: Context,
): Promise<void> {
  await excuseCopies(tags, map, context);
  const named = tags.filter(({ resourceId }) => resourceId === map.id || resourceId === '');
  if (named.length === 0) return context.expect.of(answer).fail(wrongMap(tags, map, DEPENDENT));
  const [own] = tagsOf(await context.data.sample(map));
  await expectCurrent(
    named.find(({ tag }) => tag === own?.tag) ?? (named[0] as VersionTag),
    map,
    answer,
    DEPENDENT,
    context,
  );
}

export function dependencyChecksFor(kind: Kind): Check[] {
  if (!kind.dependencyRule) return [];
  const scope = narrowed(
    eachOf(kind),
    `No ${kind.title} depends on a network map.`,
    (resource) => mapsBehind(resource).length > 0,
  );
  const description = {
    sends: 'A valid request, and a GET to each network map that the resource depends on.',
    expects: `The present tag of each such map in ${DEPENDENT}.`,
    also: TAG_RULES,
  };
  return [
    check(kind.dependencyRule, scope, description, async (resource, context) => {
      const answer = await context.data.tagged(resource, kind.accepts ? await context.valid(resource) : undefined);
      for (const map of mapsBehind(resource)) await expectTagAmong(tagsOf(answer), map, answer, context);
    }),
  ];
}

export const tagChecks = [
  check(
    'rfc7285/11.2.1.6/vtag',
    eachOf(networkMap),
    { sends: 'A GET to each network map.', expects: 'Its own resource ID in meta.vtag.' },
    async (map, { expect, data }) => {
      const answer = await data.sample(map);
      const tags = tagsOf(answer);
      if (tags[0]?.resourceId === '') throw new Blocked(VERSION_TAG, map.id);
      expect.of(answer).that(tags[0]?.resourceId === map.id, wrongMap(tags, map, '/meta/vtag/resource-id'));
    },
  ),

  check(
    'rfc7285/6.3/tag-follows-content',
    eachOf(networkMap),
    {
      sends: 'A second GET to each network map. Every version that the run comes across is remembered.',
      expects: 'No tag with two different contents.',
    },
    async (map, { data }) => {
      tagsOf(await data.current(map));
      await data.isUnchanged();
    },
  ),

  namesItsMap('rfc7285/11.2.3.6/dependent-vtag', eachOf(costMap), DEPENDENT),
  namesItsMap('rfc7285/11.3.1.6/vtag', eachOf(filteredNetworkMap), '/meta/vtag'),
  namesItsMap('rfc7285/11.3.2.6/dependent-vtag', eachOf(filteredCostMap), DEPENDENT),

  check(
    'rfc7285/11.4.1.6/dependent-vtags',
    {
      ...narrowed(
        eachOf(endpointProperty),
        'No resource looks up a pid.',
        (lookup) => mapsLookedUpBy(lookup).length > 0,
      ),
      demandedBy: 'rfc7285/11.4.1.4/pid-for-every-map',
    },
    {
      sends: 'A request for the pid of each network map alone, and one for all of them together.',
      expects: 'The present tag of each map asked about in meta.dependent-vtags, once.',
      also: ['rfc7285/11.4.1.6/vtags-once'],
    },
    async (resource, context) => {
      const { expect, answers, valid } = context;
      const all = mapsLookedUpBy(resource);
      for (const maps of [all, ...(all.length > 1 ? all : []).map((map) => [map])]) {
        const answer = await answers.need(
          resource,
          await valid(resource, { properties: maps.map(({ id }) => `${id}.pid`) }),
        );
        const tags = tagsOf(answer);
        const ids = tags.map(({ resourceId }) => resourceId).filter(Boolean);
        for (const map of maps) await eachAlone(context, () => expectTagAmong(tags, map, answer, context));
        if (ids.length === 0) continue;
        const repeated = new Set(ids.filter((id, at) => ids.indexOf(id) < at));
        expect.of(answer, 'rfc7285/11.4.1.6/vtags-once').none(repeated, (id) => ({
          message: `${show(id)} is named more than once`,
          actual: show(ids),
          path: DEPENDENT,
        }));
      }
    },
  ),
];
