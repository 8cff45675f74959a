// Asks a multipart resource what its entry should have said.
import type { Guess, JsonObject, Resource } from '../../../harness/index.ts';
import { Observations, probe, Recorder, readableTags, readMessage, unlessUntested } from '../../../harness/index.ts';
import { costTypesOf, networkMap } from '../../rfc7285/index.ts';
import { PATH_VECTOR } from '../messages/vectors.ts';

const plainRequestOf = (resource: Resource): JsonObject | undefined => resource.kind.entry.plainRequests?.(resource)[0];

export const guessVectorType: Guess = async (resource, client) => {
  if (await probe(client, resource, resource.kind, plainRequestOf(resource)))
    resource.guessed['cost-types'] = [PATH_VECTOR, ...costTypesOf(resource)];
};

/** The network map whose tag the vector part names, or else the only one. */
export const guessNetworkMap: Guess = async (resource, client) => {
  const { site, kind, id } = resource;
  const served = await probe(client, resource, kind, plainRequestOf(resource));
  const recorder = new Recorder(new Observations(), id);
  const answer = served && (await unlessUntested(() => readMessage(kind, served.body, { recorder })));
  const maps = site.all(networkMap);
  const named = maps.filter((map) => answer && readableTags(answer).some(({ resourceId }) => resourceId === map.id));
  const [map, ...others] = named.length > 0 || site.partial ? named : maps;
  if (map && others.length === 0)
    resource.uses = [map.id, ...resource.uses.filter((used) => !site.find(used)?.is(networkMap))];
};
