import type { Context, JsonObject, Random } from '../../../harness/index.ts';
import {
  check,
  heldInCase,
  intact,
  NotExercised,
  pointer,
  Refused,
  Untested,
  unlessUntested,
} from '../../../harness/index.ts';
import { eachAlone, ignoringRefusal, refusedWith } from '../../rfc7285/index.ts';
import { type Advertisement, CAPABILITIES, DATA, OBJECTS } from '../messages/advertisement.ts';
import {
  CAPABILITY_TYPES,
  type Capability,
  capabilityJson,
  capabilityOf,
  LOGGING,
  LOGGING_FIELDS,
  REGISTERED,
} from '../messages/capabilities.ts';
import { placesOf, wordsFor } from '../messages/coverage.ts';
import { ALL_MATCHES, FILTER_RULES, FilterComparison, isOffered, OMITS } from '../messages/filtering.ts';
import { askableIn, entriesIn, requestFor } from '../messages/requests.ts';
import type { AdvertisementResource } from '../resources/advertisement.ts';
import { eachFilter } from '../resources/filtered-advertisement.ts';
import { wholeOf } from './whole.ts';

const MOST_CAPABILITIES = 6;

/** Its type or one of its values is neither registered nor advertised. */
function isInvented({ type, values }: Capability, whole: Advertisement): boolean {
  const registered = CAPABILITY_TYPES.get(type)?.registered;
  return (
    !registered || values.some((value) => !registered.includes(value) && !isOffered(capabilityOf(type, [value]), whole))
  );
}

/** Sends a filter, and compares the answer with our own filtering of the whole advertisement. */
export async function judgeFilter(filter: AdvertisementResource, input: JsonObject, context: Context): Promise<void> {
  const { answers, data, expect } = context;
  const whole = await wholeOf(filter, context);
  const entries = entriesIn(input);
  try {
    const answer = intact(await answers.ask(filter, input));
    const { exercised, flaws } = new FilterComparison(whole, entries, answer);
    data.align(whole, answer);
    for (const { rule, flaw } of flaws) expect.of(answer, rule).fail(flaw);
    for (const rule of exercised) expect.of(answer, rule).pass();
    if (flaws.length === 0) heldInCase(context, ...FILTER_RULES);
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    const blamesClient = Math.floor((error.status ?? 0) / 100) === 4;
    if (blamesClient && entries.some((entry) => isInvented(entry, whole))) return;
    expect.rule(entries.every((entry) => isOffered(entry, whole)) ? ALL_MATCHES : OMITS).fail(error.flaw, 'refused');
  }
}

/** One of each type first. */
function someOf(capabilities: Capability[]): Capability[] {
  const types = new Set(capabilities.map(({ type }) => type));
  const firsts = [...types].flatMap((type) => capabilities.find((each) => each.type === type) ?? []);
  return [...new Set([...firsts, ...capabilities])].slice(0, MOST_CAPABILITIES);
}

/** Two of one type, which a server that joins the entries of a type would take for one. */
function firstDisjointPair(offered: Capability[]): Capability[] {
  for (const first of offered) {
    const second = offered.find(
      ({ type, values }) => type === first.type && !values.some((value) => first.values.includes(value)),
    );
    if (second) return [first, second];
  }
  return [];
}

/** Each capability whole, cut down to one value and widened by one, and then some in pairs. */
function filtersFor(offered: Capability[]): Capability[][] {
  const chosen = someOf(offered);
  const singles = chosen.flatMap((capability) => {
    const { type, values } = capability;
    const other = [...offered, ...REGISTERED]
      .flatMap((each) => (each.type === type && type !== LOGGING ? each.values : []))
      .find((value) => !values.includes(value));
    return [
      capabilityOf(type, values.toReversed()),
      ...(values.length > 1 ? [capabilityOf(type, values.slice(-1))] : []),
      ...(other === undefined ? [] : [capabilityOf(type, [...values, other])]),
    ];
  });
  const pairs = [chosen.slice(0, 2), firstDisjointPair(offered)];
  return [...singles.map((entry) => [entry]), ...pairs.filter(({ length }) => length === 2)];
}

/** The optional fields of logging play no part in matching, whether an object has them or not. */
function withFields(offered: Capability[]): JsonObject[] {
  const logging = offered.find(({ type }) => type === LOGGING);
  return logging ? [{ [CAPABILITIES]: [capabilityJson(logging, { fields: LOGGING_FIELDS })] }] : [];
}

function unofferedIn(whole: Advertisement, random: Random): Capability[] {
  const registered = someOf(REGISTERED.filter((entry) => !isOffered(entry, whole))).slice(0, 2);
  return [
    ...registered,
    capabilityOf('FCI.DeliveryProtocol', [`${random.word()}/1.0`]),
    capabilityOf(LOGGING, [`${random.word()}_v1`]),
    capabilityOf(`FCI.X${random.word()}`, [random.word()]),
  ];
}

/** How often each pair of a capability value and a footprint value stands in an answer. */
function countsIn({ objects }: Advertisement): Map<string, number> {
  const counts = new Map<string, number>();
  for (const object of objects) {
    const pairs = placesOf(object).flatMap((place) =>
      object.capability.offers.map((offer) => wordsFor([offer, place])),
    );
    for (const pair of pairs) counts.set(pair, (counts.get(pair) ?? 0) + 1);
  }
  return counts;
}

async function expectRepeatIgnored(
  filter: AdvertisementResource,
  entries: Capability[],
  context: Context,
): Promise<void> {
  const { answers, expect } = context;
  const once = await answers.ask(filter, requestFor(entries)).catch(ignoringRefusal);
  if (!once || intact(once).objects.length === 0) throw new NotExercised('An entry sent once gave no object.');
  const repeated = requestFor([...entries, ...entries.slice(0, 1)]);
  const twice = intact(await answers.ask(filter, repeated).catch(refusedWith('with an entry twice')));
  const [expected, actual] = [countsIn(once), countsIn(twice)];
  const changed = [...expected.keys(), ...actual.keys()].find((pair) => expected.get(pair) !== actual.get(pair));
  expect.of(twice).that(changed === undefined, () => ({
    message: `with an entry twice, the count of ${changed} changes`,
    expected: String(expected.get(changed as string) ?? 0),
    actual: String(actual.get(changed as string) ?? 0),
    path: pointer([DATA, OBJECTS]),
  }));
}

export const filterChecks = [
  check(
    ALL_MATCHES,
    eachFilter,
    {
      sends:
        'Capabilities of the whole advertisement: as they are, cut down to one value, widened by one, and in pairs.',
      expects: 'Just the objects that have the type and all the values of some entry.',
      also: FILTER_RULES,
    },
    async (filter, context) => {
      const offered = askableIn(await wholeOf(filter, context));
      if (offered.length === 0) throw new Untested(`${filter.id} advertises none of the five types of capability.`);
      const inputs = new Map(filtersFor(offered).map((entries) => [JSON.stringify(entries), requestFor(entries)]));
      for (const input of [...inputs.values(), ...withFields(offered)])
        await eachAlone(context, () => judgeFilter(filter, input, context));
    },
  ),

  check(
    OMITS,
    eachFilter,
    {
      sends: 'Registered capabilities that the server does not offer, invented values, and an invented type.',
      expects: 'No object. What is invented can also be refused.',
      also: FILTER_RULES,
    },
    async (filter, context) => {
      for (const entry of unofferedIn(await wholeOf(filter, context), context.random))
        await eachAlone(context, () => judgeFilter(filter, requestFor([entry]), context));
    },
  ),

  check(
    'rfc9241/5.3/repeated-entries',
    eachFilter,
    {
      sends: 'A filter with one entry and one with two, each again with its first entry twice.',
      expects: 'The same objects, as many times each.',
    },
    async (filter, context) => {
      const whole = await unlessUntested(() => wholeOf(filter, context));
      await context.valid(filter);
      const entries = whole ? someOf(askableIn(whole)) : REGISTERED;
      if (entries.length === 0) throw new Untested(`${filter.id} advertises none of the five types of capability.`);
      for (const count of entries.length > 1 ? [1, 2] : [1])
        await eachAlone(context, () => expectRepeatIgnored(filter, entries.slice(0, count), context));
    },
  ),
];
