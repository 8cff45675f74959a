import type { Service } from '../../core/resources.ts';
import type { Wrappers } from '../../core/seams.ts';
import type { Snapshot } from '../../data/snapshot.ts';
import { type Loose, mapValues } from '../../edits/index.ts';
import { filteredPropertyMapService, type Source } from '../../rfc9240/index.ts';
import { capabilitiesOf, PROPERTIES } from '../services/properties.ts';

/** So that one fault builds on another. */
const changedSources = new WeakMap<Service, Source>();

/** Serves the property map from other data. */
export function withSource(
  change: (source: Source, snapshot: Snapshot) => Partial<Source>,
  serviceFor = filteredPropertyMapService,
): Wrappers {
  return {
    offer: (next, snapshot) =>
      next(snapshot).map((resource) => {
        if (resource.kind !== PROPERTIES) return resource;
        const source =
          changedSources.get(resource.service) ?? capabilitiesOf(resource.advertisementId ?? '', resource.mapId);
        const changed = { ...source, ...change(source, snapshot) };
        const service = serviceFor(PROPERTIES, changed);
        changedSources.set(service, changed);
        return { ...resource, service };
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
