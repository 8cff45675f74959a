// What an advertisement depends on: "uses", "dependent-vtags", and the PIDs of "altopid" footprints.
import type { Answer, Context, Flaw, VersionTag } from '../../../harness/index.ts';
import {
  Blocked,
  check,
  intact,
  list,
  member,
  NotApplicable,
  pointer,
  readableTags,
  show,
  tagsOf,
  Untested,
  unlessUntested,
} from '../../../harness/index.ts';
import {
  eachAlone,
  expectTagAmong,
  FROM_THE_IRD,
  type MapResource,
  mapsBehind,
  networkMap,
  usesFlaw,
} from '../../rfc7285/index.ts';
import { type Advertisement, DEPENDENT_VTAGS, MAP_TAG, pidsIn } from '../messages/advertisement.ts';
import type { Place } from '../messages/footprints.ts';
import type { AdvertisementResource } from '../resources/advertisement.ts';
import { eachAdvertisement, eachFilter, filteredAdvertisement } from '../resources/filtered-advertisement.ts';
import { sourceOf } from './whole.ts';

export const KNOWN_PIDS = 'rfc9241/4.1/known-pids';
const USES_MAP = 'rfc9241/4.1/uses-map';
const NO_PIDS = 'No advertisement has an "altopid" footprint.';
const DEPENDENT = '/meta/dependent-vtags';

/** The fullest answer that the resource itself gives. */
async function answerOf(resource: AdvertisementResource, context: Context): Promise<Answer<Advertisement>> {
  const source = await unlessUntested(() => sourceOf(resource, context));
  const input = source?.resource === resource ? source.input : await context.valid(resource);
  return context.data.tagged(resource, input);
}

async function answerWithPids(resource: AdvertisementResource, context: Context): Promise<Answer<Advertisement>> {
  const answer = intact(await answerOf(resource, context));
  if (pidsIn(answer.objects).length === 0) throw new NotApplicable(NO_PIDS);
  return answer;
}

const isNamedIn = (tags: VersionTag[], { id }: MapResource): boolean =>
  tags.some(({ resourceId }) => resourceId === id);

/** The network maps that its PIDs can be from. Where "uses" has none, the answer may still name one. */
function mapsFor(resource: AdvertisementResource, answer: Advertisement): MapResource[] {
  const used = mapsBehind(resource);
  const candidates = used.length > 0 ? used : resource.site.all(networkMap);
  const named = candidates.filter((map) => isNamedIn(readableTags(answer), map));
  if (named.length === 0 && used.length === 0) throw new Blocked(USES_MAP, resource.id);
  return named.length > 0 ? named : used;
}

export function unknownPid({ value, path }: Place, maps: string): Flaw {
  const message = `the PID ${show(value)} is not in ${maps}`;
  return { message, expected: `a PID of ${maps}`, actual: show(value), path: pointer(path) };
}

export const dependencyChecks = [
  check(
    'rfc9241/3.5/no-empty-uses',
    eachAdvertisement,
    { sends: FROM_THE_IRD, expects: 'No "uses", or one that names a resource.' },
    (resource, { expect }) => {
      const isEmpty = show(member(resource.entry, 'uses')) === '[]';
      expect.of(resource).that(!isEmpty, usesFlaw(resource, '"uses" is there, and names nothing', 'no "uses"'));
    },
  ),

  check(
    'rfc9241/5.3/media-type',
    eachFilter,
    { sends: FROM_THE_IRD, expects: `${filteredAdvertisement.accepts} in "accepts".` },
    (filter, { expect }) => {
      if (filter.misfit) throw new Blocked(filter.misfit, filter.id);
      expect.of(filter).that(filter.is(filteredAdvertisement), {
        message: `the entry accepts ${show(filter.accepts)}, which is not the registered name`,
        expected: filteredAdvertisement.accepts,
        actual: filter.accepts,
        path: pointer([...filter.path, 'accepts']),
      });
    },
  ),

  check(
    DEPENDENT_VTAGS,
    eachAdvertisement,
    {
      sends: 'A request for each whole advertisement.',
      expects: 'Only resources of "uses" in meta.dependent-vtags.',
    },
    async (resource, context) => {
      const { expect, site } = context;
      const answer = await answerOf(resource, context);
      const named = tagsOf(answer).flatMap(({ resourceId }) => resourceId || []);
      if (named.length === 0) throw new NotApplicable('No advertisement names a resource that it depends on.');
      const hasPids = pidsIn(answer.objects).length > 0;
      const usesMap = mapsBehind(resource).length > 0;
      // The network map behind PIDs has rules of its own.
      const isReported = (id: string): boolean =>
        hasPids &&
        (usesMap ? !mapsBehind(resource).some((map) => named.includes(map.id)) : !!site.find(id)?.is(networkMap));
      const strangers = named.filter((id) => !resource.uses.includes(id));
      if (strangers.length > 0 && strangers.every(isReported))
        throw new Blocked(usesMap ? MAP_TAG : USES_MAP, resource.id);
      expect.of(answer).none(strangers, (id) => ({
        message: `${DEPENDENT} names ${show(id)}, which is not in "uses"`,
        expected: `only tags of ${list(resource.uses) || 'resources in "uses"'}`,
        actual: show(id),
        path: DEPENDENT,
      }));
      for (const map of hasPids ? [] : mapsBehind(resource).filter(({ id }) => named.includes(id)))
        await eachAlone(context, () => expectTagAmong(tagsOf(answer), map, answer, context));
    },
  ),

  check(
    USES_MAP,
    eachAdvertisement,
    { sends: 'A request for each whole advertisement.', expects: 'A network map in "uses", if it has an "altopid".' },
    async (resource, context) => {
      const { expect, site } = context;
      await answerWithPids(resource, context);
      if (mapsBehind(resource).length > 0) return expect.of(resource).pass();
      const used = resource.uses.map((id) => site.find(id));
      if (used.includes(undefined)) throw site.partial ?? new Blocked('rfc7285/9.2.2/uses-exist', resource.id);
      const unidentified = used.find((each) => each?.unidentified)?.unidentified;
      if (unidentified) throw unidentified;
      const message = 'the advertisement has "altopid" footprints, and "uses" names no network map';
      expect.of(resource).fail(usesFlaw(resource, message, 'the ID of the network map that has those PIDs'));
    },
  ),

  check(
    MAP_TAG,
    eachAdvertisement,
    {
      sends: 'A request for each whole advertisement, and a GET to its network map.',
      expects: 'The present tag of that map in meta.dependent-vtags, if it has an "altopid".',
    },
    async (resource, context) => {
      const answer = await answerWithPids(resource, context);
      const maps = mapsFor(resource, answer);
      const named = maps.filter((map) => isNamedIn(tagsOf(answer), map));
      for (const map of named.length > 0 ? named : maps.slice(0, 1))
        await expectTagAmong(tagsOf(answer), map, answer, context);
    },
  ),

  check(
    KNOWN_PIDS,
    eachAdvertisement,
    {
      sends: 'A request for each whole advertisement, and a GET to its network map.',
      expects: 'Only PIDs of that map in "altopid" footprints.',
    },
    async (resource, context) => {
      const { data, expect } = context;
      const answer = await answerWithPids(resource, context);
      const maps = mapsFor(resource, answer);
      const versions = await Promise.all(maps.map(async (map) => intact(await data.tagged(map))));
      for (const version of versions) data.align(version, answer);
      const strangers = pidsIn(answer.objects).filter(
        ({ value }) => !versions.some(({ map }) => map.groups.has(value)),
      );
      if (strangers.length > 0 && data.outOfStep)
        throw new Untested(`${resource.id} names a version of its network map that we cannot fetch.`);
      const names = list(maps.map(({ id }) => show(id)));
      expect.of(answer).none(strangers, (place) => unknownPid(place, names));
    },
  ),
];
