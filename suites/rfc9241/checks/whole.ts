// The answer to an empty list, which all filtered answers are compared with.
import type { Answer, Context, JsonObject } from '../../../harness/index.ts';
import {
  allThatCanBeHad,
  Blocked,
  check,
  flawOf,
  intact,
  Memo,
  pointer,
  Refused,
  show,
  Untested,
  unlessUntested,
} from '../../../harness/index.ts';
import { ignoringRefusal, refusedWith } from '../../rfc7285/index.ts';
import { type Advertisement, DATA, OBJECTS } from '../messages/advertisement.ts';
import { mandatoryOffers, REGISTERED } from '../messages/capabilities.ts';
import { coverageOf } from '../messages/coverage.ts';
import { isOffered } from '../messages/filtering.ts';
import { EVERYTHING, requestFor } from '../messages/requests.ts';
import { type AdvertisementResource, advertisement } from '../resources/advertisement.ts';
import { eachFilter } from '../resources/filtered-advertisement.ts';

const EMPTY_LIST = 'rfc9241/5.3/empty-list';
export const NO_FULL = 'No IRD lists a full advertisement that is known to stand behind the filtered one.';

/** The request that gives all of an advertisement. */
export interface Source {
  resource: AdvertisementResource;
  input?: JsonObject;
}

/** The full advertisement that the tag of a filtered one names. */
export async function namedBy(
  filter: AdvertisementResource,
  { data, valid, site }: Context,
): Promise<AdvertisementResource | undefined> {
  const { versionOf } = await data.sample(filter, await valid(filter));
  return site.find(versionOf)?.as(advertisement);
}

/** Unrelated resources can share a tag, so it takes the same meaning too. */
export async function hasFullTwin(whole: Advertisement, { site, data }: Context): Promise<boolean> {
  const fulls = await allThatCanBeHad(site.all(advertisement), async (full) => intact(await data.sample(full)));
  return fulls.some((full) => full.ownTag === whole.ownTag && !advertisement.differs(full, whole));
}

/** With no full advertisement to go by, a filter can still show what the whole answer lacks. */
async function expectNothingLeftOut(filter: AdvertisementResource, context: Context): Promise<void> {
  const { answers, data, expect } = context;
  const whole = intact(await data.current(filter, EVERYTHING));
  const found = await unlessUntested(() => answers.ask(filter, requestFor(REGISTERED)).catch(ignoringRefusal));
  // A server that repeats every entry, offered or not, has another fault.
  const echoes = found && REGISTERED.every((entry) => isOffered(entry, found));
  const [leftOut] = (found?.objects ?? [])
    .filter(({ sound, places }) => sound && (places.length > 0 || !echoes))
    .flatMap(({ capability }) => mandatoryOffers(capability))
    .filter((offer) => !coverageOf(whole).places.has(offer));
  if (leftOut !== undefined && whole.objects.every(({ sound }) => sound)) {
    expect.of(whole).fail({
      message: `the answer to an empty list lacks ${leftOut}, which comes when it is asked for`,
      expected: 'the full advertisement',
      actual: `${whole.objects.length} objects`,
      path: pointer([DATA, OBJECTS]),
    });
  } else if (await hasFullTwin(whole, context)) expect.of(whole).pass();
  else expect.untested(NO_FULL);
}

async function judgeWhole(filter: AdvertisementResource, context: Context): Promise<void> {
  const { answers, data, expect } = context;
  const whole = intact(await answers.ask(filter, EVERYTHING).catch(refusedWith('with an empty list')));
  const named = await namedBy(filter, context);
  const full = named && (await unlessUntested(async () => intact(await data.current(named))));
  if (!full) return expectNothingLeftOut(filter, context);
  data.outOfStep ||= full.ownTag !== whole.ownTag;
  const difference = advertisement.differs(full, whole);
  if (!difference) return expect.of(whole).pass();
  expect.of(whole).fail(flawOf(difference, `the answer to an empty list is not ${show(named.id)}`));
}

async function findSource(filter: AdvertisementResource, context: Context): Promise<Source> {
  const { observations, trial, valid } = context;
  await valid(filter);
  const run = (_: unknown, inner: Context): Promise<void> => judgeWhole(filter, inner);
  const { draft, thrown } = await trial({ check: { rule: EMPTY_LIST, run }, name: filter.id });
  if (thrown instanceof Refused) draft.fail(EMPTY_LIST, filter.id, 'refused', () => thrown.flaw);
  else if (thrown && !(thrown instanceof Untested)) throw thrown;
  else if (thrown instanceof Untested) draft.gap(EMPTY_LIST, filter.id, thrown.message);
  observations.absorb(draft);
  if (!draft.failed().includes(EMPTY_LIST)) return { resource: filter, input: EVERYTHING };
  const full = await namedBy(filter, context);
  if (!full) throw new Blocked(EMPTY_LIST, filter.id);
  return { resource: full };
}

const sources = new Memo<Promise<Source>>();

/** For a filter that gets the empty list wrong, this is the full advertisement that its tag names. */
export async function sourceOf(resource: AdvertisementResource, context: Context): Promise<Source> {
  return resource.accepts ? sources.get(resource, '', () => findSource(resource, context)) : { resource };
}

/** All of an advertisement, full or filtered, to compare with. */
export async function wholeOf(resource: AdvertisementResource, context: Context): Promise<Answer<Advertisement>> {
  const source = await sourceOf(resource, context);
  return intact(await context.data.current(source.resource, source.input));
}

export const wholeChecks = [
  check(
    EMPTY_LIST,
    eachFilter,
    {
      sends: 'An empty list, and a GET to the full advertisement that the tag names, or else to each one.',
      expects: 'The same capabilities on the same footprints.',
    },
    async (filter, context) => {
      await sourceOf(filter, context);
    },
  ),
];
