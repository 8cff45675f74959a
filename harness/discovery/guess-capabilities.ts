import type { Client } from '../http/client.ts';
import type { Guess } from '../resources/kind.ts';
import type { Resource } from '../resources/resource.ts';
import type { Site } from '../resources/site.ts';

/** Bounds the requests that a server with very many broken entries gets. */
export const MOST_GUESSED = 50;

const guessesFor = (resource: Resource): Guess[] => resource.kind.entry.guesses?.(resource) ?? [];

/** Asks resources what their broken "capabilities" and "uses" should have said. */
export async function guessCapabilities(site: Site, client: Client): Promise<void> {
  const broken = site.resources.filter((resource) => guessesFor(resource).length > 0).slice(0, MOST_GUESSED);
  const mend = async (resource: Resource): Promise<void> => {
    const isSame = (other: Resource): boolean =>
      !broken.includes(other) && other.kind === resource.kind && String(other.location) === String(resource.location);
    // A sound entry for the same thing gets it tested.
    if (site.resources.some(isSame)) return;
    for (const guess of guessesFor(resource)) await guess(resource, client);
  };
  await Promise.all(broken.map(mend));
}
