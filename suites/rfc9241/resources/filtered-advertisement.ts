import type { JsonObject, Kind, Resource, Sources } from '../../../harness/index.ts';
import { resources, unlessUntested } from '../../../harness/index.ts';
import { ignoringRefusal } from '../../rfc7285/index.ts';
import type { Advertisement } from '../messages/advertisement.ts';
import { REGISTERED } from '../messages/capabilities.ts';
import { askableIn, EVERYTHING, entriesIn, requestFor } from '../messages/requests.ts';
import { type AdvertisementResource, advertisement } from './advertisement.ts';

/** A real filter comes first, so that a stream which ignores its input shows with no change of data. */
async function usualInputs(resource: Resource, { answers }: Sources): Promise<JsonObject[]> {
  const asking = answers.ask(resource as AdvertisementResource, EVERYTHING).catch(ignoringRefusal);
  const whole = await unlessUntested(() => asking);
  const offered = whole ? askableIn(whole).slice(0, 1) : [];
  return [...offered.map((entry) => requestFor([entry])), EVERYTHING, requestFor(REGISTERED.slice(0, 2))];
}

export const filteredAdvertisement: Kind<Advertisement> = {
  ...advertisement,
  name: 'filtered-cdni-advertisement',
  title: 'filtered CDNI advertisement',
  accepts: 'application/alto-cdnifilter+json',
  choices: async (resource, sources) => (await usualInputs(resource, sources)).map((input) => ({ input })),
  requests: (_resource, _sources, { input }) => [input as JsonObject],
  requestsAbout: (_resource, sample) => (entriesIn(sample).length > 0 ? [sample, EVERYTHING] : [sample]),
  entry: {
    plainRequests: () => [EVERYTHING],
    resembledBy: ({ id, listed }) => /filter/i.test(`${id} ${listed.uri}`),
  },
};

/** The RFC slips into a shorter name for the media type of requests. An entry that announces it is sent it. */
export const misnamedFilter: Kind<Advertisement> = {
  ...filteredAdvertisement,
  title: 'filtered CDNI advertisement that accepts application/cdnifilter+json',
  accepts: 'application/cdnifilter+json',
};

export const FILTERS = [filteredAdvertisement, misnamedFilter];
export const ADVERTISEMENTS = [advertisement, ...FILTERS];

export const eachFilter = resources(filteredAdvertisement.title, FILTERS);
/** Full and filtered. */
export const eachAdvertisement = resources(advertisement.title, ADVERTISEMENTS);
