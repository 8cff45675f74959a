import { define } from '../../core/resources.ts';
import type { Wrappers } from '../../core/seams.ts';
import { advertisement, advertisementFilter } from './advertisements.ts';

export const addCdni: Wrappers = {
  offer(next, snapshot) {
    const others = next(snapshot);
    const [mapId = ''] = snapshot.maps.keys();
    const full = define(others, 'cdni', advertisement, mapId, {});
    const filter = define(others, 'cdni-lookup', advertisementFilter, mapId, { advertisementId: full.id });
    return [...others, full, filter];
  },
};
