// The capabilities in property maps, against their advertisements.
import type { Answer, Context, Flaw } from '../../../harness/index.ts';
import {
  check,
  intact,
  NotExercised,
  narrowed,
  pointer,
  readableTags,
  Untested,
  unlessUntested,
} from '../../../harness/index.ts';
import { ignoringRefusal, mapsBehind } from '../../rfc7285/index.ts';
import {
  mappingsOf,
  type PropertyMap,
  type PropertyMapContent,
  splitName,
  wholeOf as wholePropertyMap,
} from '../../rfc9240/index.ts';
import type { Advertisement } from '../messages/advertisement.ts';
import { mandatoryOffers } from '../messages/capabilities.ts';
import { coverageOf, EVERYWHERE } from '../messages/coverage.ts';
import { capabilitiesIn, ENTITY_RULES, footprintDomains } from '../messages/entities.ts';
import { ALTOPID, type Place } from '../messages/footprints.ts';
import { LIST_RULES, ListComparison, NAMED } from '../messages/lists.ts';
import { advertisementIn, eachAnnounced, type Subject } from './mappings.ts';
import { wholeOf } from './whole.ts';

type Lists = Answer<PropertyMapContent>;

const SUBDIVISIONS = 'subdivisioncode';
const MOST_ASKED = 24;

/** The type of the footprints that are entities of the domain. PIDs count only if their map is beyond doubt. */
function footprintTypeIn(subject: Subject): string | undefined {
  const { resourceId, type } = splitName(subject[1].domain);
  if (type === 'ipv4' || type === 'ipv6') return `${type}cidr`;
  if (type !== 'pid') return footprintDomains.find((each) => each.type === type)?.type;
  const [map, ...others] = mapsBehind(advertisementIn(subject));
  return map?.id === resourceId && others.length === 0 ? ALTOPID : undefined;
}

/** The values of those footprints, which are the identifiers of their entities too. */
function footprintsIn(subject: Subject, { objects }: Advertisement): string[] {
  const type = footprintTypeIn(subject);
  const places = objects.flatMap((object) => object.places).filter((place) => place.wellFormed && place.type === type);
  return [...new Set(places.map(({ value }) => value))];
}

/** Undefined if there is nothing to ask for, or the request is refused, which RFC 9240 judges. */
async function askFor(identifiers: string[], subject: Subject, { answers }: Context): Promise<Lists | undefined> {
  const [map, { domain, property }] = subject;
  if (!map.accepts || identifiers.length === 0) return undefined;
  const entities = identifiers.map((identifier) => `${domain}:${identifier}`);
  const answer = await answers.ask(map, { entities, properties: [property] }).catch(ignoringRefusal);
  return answer && intact(answer);
}

/** The first capability of a list that does not hold everywhere. */
function localOfferIn(value: unknown, advertisement: Advertisement): string | undefined {
  const offers = capabilitiesIn(value)?.flatMap(mandatoryOffers);
  return offers?.find((offer) => !coverageOf(advertisement).has(offer, EVERYWHERE));
}

function withPlaces(advertisement: Advertisement, keeps: (place: Place) => boolean): Advertisement {
  const objects = advertisement.objects.map((object) => ({ ...object, places: object.places.filter(keeps) }));
  return { ...advertisement, objects };
}

/** A PID that the network map lacks has a finding of its own, and is no entity. */
async function withKnownPids(
  advertisement: Advertisement,
  subject: Subject,
  { data }: Context,
): Promise<Advertisement> {
  const [map] = footprintTypeIn(subject) === ALTOPID ? mapsBehind(advertisementIn(subject)) : [];
  const pids = map && (await unlessUntested(async () => intact(await data.sample(map))))?.map.groups;
  return pids ? withPlaces(advertisement, ({ type, value }) => type !== ALTOPID || pids.has(value)) : advertisement;
}

function judgeLists(lists: Lists, advertisement: Advertisement, subject: Subject, { data, expect }: Context): void {
  const [, { domain, property }] = subject;
  const { id } = advertisementIn(subject);
  const { properties } = lists;
  const column = { domain: properties.parser.domain(domain), property, footprintType: footprintTypeIn(subject) };
  data.outOfStep ||= readableTags(lists).some(
    ({ resourceId, tag }) => resourceId === id && tag !== advertisement.ownTag,
  );
  new ListComparison(properties, column, advertisement, expect.of(lists)).judge();
}

/** With no whole answer to go by, the footprints say what to ask for. Gives whether there was an answer. */
async function judgeSomeLists(advertisement: Advertisement, subject: Subject, context: Context): Promise<boolean> {
  const asked = footprintsIn(subject, advertisement).slice(0, MOST_ASKED);
  const answer = await askFor(asked, subject, context);
  if (answer)
    judgeLists(
      answer,
      withPlaces(advertisement, ({ value }) => asked.includes(value)),
      subject,
      context,
    );
  return answer !== undefined;
}

function saysNothingOf(map: PropertyMap, id: string): boolean {
  const entity = map.parser.parse(id);
  if (!entity || map.loss) return false;
  return entity.span ? !map.tableOf(entity.domain).overlaps(entity.span) : map.chainOf(entity).length === 0;
}

/** RFC 9240 leaves this to us, since an entity that is not listed can still get what holds everywhere. */
async function expectNoneLeftOut(
  whole: Lists,
  advertisement: Advertisement,
  subject: Subject,
  context: Context,
): Promise<boolean> {
  const [, { domain, property }] = subject;
  const footprints = footprintsIn(subject, advertisement);
  const others = whole.properties.parser.domain(domain).known?.alwaysValid ?? [];
  const unlisted = [...new Set([...others, ...footprints])]
    .filter((identifier) => saysNothingOf(whole.properties, `${domain}:${identifier}`))
    .slice(0, MOST_ASKED);
  const answer = await askFor(unlisted, subject, context);
  if (!answer) return true;
  for (const identifier of unlisted) {
    const entity = `${domain}:${identifier}`;
    const offer = localOfferIn(answer.properties.valueOf(entity, property), advertisement);
    const inherits = domain === SUBDIVISIONS && whole.properties.entryOf(`countrycode:${identifier.slice(0, 2)}`);
    if (offer === undefined || inherits) continue;
    const rule = footprints.includes(identifier) ? 'rfc9240/8.3/empty-entities' : 'rfc9240/8.6/omits-undefined';
    context.expect.of(answer, rule).fail(unlistedFlaw(entity, property, offer));
    return false;
  }
  return true;
}

function unlistedFlaw(entity: string, property: string, offer: string | undefined): Flaw {
  return {
    message: `${entity} is not in the whole answer, and has ${offer} when it is asked for`,
    expected: 'the entity in the whole answer, or else only the capabilities that hold everywhere',
    actual: offer,
    path: pointer(['property-map', entity, property]),
  };
}

async function compareLists(subject: Subject, context: Context): Promise<void> {
  const advertisement = await withKnownPids(await wholeOf(advertisementIn(subject), context), subject, context);
  let whole: Lists;
  try {
    whole = await wholePropertyMap(subject[0], context, 'current');
  } catch (error) {
    if (error instanceof Untested && (await judgeSomeLists(advertisement, subject, context))) return;
    throw error;
  }
  if (await expectNoneLeftOut(whole, advertisement, subject, context))
    judgeLists(whole, advertisement, subject, context);
  else await judgeSomeLists(advertisement, subject, context);
}

export const listChecks = [
  check(
    NAMED,
    eachAnnounced,
    {
      sends: 'Requests for the whole property map, for its advertisement, and for entities that it does not list.',
      expects: 'For each footprint, a list with the capabilities that are advertised there.',
      also: [...LIST_RULES, ...ENTITY_RULES],
    },
    compareLists,
  ),

  check(
    'rfc9241/6.1/no-inheritance',
    narrowed(
      eachAnnounced,
      'No filtered property map has capabilities for both countries and subdivisions.',
      ([map, { domain, property }]) =>
        map.accepts !== undefined &&
        domain === SUBDIVISIONS &&
        (mappingsOf(map).get('countrycode')?.includes(property) ?? false),
    ),
    {
      sends: 'A request for a subdivision that is not listed, in a country that has capabilities.',
      expects: 'No capabilities but those that hold everywhere.',
    },
    async (subject, context) => {
      const [map, { property }] = subject;
      const advertisement = await wholeOf(advertisementIn(subject), context);
      const { properties } = await wholePropertyMap(map, context, 'current');
      const country = [...(properties.named.get('countrycode')?.keys() ?? [])].find((code) =>
        localOfferIn(properties.valueOf(`countrycode:${code}`, property), advertisement),
      );
      const identifier = `${country}-zq9`;
      const entity = `${SUBDIVISIONS}:${identifier}`;
      if (!country || properties.entryOf(entity))
        throw new NotExercised(`The whole answer of ${map.id} has no country with capabilities of its own.`);
      const answer = await askFor([identifier], subject, context);
      if (!answer) throw new Untested(`${map.id} refuses a subdivision that is not assigned.`);
      const inherited = localOfferIn(answer.properties.valueOf(entity, property), advertisement);
      context.expect.of(answer).that(inherited === undefined, unlistedFlaw(entity, property, inherited));
    },
  ),
];
