import { define, LINKED_IRD, type Resource, ROOT_IRD, type Service } from '../../core/resources.ts';
import type { Dict } from '../../data/json.ts';
import { MEDIA } from '../../data/protocol.ts';

/** The entry of a resource that carries others. */
export function carrierEntry({ carries }: Resource, more: Dict = {}): Dict {
  const patched = [...carries].filter(([, types]) => types.length > 0).map(([id, types]) => [id, types.join(',')]);
  return {
    uses: [...carries.keys()],
    capabilities: { 'incremental-change-media-types': Object.fromEntries(patched), ...more },
  };
}

const updateStream: Service = {
  kind: 'stream',
  type: MEDIA.stream,
  accepts: MEDIA.streamParams,
  entry: (resource) => carrierEntry(resource, { 'support-stream-control': true }),
};

function secondStreamPatches({ kind, costTypes }: Resource): string[] {
  if (kind === 'cost-map' && costTypes[0]?.['cost-mode'] === 'ordinal') return [];
  if (kind === 'properties' || kind === 'endpoint-costs') return [MEDIA.mergePatch, MEDIA.jsonPatch];
  return [MEDIA.jsonPatch];
}

/** One stream sends merge patches for all that the root IRD lists; the other mostly JSON Patch, for the default map. */
export function offerStreams(resources: Resource[]): Resource[] {
  const mapId = resources[0]?.mapId ?? '';
  const data = resources.filter(({ kind }) => kind !== 'directory');
  const inRoot = data.filter(({ listedIn }) => listedIn === ROOT_IRD);
  const onDefaultMap = data.filter((each) => each.mapId === mapId && each.kind !== 'path-vector');
  return [
    define(resources, 'updates', updateStream, mapId, {
      carries: new Map(inRoot.map(({ id }) => [id, [MEDIA.mergePatch]])),
    }),
    define(resources, 'json-patch-updates', updateStream, mapId, {
      listedIn: LINKED_IRD,
      carries: new Map(onDefaultMap.map((each) => [each.id, secondStreamPatches(each)])),
    }),
  ].filter(({ carries }) => carries.size > 0);
}
