import type {
  Address,
  Answer,
  Context,
  Family,
  PrefixTable,
  RequirementId,
  Resource,
} from '../../../../harness/index.ts';
import {
  check,
  Denied,
  FAMILIES,
  formatEndpoint,
  intact,
  lastOf,
  NotExercised,
  parseEndpoint,
  pointer,
  Refused,
  show,
  stringsIn,
  Untested,
} from '../../../../harness/index.ts';
import type { PropertyContent } from '../../messages/endpoints.ts';
import type { MapContent } from '../../messages/network-map.ts';
import type { MapResource } from '../../resources/network-map.ts';
import { isPlain, someEndpoints } from '../../resources/sample-endpoints.ts';
import { eachLookup } from '../shared/subjects.ts';
import { isLawfulRefusal } from '../shared/twins.ts';
import { EVERY_ENDPOINT, expectEveryEndpoint } from './properties.ts';

export type Lookup = [Resource<PropertyContent>, MapResource];

const LONGEST = 'rfc7285/11.2.2/longest-prefix';
const DEFINED = 'rfc7285/7.1.1/pid-defined';
const OMITS = 'rfc7285/11.4.1.6/omits-undefined';
const ALL_PIDS = 'rfc7285/11.2.1.6/all-pids';
const ADDRESSES = 'rfc7285/10.4.3/accepts-addresses';
export const LOOKUP_RULES: RequirementId[] = [DEFINED, ALL_PIDS, EVERY_ENDPOINT, ADDRESSES];

const MOST_PREFIXES = 200;
const BATCH = 100;
const MOST_BATCHES = 100;
const MOST_REFUSALS = 3;

/** The first and last address of prefixes, those just outside them, and one in the middle. */
function edgesIn(table: PrefixTable, { random, expect }: Context): Address[] {
  const { family, prefixes } = table;
  const sampled = prefixes.length > MOST_PREFIXES;
  const chosen = sampled
    ? [...random.some(table.outermost(), MOST_PREFIXES / 2), ...random.some(table.nested(), MOST_PREFIXES / 2)]
    : prefixes;
  if (sampled) expect.note(`We probed the edges of ${chosen.length} of ${prefixes.length} ${family} prefixes.`);
  const values = chosen.flatMap((prefix) => {
    const first = prefix.first;
    const last = lastOf(family, prefix);
    return [first - 1n, first, (first + last) / 2n, last, last + 1n];
  });
  return [...new Set(values)].map((value) => ({ family, value })).filter(isPlain);
}

/** Asks for the pid of some addresses, and holds each against a longest-prefix match of our own. */
export async function expectPids(
  [resource, source]: Lookup,
  full: MapContent,
  addresses: Address[],
  context: Context,
  given?: Answer<PropertyContent>,
): Promise<void> {
  const property = `${source.id}.pid`;
  const endpoints = addresses.map(formatEndpoint);
  const answer = given ?? intact(await context.answers.ask(resource, { properties: [property], endpoints }));
  const expect = context.expect.of(answer);
  const covered = addresses.filter(({ family, value }) => full.map.table(family).lookup(value).length > 0);
  context.data.align(full, answer);
  expectEveryEndpoint(endpoints, answer, expect);
  for (const { family, value } of addresses) {
    const endpoint = formatEndpoint({ family, value });
    const values = answer.properties.get(endpoint);
    const pid = values?.get(property);
    // A value that is no string has been reported where it was read.
    if (!values || (pid !== undefined && typeof pid !== 'string')) continue;
    const owners = full.map.table(family).lookup(value);
    const [owner] = owners;
    // A prefix that we could not read may be the longest match.
    if (pid !== undefined && pid !== owner?.pid && full.map.mayHold(family, { first: value, end: value + 1n }, pid))
      continue;
    const details = {
      expected: show(owner?.pid),
      actual: show(pid),
      path: pointer(['endpoint-properties', endpoint, property]),
    };
    if (!owner) {
      const message = `${endpoint} has the pid ${show(pid)}, and no prefix of ${show(source.id)} covers it`;
      expect.rule(OMITS).that(pid === undefined, { message, ...details });
    } else if (pid === undefined) {
      const message = `${endpoint} has no pid, although ${owner.text} covers it`;
      expect.rule(covered.length < addresses.length ? OMITS : DEFINED).fail({ message, ...details });
    } else {
      expect.rule(DEFINED).pass();
      const unknownPid = {
        message: `the full map lacks the PID ${show(pid)}, which ${show(resource.id)} gives to ${endpoint}`,
        ...details,
      };
      if (!expect.rule(ALL_PIDS).about(source.id).that(full.map.groups.has(pid), unknownPid)) continue;
      const message = `${endpoint} has the pid ${show(pid)}, and its longest match is ${owner.text} in ${show(owner.pid)}`;
      expect.rule(LONGEST).that(
        owners.some((each) => each.pid === pid),
        { message, ...details },
      );
    }
  }
}

function batchesOf<T>(items: T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

/** Gives the refusal, if there is one. */
async function tryBatch(
  lookup: Lookup,
  full: MapContent,
  batch: Address[],
  context: Context,
): Promise<Refused | Denied | undefined> {
  try {
    await expectPids(lookup, full, batch, context);
    return undefined;
  } catch (error) {
    if (error instanceof Refused || error instanceof Denied) return error;
    throw error;
  }
}

/** Looks addresses up in requests of a size that has been served. Gives whether all were. */
async function lookUpInSmallBatches(
  lookup: Lookup,
  full: MapContent,
  addresses: Address[],
  context: Context,
): Promise<boolean> {
  const { expect, valid, random } = context;
  const size = stringsIn((await valid(lookup[0])).endpoints).length;
  const batches = batchesOf(addresses, size);
  if (batches.length > MOST_BATCHES)
    expect.note(`We probed ${MOST_BATCHES * size} of ${addresses.length} addresses, ${size} at a time.`);
  let refusals = 0;
  for (const batch of random.some(batches, MOST_BATCHES)) {
    const refusal = await tryBatch(lookup, full, batch, context);
    if (!refusal) continue;
    const cause = refusal instanceof Refused ? expect.recorder.fatal(ADDRESSES, refusal.flaw, 'refused') : refusal;
    expect.untested(cause.message);
    if (++refusals >= MOST_REFUSALS) break;
  }
  return refusals === 0;
}

/** A large request can be refused for its size or for an address in it, and smaller ones tell which. */
async function lookUpAll(lookup: Lookup, full: MapContent, addresses: Address[], context: Context): Promise<void> {
  const [resource] = lookup;
  if (context.answers.limits.has(resource)) {
    await lookUpInSmallBatches(lookup, full, addresses, context);
    return;
  }
  for (const [index, batch] of batchesOf(addresses, BATCH).entries()) {
    const refusal = await tryBatch(lookup, full, batch, context);
    if (!refusal) continue;
    if (!(await lookUpInSmallBatches(lookup, full, addresses.slice(index * BATCH), context))) return;
    if (refusal instanceof Refused && Math.floor((refusal.status ?? 0) / 100) !== 4) {
      const input = await context.valid(resource, { properties: [`${lookup[1].id}.pid`] });
      context.answers.failRefusal(resource, refusal, { ...input, endpoints: batch.map(formatEndpoint) }, input);
    } else {
      const limit =
        refusal instanceof Denied ? refusal.message : `${resource.id} refuses a large lookup (${refusal.status}).`;
      context.clock.warn(`${limit} We went on with smaller requests.`);
    }
    return;
  }
}

/** An address of the type that the map does not cover, if there is one. */
function uncoveredIn({ map }: MapContent, family: Family, { random }: Context): Address | undefined {
  const table = map.table(family);
  const ordinary = someEndpoints(undefined, family, random).flatMap((text) => parseEndpoint(text) ?? []);
  const candidates = [
    ...ordinary,
    ...table
      .gaps()
      .slice(0, 4)
      .map(({ end }) => ({ family, value: end - 1n })),
  ];
  return candidates.find(
    ({ value }) =>
      isPlain({ family, value }) &&
      table.lookup(value).length === 0 &&
      !map.mayHold(family, { first: value, end: value + 1n }),
  );
}

export const pidChecks = [
  check(
    LONGEST,
    eachLookup,
    {
      sends:
        'Requests for the pid at the first, middle and last address of prefixes, nested ones too, and just outside them.',
      expects: 'For each address, the PID of the full map with the longest prefix that matches.',
      also: LOOKUP_RULES,
    },
    async (lookup, context) => {
      const full = intact(await context.data.current(lookup[1]));
      if (full.map.families.length === 0) throw full.loss ?? new Untested('The network map has no prefixes.');
      await context.valid(lookup[0]);
      if (full.map.families.every((family) => full.map.table(family).nested().length === 0)) {
        context.expect.note(`No prefix of ${lookup[1].id} lies inside another, so each address had only one match.`);
      }
      for (const family of full.map.families) {
        const table = full.map.table(family);
        const addresses = edgesIn(table, context).filter(({ value }) => table.lookup(value).length > 0);
        await lookUpAll(lookup, full, addresses, context);
      }
    },
  ),

  check(
    OMITS,
    eachLookup,
    {
      sends: 'A request for the pid of an address that the map does not cover, beside one that it covers.',
      expects: 'No pid for the first, and the right one for the second.',
      also: [EVERY_ENDPOINT],
    },
    async (lookup, context) => {
      const full = intact(await context.data.current(lookup[1]));
      const uncovered = FAMILIES.flatMap((family) => uncoveredIn(full, family, context) ?? [])[0];
      if (!uncovered) throw new NotExercised('The network map covers every address, so each has a pid.');
      const input = await context.valid(lookup[0], { properties: [`${lookup[1].id}.pid`] });
      const twin = await context.data.current(lookup[0], input);
      const [endpoint] = [...twin.properties].find(([, values]) => values.size > 0) ?? [];
      const covered = endpoint === undefined ? undefined : parseEndpoint(endpoint);
      if (!covered) throw new Untested('No endpoint had a pid.');
      try {
        await expectPids(lookup, full, [uncovered, covered], context);
      } catch (error) {
        if (await isLawfulRefusal(error, uncovered.family, [lookup[1]], context)) {
          throw new Untested(`The server takes no ${uncovered.family} endpoints, and covers all others.`);
        }
        if (!(error instanceof Refused) || full.map.families.includes(uncovered.family)) throw error;
        throw context.expect.recorder.fatal(ADDRESSES, error.flaw, 'refused');
      }
    },
  ),
];
