import type { Wrappers } from '../../core/seams.ts';
import type { Snapshot } from '../../data/snapshot.ts';
import { type Loose, mapValues } from '../../edits/index.ts';
import { filteredPropertyMapService, type Source } from '../../rfc9240/index.ts';
import { capabilitiesOf, PROPERTIES } from '../services/properties.ts';

/** Serves the property map from other data. */
export function withSource(
  change: (source: Source, snapshot: Snapshot) => Partial<Source>,
  serviceFor = filteredPropertyMapService,
): Wrappers {
  return {
    offer: (next, snapshot) =>
      next(snapshot).map((resource) => {
        if (resource.kind !== PROPERTIES) return resource;
        const source = capabilitiesOf(resource.advertisementId ?? '', resource.mapId);
        return { ...resource, service: serviceFor(PROPERTIES, { ...source, ...change(source, snapshot) }) };
      }),
  };
}

/** Changes the list of each entity whose ID fits. */
export function onLists(ids: RegExp, change: (capabilities: Loose[]) => unknown): Wrappers {
  return withSource((source) => ({
    entities: (...args) =>
      mapValues(source.entities(...args), (values, id) => (ids.test(id) ? mapValues(values, change) : values)),
  }));
}
