import type { ReferenceData, Resource, Site } from '../../../harness/index.ts';
import { asStrings, Blocked, intact, metaMember, unlessUntested } from '../../../harness/index.ts';
import { mapComparison } from '../messages/compare-maps.ts';
import { mapOfPid } from '../messages/endpoints.ts';
import { MEDIA } from '../messages/media-types.ts';
import { type MapContent, NETWORK_MAP_RULES, type NetworkMap, readMap } from '../messages/network-map.ts';
import { propertiesOf } from './capabilities.ts';
import { kind } from './kind.ts';

export const networkMap = kind<MapContent>({
  name: 'network-map',
  mediaType: MEDIA.networkMap,
  dataMember: 'network-map',
  demandedBy: 'rfc7285/11.2.1/offered',
  rules: NETWORK_MAP_RULES,
  tagMember: 'vtag',
  versionRule: 'rfc7285/6.3/tag-follows-content',
  read: (message, reading) => readMap(message, reading, 'rfc7285/11.2.1.6/vtag'),
  ...mapComparison({ full: true }),
});

export type MapResource = Resource<MapContent>;

/** The network map that the root names, or else the first one. */
export function defaultMapOf(site: Site): MapResource | undefined {
  const named = site.find(asStrings(metaMember(site.root.json, 'default-alto-network-map'))[0] ?? ' ');
  return named?.as(networkMap) ?? site.all(networkMap)[0];
}

function mapsAmong(ids: string[], site: Site): MapResource[] {
  return [...new Set(ids)].flatMap((id) => site.find(id)?.as(networkMap) ?? []);
}

export function mapsUsedBy({ uses, site }: Resource): MapResource[] {
  return mapsAmong(uses, site);
}

/** The network maps whose tags a resource names in its answers, in the order of the IRD. */
export function mapsBehind(resource: Resource): MapResource[] {
  const ids = resource.kind.dependsOn(resource);
  return resource.site.all(networkMap).filter(({ id }) => ids.includes(id));
}

/** The one network map behind a cost map or a filter. */
export function mapOf(resource: Resource): MapResource {
  const [map, ...others] = mapsUsedBy(resource);
  if (map && others.length === 0) return map;
  const dangling = resource.uses.some((id) => !resource.site.find(id));
  if (dangling) resource.site.assertWhole();
  throw new Blocked((!dangling && resource.kind.entry.usesRule) || 'rfc7285/9.2.2/uses-exist', resource.id);
}

/** The network map that a resource's endpoints are best drawn from, if any can be read. */
export async function mapFor(
  resource: Resource,
  data: ReferenceData,
  properties = propertiesOf(resource),
): Promise<NetworkMap | undefined> {
  const named = properties.flatMap((property) => mapOfPid(property) ?? []);
  const map = mapsAmong([...named, ...resource.uses], resource.site)[0] ?? defaultMapOf(resource.site);
  return map && (await unlessUntested(async () => intact(await data.sample(map))))?.map;
}
