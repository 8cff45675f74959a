// Finds out what an entry is, and where, if its "uri", "media-type" or "accepts" is broken.
import type { Client } from '../../http/client.ts';
import { keyLike } from '../../json/salvage.ts';
import { type JsonObject, member } from '../../json/values.ts';
import { DATA_MEMBERS, KINDS } from '../../messages/media-types.ts';
import { Blocked } from '../../verdicts/outcomes.ts';
import { type Resource, resolveUri } from '../resource.ts';
import type { Site } from '../site.ts';
import { type KnownKind, plainInput, probe, ROUTING_COSTS } from './probe.ts';

const ALL_KINDS = Object.keys(KINDS) as KnownKind[];

function inputsToTry(resource: Resource, kind: KnownKind, site: Site): (JsonObject | undefined)[] {
  if (!KINDS[kind].accepts) return [undefined];
  if (kind === 'update-stream')
    return resource.uses.slice(0, 2).map((id) => ({ add: { guess: { 'resource-id': id } } }));
  const property = resource.properties[0] ?? `${site.defaultMap?.id}.pid`;
  const costTypes = resource.costTypes.length > 0 ? resource.costTypes.slice(0, 1) : ROUTING_COSTS;
  return costTypes.map((costType) => plainInput(kind, { costType, property }));
}

async function answersAs(kind: KnownKind, resource: Resource, site: Site, client: Client, url?: URL): Promise<boolean> {
  const { mediaType } = KINDS[kind];
  for (const input of inputsToTry(resource, kind, site)) {
    const served = await probe(client, { id: resource.id, location: url ?? resource.location }, kind, input);
    if (served)
      return served.mediaType === mediaType || member(served.message, DATA_MEMBERS[mediaType] ?? '') !== undefined;
  }
  return false;
}

/** The kinds that the rest of the entry allows, the likeliest first. */
function candidatesFor({ mediaType, accepts, listed }: Resource): KnownKind[] {
  const has = (name: string): boolean => member(listed.capabilities, name) !== undefined;
  const byType = ALL_KINDS.filter((kind) => KINDS[kind].mediaType === mediaType).reverse();
  const byInput = ALL_KINDS.filter((kind) => accepts !== undefined && KINDS[kind].accepts === accepts);
  if (mediaType !== '' || accepts !== undefined) return [...new Set([...byType, ...byInput])];
  if (has('prop-types')) return ['endpoint-property'];
  if (has('incremental-change-media-types')) return ['update-stream'];
  if (has('cost-type-names')) return ['cost-map', 'filtered-cost-map', 'endpoint-cost'];
  return ALL_KINDS;
}

function adopt(resource: Resource, kind: KnownKind): void {
  resource.kind = kind;
  resource.mediaType = KINDS[kind].mediaType;
  resource.accepts = KINDS[kind].accepts;
}

async function guessKind(resource: Resource, site: Site, client: Client): Promise<void> {
  const candidates = candidatesFor(resource);
  const isListedAs = (kind: KnownKind): boolean =>
    site.entries.some((other) => other.kind === kind && String(other.location) === String(resource.location));
  // A sound entry for the same thing gets it tested, and testing it twice would report its faults twice.
  if (candidates.length < ALL_KINDS.length ? candidates.slice(0, 1).some(isListedAs) : candidates.some(isListedAs))
    return;
  for (const kind of candidates) {
    if (!(await answersAs(kind, resource, site, client))) continue;
    if (!isListedAs(kind)) adopt(resource, kind);
    return;
  }
  const [likeliest] = candidates;
  // Extensions share the inputs of the base protocol, so an input alone does not settle the kind.
  const settled = resource.misfit !== undefined || likeliest === 'endpoint-property' || likeliest === 'update-stream';
  if (!likeliest || !settled) return;
  adopt(resource, likeliest);
  resource.unconfirmed = new Blocked(resource.misfit ?? 'rfc7285/9.2.2/entry', resource.id);
}

/** The filter that a full map's entry looks like, as it would if it had lost its "accepts". */
function filterResembledBy(resource: Resource, site: Site): KnownKind | undefined {
  const { kind, uses, costTypeNames, entry } = resource;
  const misspelt = member(entry, 'accepts') === undefined && keyLike(entry, 'accepts') !== undefined;
  if (kind === 'network-map') return misspelt || uses.length > 0 ? 'filtered-network-map' : undefined;
  if (kind !== 'cost-map') return undefined;
  const same = (other: Resource): boolean => `${other.uses} ${other.costTypeNames}` === `${uses} ${costTypeNames}`;
  const doubled = site.all('cost-map').some((other) => other !== resource && same(other));
  return misspelt || doubled || costTypeNames.length > 1 || resource.takesConstraints ? 'filtered-cost-map' : undefined;
}

/** Its URI as a lenient client would send it, and where the entries beside it would suggest. */
function placesToTry({ id, listed, directory }: Resource, site: Site): URL[] {
  const lenient = listed.uri === undefined ? [] : [encodeURI(listed.uri.toWellFormed())];
  const likeOthers = site.entries.flatMap((other) => {
    const href = other.directory === directory && other.location instanceof URL ? other.location.href : '';
    return href.endsWith(`/${other.id}`) ? href.slice(0, -other.id.length) + encodeURIComponent(id.toWellFormed()) : [];
  });
  return [...new Set([...lenient, ...likeOthers])].slice(0, 3).flatMap((uri) => resolveUri(uri, directory.url) ?? []);
}

export function isPuzzling(resource: Resource, site: Site): boolean {
  const { kind, mediaType, misfit, location } = resource;
  if (kind === 'unknown') return location instanceof URL && (mediaType === '' || misfit !== undefined);
  return !(location instanceof URL) || filterResembledBy(resource, site) !== undefined;
}

export async function identify(resource: Resource, site: Site, client: Client): Promise<void> {
  const { kind } = resource;
  if (kind === 'unknown') return guessKind(resource, site, client);
  for (const url of resource.location instanceof URL ? [] : placesToTry(resource, site)) {
    if (!(await answersAs(kind, resource, site, client, url))) continue;
    resource.location = url;
    return;
  }
  const filter = filterResembledBy(resource, site);
  if (!filter || (await probe(client, resource, kind)) || !(await answersAs(filter, resource, site, client))) return;
  adopt(resource, filter);
  resource.misfit = 'rfc7285/9.2.2/accepts';
}
