import { define, LINKED_IRD, type Resource, type Service } from '../../core/resources.ts';
import { MEDIA } from '../../data/protocol.ts';
import { carrierEntry } from '../../rfc8895/index.ts';

export const TIPS_TYPE = 'application/alto-tips+json';
export const TIPS_PARAMS = 'application/alto-tipsparams+json';

const tips: Service = {
  kind: 'tips',
  type: TIPS_TYPE,
  accepts: TIPS_PARAMS,
  entry: (resource) => carrierEntry(resource),
};

/** With all that they use, and all that those use. */
function closureOf(chosen: Resource[], all: Resource[]): Resource[] {
  const closed = new Set(chosen);
  for (const resource of closed) {
    const uses = (resource.service.entry?.(resource).uses ?? []) as string[];
    for (const used of all.filter(({ id }) => uses.includes(id))) closed.add(used);
  }
  return [...closed];
}

/** Each view is followed through every change, so there are few. The variant "tips-for-everything" has the rest. */
const KINDS = ['network-map', 'cost-map', 'cost-filter', 'property-map', 'cdni', 'path-vector'];

/** One sends merge patches for a resource of each of their services; the other JSON Patch, for the default map and its costs. */
export function offerTips(resources: Resource[], others: Resource[]): Resource[] {
  const mapId = resources[0]?.mapId ?? '';
  const data = resources.filter(({ kind }) => KINDS.includes(kind));
  const oneOfEach = data.filter((resource) => data.find(({ service }) => service === resource.service) === resource);
  const fullMaps = oneOfEach.filter(({ kind }) => kind === 'network-map' || kind === 'cost-map');
  const carrying = (chosen: Resource[], type: string): Pick<Resource, 'carries'> => ({
    carries: new Map(closureOf(chosen, resources).map(({ id }) => [id, [type]])),
  });
  const taken = [...resources, ...others];
  return [
    define(taken, 'tips', tips, mapId, carrying(oneOfEach, MEDIA.mergePatch)),
    define(taken, 'json-patch-tips', tips, mapId, { listedIn: LINKED_IRD, ...carrying(fullMaps, MEDIA.jsonPatch) }),
  ].filter(({ carries }) => carries.size > 0);
}

/** The first update stream also tells of the views of each TIPS resource. */
export function withTips(streams: Resource[], services: Resource[]): Resource[] {
  const added = services.map(({ id }): [string, string[]] => [id, [MEDIA.mergePatch]]);
  return streams.map((stream, at) =>
    at === 0 ? { ...stream, carries: new Map([...stream.carries, ...added]) } : stream,
  );
}
