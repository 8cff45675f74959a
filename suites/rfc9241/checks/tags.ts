import type { Answer, Context, Flaw } from '../../../harness/index.ts';
import { Blocked, check, intact, show, Untested, unlessUntested } from '../../../harness/index.ts';
import { ignoringRefusal } from '../../rfc7285/index.ts';
import type { Advertisement } from '../messages/advertisement.ts';
import { REGISTERED } from '../messages/capabilities.ts';
import { isOffered } from '../messages/filtering.ts';
import { EVERYTHING, requestFor } from '../messages/requests.ts';
import { type AdvertisementResource, advertisement } from '../resources/advertisement.ts';
import { eachFilter } from '../resources/filtered-advertisement.ts';
import { hasFullTwin, NO_FULL, sourceOf } from './whole.ts';

type Tagged = Answer<Advertisement>;

function tagged(answer: Tagged): Tagged {
  if (answer.untagged) throw answer.untagged;
  return answer;
}

function otherTag(message: string, expected: Advertisement, actual: Advertisement): Flaw {
  const [wanted, found] = [expected, actual].map(({ versionOf, ownTag }) => `${show(ownTag)} of ${show(versionOf)}`);
  return { message, expected: wanted, actual: found, path: '/meta/vtag' };
}

/** Gives whether other filters got the tag of `first`. */
async function expectOneTag(filter: AdvertisementResource, first: Tagged, context: Context): Promise<boolean> {
  const { answers, expect } = context;
  const unoffered = REGISTERED.filter((entry) => !isOffered(entry, first)).slice(-1);
  let compared = 0;
  for (const input of [EVERYTHING, requestFor(unoffered), requestFor(REGISTERED.slice(0, 1))]) {
    const answer = await unlessUntested(() => answers.ask(filter, input).then(tagged, ignoringRefusal));
    if (!answer) continue;
    compared++;
    if (answer.ownTag === first.ownTag && answer.versionOf === first.versionOf) continue;
    expect.of(answer).fail(otherTag('two filters get different tags while the data stays the same', first, answer));
    return false;
  }
  if (compared === 0) throw new Untested(`${filter.id} served only one of our filters.`);
  return true;
}

async function expectTagOfFull(filter: AdvertisementResource, answer: Tagged, context: Context): Promise<void> {
  const { data, expect, site } = context;
  const named = site.find(answer.versionOf);
  if (answer.versionOf === '') throw new Blocked('rfc7285/10.3/version-tag', filter.id);
  if (named?.unidentified) throw named.unidentified;
  const full = named?.as(advertisement);
  if (full) {
    const own = tagged(await data.tagged(full));
    data.outOfStep ||= own.ownTag !== answer.ownTag;
    const flaw = otherTag(`the tag is not the one that ${show(full.id)} has`, own, answer);
    expect.of(answer).that(own.ownTag === answer.ownTag, flaw);
  } else if (named && named !== filter) {
    const message = `/meta/vtag names ${show(named.id)}, which is no full advertisement`;
    const expected = 'the ID of the full advertisement, or of the filtered one';
    expect.of(answer).fail({ message, expected, actual: show(named.id), path: '/meta/vtag/resource-id' });
  } else {
    const { resource, input } = await sourceOf(filter, context);
    expect.of(answer).pass();
    if (!(await hasFullTwin(intact(await data.sample(resource, input)), context))) expect.untested(NO_FULL);
  }
}

export const tagChecks = [
  check(
    'rfc9241/5.6/full-tag',
    eachFilter,
    {
      sends: 'Several filters, and a GET to the full advertisement.',
      expects: 'One tag on all the answers, which is that of the full advertisement.',
    },
    async (filter, context) => {
      const first = tagged(await context.data.tagged(filter, await context.valid(filter)));
      if (await expectOneTag(filter, first, context)) await expectTagOfFull(filter, first, context);
    },
  ),
];
