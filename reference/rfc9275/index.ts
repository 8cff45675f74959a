import { define } from '../core/resources.ts';
import type { Rfc } from '../core/seams.ts';
import { pathVector } from './services/path-vector.ts';

/** Just enough for update streams to have a multipart resource to carry. */
export const rfc9275: Rfc = {
  steps: {
    offer(next, snapshot) {
      const others = next(snapshot);
      const [mapId = ''] = snapshot.maps.keys();
      const costTypes = [{ 'cost-mode': 'array', 'cost-metric': 'ane-path' }];
      return [...others, define(others, 'path-vector', pathVector, mapId, { costTypes })];
    },
  },
};
