// Finds out what an entry is, and where, if its "uri", "media-type" or "accepts" is broken.

import type { Client } from '../http/client.ts';
import { keyLike } from '../json/salvage.ts';
import { member } from '../json/values.ts';
import type { Kind } from '../resources/kind.ts';
import { type Resource, resolveUri } from '../resources/resource.ts';
import type { Site } from '../resources/site.ts';
import { probe } from './probe.ts';

async function answersAs(
  kind: Kind,
  resource: Resource,
  client: Client,
  location = resource.location,
): Promise<boolean> {
  for (const input of kind.accepts ? (kind.entry.plainRequests?.(resource) ?? []) : [undefined]) {
    const served = await probe(client, { ...resource, location }, kind, input);
    if (served) return served.mediaType === kind.mediaType || member(served.message, kind.dataMember) !== undefined;
  }
  return false;
}

/** The kinds that the rest of the entry allows, the likeliest first. */
function candidatesFor(resource: Resource): Kind[] {
  const { mediaType, accepts, site, possibleKinds } = resource;
  const byType = possibleKinds.filter((kind) => kind.mediaType === mediaType).reverse();
  const byInput = possibleKinds.filter(
    (kind) => kind.accepts !== undefined && [accepts, mediaType].includes(kind.accepts),
  );
  if (mediaType !== '' || accepts !== undefined) return [...new Set([...byType, ...byInput])];
  const byCapability = site.knownKinds.filter(
    ({ entry }) => entry.capability && resource.capability(entry.capability.name) !== undefined,
  );
  return byCapability.length > 0 ? byCapability : site.knownKinds;
}

/** Whether an entry says something else than a resource of this kind needs. One that is no entry has its finding. */
function contradicts({ entry, mediaType, accepts }: Resource, kind: Kind): boolean {
  return member(entry, 'uri') !== undefined && (accepts !== kind.accepts || ![kind.mediaType, ''].includes(mediaType));
}

function adopt(resource: Resource, kind: Kind): void {
  resource.kind = kind;
  resource.mediaType = kind.mediaType;
  resource.accepts = kind.accepts;
}

function hasCapabilityOfItsOwn(kind: Kind, { knownKinds }: Site): boolean {
  const name = kind.entry.capability?.name;
  return name !== undefined && knownKinds.every((other) => other === kind || other.entry.capability?.name !== name);
}

async function guessKind(resource: Resource, client: Client): Promise<void> {
  const { site } = resource;
  const candidates = candidatesFor(resource);
  const isListedAs = (kind: Kind): boolean =>
    site.entries.some((other) => other.kind === kind && String(other.location) === String(resource.location));
  // A sound entry for the same thing gets it tested, and testing it twice would report its faults twice.
  if ((candidates === site.knownKinds ? candidates : candidates.slice(0, 1)).some(isListedAs)) return;
  for (const kind of candidates) {
    if (!(await answersAs(kind, resource, client))) continue;
    if (contradicts(resource, kind)) resource.misfit ??= kind.entry.rule ?? site.protocol.rules.accepts;
    if (!isListedAs(kind)) adopt(resource, kind);
    return;
  }
  const [likeliest] = candidates;
  // Extensions share the inputs of the base protocol, so an input alone does not settle the kind.
  if (!likeliest || !resource.unidentified || !(resource.misfit || hasCapabilityOfItsOwn(likeliest, site))) return;
  resource.unconfirmed = resource.unidentified;
  adopt(resource, likeliest);
}

/** The kind that the entry of a GET resource looks like, as it would if it had lost its "accepts". */
function filterResembledBy(resource: Resource): Kind | undefined {
  const { kind, entry, site } = resource;
  if (kind.accepts) return undefined;
  const misspelt = member(entry, 'accepts') === undefined && keyLike(entry, 'accepts') !== undefined;
  const filters = site.knownKinds.filter((other) => other.accepts && other.mediaType === kind.mediaType);
  return filters.find((filter) => misspelt || filter.entry.resembledBy?.(resource));
}

/** Its URI as a lenient client would send it, and where the entries beside it would suggest. */
function placesToTry({ id, listed, directory, site }: Resource): URL[] {
  const lenient = listed.uri === undefined ? [] : [encodeURI(listed.uri.toWellFormed())];
  const likeOthers = site.entries.flatMap((other) => {
    const href = other.directory === directory && other.location instanceof URL ? other.location.href : '';
    return href.endsWith(`/${other.id}`) ? href.slice(0, -other.id.length) + encodeURIComponent(id.toWellFormed()) : [];
  });
  return [...new Set([...lenient, ...likeOthers])].slice(0, 3).flatMap((uri) => resolveUri(uri, directory.url) ?? []);
}

export function isPuzzling(resource: Resource): boolean {
  const located = resource.location instanceof URL;
  const plainJson = resource.mediaType === 'application/json' && candidatesFor(resource).length > 0;
  if (resource.kind.unknown) return located && (plainJson || resource.unidentified !== undefined);
  return !located || filterResembledBy(resource) !== undefined;
}

export async function identify(resource: Resource, client: Client): Promise<void> {
  const { kind } = resource;
  if (kind.unknown) return guessKind(resource, client);
  for (const url of resource.location instanceof URL ? [] : placesToTry(resource)) {
    if (!(await answersAs(kind, resource, client, url))) continue;
    resource.location = url;
    return;
  }
  const filter = filterResembledBy(resource);
  if (!filter || (await probe(client, resource, kind)) || !(await answersAs(filter, resource, client))) return;
  adopt(resource, filter);
  resource.misfit = resource.site.protocol.rules.accepts;
}
