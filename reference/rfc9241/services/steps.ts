import { define } from '../../core/resources.ts';
import type { Wrappers } from '../../core/seams.ts';
import { filteredPropertyMapService } from '../../rfc9240/index.ts';
import { advertisement, advertisementFilter } from './advertisements.ts';
import { capabilitiesOf, PROPERTIES } from './properties.ts';

export const addCdni: Wrappers = {
  offer(next, snapshot) {
    const others = next(snapshot);
    const [mapId = ''] = snapshot.maps.keys();
    const full = define(others, 'cdni', advertisement, mapId, {});
    const behind = { advertisementId: full.id };
    const properties = filteredPropertyMapService(PROPERTIES, capabilitiesOf(full.id, mapId));
    return [
      ...others,
      full,
      define(others, 'cdni-filter', advertisementFilter, mapId, behind),
      define(others, 'cdni-properties', properties, mapId, behind),
    ];
  },
  /** The property map depends on the advertisement, which depends on the network map. */
  order: (next, substreams) =>
    next(substreams).toSorted(
      (a, b) => Number(a.resource.kind === PROPERTIES) - Number(b.resource.kind === PROPERTIES),
    ),
};
