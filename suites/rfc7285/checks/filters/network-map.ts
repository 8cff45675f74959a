import type { Context, Difference, JsonObject, Resource } from '../../../../harness/index.ts';
import {
  check,
  eachOf,
  expanded,
  FAMILIES,
  flawOf,
  intact,
  NotExercised,
  pointer,
  show,
  stringsIn,
  Untested,
} from '../../../../harness/index.ts';
import { groupDifference } from '../../messages/compare-maps.ts';
import { isIdentifier } from '../../messages/names.ts';
import { isMap, type MapContent, type NetworkMap } from '../../messages/network-map.ts';
import { everythingFrom } from '../../resources/choices.ts';
import { filteredNetworkMap } from '../../resources/filtered-network-map.ts';
import { mapOf } from '../../resources/network-map.ts';
import { eachAlone, inEachSpelling } from '../shared/parts.ts';
import { expectAlike, expectRepeatsIgnored, refusedWith, unusedNames } from '../shared/twins.ts';

type Filter = Resource<MapContent>;

/** A valid request that names some PIDs and, unless its spelling says otherwise, all address types. */
async function inputWithTypes(filter: Filter, map: NetworkMap, { valid }: Context): Promise<JsonObject> {
  if (map.families.length === 0) throw map.loss ?? new Untested('The network map has no prefixes.');
  return valid(filter, { extras: { 'address-types': map.families } });
}

/** For comparing with the full map. */
async function prepare(
  filter: Filter,
  context: Context,
): Promise<{ full: MapContent; input: JsonObject; pids: string[] }> {
  const full = intact(await context.data.current(mapOf(filter)));
  const input = await inputWithTypes(filter, full.map, context);
  return { full, input, pids: stringsIn(input.pids) };
}

/** For checks that need only some names. Without the full map, the filter's own answer gives them. */
async function prepareAlone(
  filter: Filter,
  context: Context,
): Promise<{ map: NetworkMap; input: JsonObject; pids: string[] }> {
  const { data } = context;
  let map: NetworkMap;
  try {
    map = intact(await data.current(mapOf(filter))).map;
  } catch (error) {
    const own = error instanceof Untested ? await everythingFrom(filter, context.answers) : undefined;
    if (!isMap(own)) throw error;
    map = own.map;
  }
  const input = await inputWithTypes(filter, map, context);
  return { map, input, pids: stringsIn(input.pids) };
}

const spelt =
  (run: (filter: Filter, context: Context) => Promise<void>) =>
  (filter: Filter, context: Context): Promise<void> =>
    inEachSpelling(filter, context, (inner) => run(filter, inner));

/** Looks only at the PIDs and types that were asked for. */
export function differenceAt(
  pids: string[],
  types: string[],
  full: NetworkMap,
  filtered: NetworkMap,
): Difference | undefined {
  for (const pid of pids) {
    for (const type of types) {
      const difference = groupDifference(full, filtered, pid, type);
      if (difference) return difference;
    }
  }
  return undefined;
}

export const mapFilterChecks = [
  check(
    'rfc7285/11.3.1.6/matches-full-map',
    eachOf(filteredNetworkMap),
    {
      sends: 'A filter for some PIDs, with all address types and with each alone.',
      expects: 'The prefixes that the full map has for them.',
    },
    async (filter, context) => {
      const { expect, data, answers } = context;
      const { full, input, pids } = await prepare(filter, context);
      const { families } = full.map;
      for (const types of [families, ...(families.length > 1 ? families : []).map((family) => [family])]) {
        await eachAlone(context, async () => {
          const answer = intact(await answers.ask(filter, { ...input, 'address-types': types }));
          const difference = differenceAt(pids.length > 0 ? pids : full.map.pids, types, full.map, answer.map);
          data.align(full, answer);
          expect.of(answer).that(!difference, () => flawOf(difference as Difference, 'against the full map'));
        });
      }
    },
  ),

  check(
    'rfc7285/11.3.1.3/empty-pids',
    eachOf(filteredNetworkMap),
    {
      sends: 'A filter with an empty "pids", with and without "address-types".',
      expects: 'The whole network map, and no PID that the full map lacks.',
      also: ['rfc7285/11.2.1.6/all-pids', 'rfc7285/11.3.1.6/matches-full-map'],
    },
    spelt(async (filter, context) => {
      const { expect, data, answers } = context;
      const { input } = await prepareAlone(filter, context);
      const answer = intact(
        await answers.ask(filter, { ...input, pids: [] }).catch(refusedWith('with an empty "pids"')),
      );
      const source = mapOf(filter);
      const full = intact(await data.current(source));
      data.align(full, answer);
      const difference = differenceAt(full.map.pids, full.map.families, full.map, answer.map);
      if (difference) {
        // Asking for that PID by name tells a fault of the empty list from a fault of the data.
        const pids = [String(difference.path[1])];
        const named = await answers.need(filter, { ...input, pids });
        const dataDiffers = differenceAt(pids, full.map.families, full.map, named.map);
        if (!dataDiffers) return expect.of(answer).fail(flawOf(difference, 'with an empty "pids"'));
        throw expect.of(named, 'rfc7285/11.3.1.6/matches-full-map').fatal(flawOf(dataDiffers, 'against the full map'));
      }
      expect.of(answer).pass();
      const unknownPids = answer.map.pids.filter((pid) => !full.map.groups.has(pid));
      expect
        .about(source.id)
        .of(answer, 'rfc7285/11.2.1.6/all-pids')
        .none(unknownPids, (pid) => ({
          message: `the full map lacks the PID ${show(pid)}, which ${show(filter.id)} has`,
          path: pointer(['network-map', pid]),
        }));
    }),
  ),

  check(
    'rfc7285/11.3.1.6/only-asked-pids',
    eachOf(filteredNetworkMap),
    { sends: 'A filter for one PID, and one for several.', expects: 'No other PID in the answer.' },
    spelt(async (filter, context) => {
      const { map, input, pids: some } = await prepareAlone(filter, context);
      if (some.length === 0)
        throw context.answers.limits.get(filter)?.cause ?? new Untested('No PID has a valid name.');
      if (map.groups.size < 2) throw new NotExercised('The network map has only one PID.');
      for (const pids of [some.slice(-1), some]) {
        const answer = await context.answers.need(filter, { ...input, pids });
        const unknownPids = answer.map.pids.filter((pid) => !pids.includes(pid));
        if (answer.map.groups.size === 0) throw answer.loss ?? new Untested('The answer held no PID.');
        context.expect.of(answer).none(unknownPids, (pid) => ({
          message: `the answer has the PID ${show(pid)}, which was not asked for`,
          expected: show(pids),
          actual: show(answer.map.pids),
          path: pointer(['network-map', pid]),
        }));
      }
    }),
  ),

  check(
    'rfc7285/11.3.1.6/only-asked-types',
    eachOf(filteredNetworkMap),
    { sends: 'A filter for each address type of the map alone.', expects: 'No prefix of another type.' },
    async (filter, context) => {
      const { map, input } = await prepareAlone(filter, context);
      const { families, groups } = map;
      if (families.length < 2) throw new NotExercised('The network map has only one address type.');
      const pids = [
        ...new Set(families.map((family) => map.pids.find((pid) => isIdentifier(pid) && groups.get(pid)?.has(family)))),
      ].filter(Boolean);
      for (const family of families) {
        const answer = await context.answers.ask(filter, { ...input, pids, 'address-types': [family] });
        if (answer.map.families.length === 0) throw answer.loss ?? new Untested('The answer held no prefix.');
        const strays = [...answer.map.groups].flatMap(([pid, group]) =>
          [...group.keys()].filter((type) => type !== family).map((type) => ({ pid, type })),
        );
        context.expect.of(answer).none(strays, ({ pid, type }) => ({
          message: `the answer has ${type} prefixes, and only ${family} was asked for`,
          path: pointer(['network-map', pid, type]),
        }));
      }
    },
  ),

  check(
    'rfc7285/11.3.1.3/all-address-types',
    expanded(eachOf(filteredNetworkMap), () => [undefined, []]),
    { sends: 'A filter with no "address-types", and one with an empty list.', expects: 'The same as for all types.' },
    async ([filter, types], context) => {
      const { input: plain } = await prepareAlone(filter, context);
      const what = `with ${types ? 'an empty' : 'no'} "address-types"`;
      await expectAlike(filter, { plain, varied: { ...plain, 'address-types': types }, what }, context);
    },
  ),

  check(
    'rfc7285/11.3.1.3/repeated-pids',
    eachOf(filteredNetworkMap),
    { sends: 'A filter with each PID twice.', expects: 'The same answer as with each once.' },
    spelt(async (filter, context) => expectRepeatsIgnored(filter, await context.valid(filter), ['pids'], context)),
  ),

  check(
    'rfc7285/11.3.1.3/repeated-address-types',
    eachOf(filteredNetworkMap),
    { sends: 'A filter with each address type twice.', expects: 'The same answer as with each once.' },
    async (filter, context) =>
      expectRepeatsIgnored(filter, (await prepareAlone(filter, context)).input, ['address-types'], context),
  ),

  check(
    'rfc7285/11.3.1.6/ignores-unknown-pids',
    eachOf(filteredNetworkMap),
    { sends: 'A filter with unknown PIDs around known ones.', expects: 'The same answer as without them.' },
    spelt(async (filter, context) => {
      const { map, input: plain, pids } = await prepareAlone(filter, context);
      if (pids.length === 0)
        throw context.answers.limits.get(filter)?.cause ?? new Untested('No PID has a valid name.');
      const unknown = unusedNames(map.groups, context.random);
      const varied = { ...plain, pids: [unknown[0], ...pids, ...unknown.slice(1)] };
      const answer = await expectAlike(filter, { plain, varied, what: 'with unknown PIDs' }, context);
      for (const pid of unknown.filter((name) => isMap(answer) && answer.map.groups.has(name))) {
        const message = `the unknown PID ${show(pid)} is in the answer`;
        context.expect.of(answer).fail({ message, expected: 'nothing', path: pointer(['network-map', pid]) });
      }
    }),
  ),

  check(
    'rfc7285/11.3.1.6/ignores-unknown-types',
    eachOf(filteredNetworkMap),
    { sends: 'A filter with an unknown address type beside a known one.', expects: 'The same answer as without it.' },
    async (filter, context) => {
      const { map, input, pids } = await prepareAlone(filter, context);
      const family = FAMILIES.find((type) => pids.some((pid) => map.groups.get(pid)?.has(type))) ?? map.families[0];
      const plain = { ...input, 'address-types': [family] };
      const varied = { ...input, 'address-types': [context.random.word(8), family] };
      await expectAlike(filter, { plain, varied, what: 'with an unknown address type' }, context);
    },
  ),
];
