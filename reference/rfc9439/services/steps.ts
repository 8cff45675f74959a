import type { Core } from '../../core/core.ts';
import { withHeaders } from '../../core/messages.ts';
import { define, LINKED_IRD } from '../../core/resources.ts';
import type { Wrappers } from '../../core/seams.ts';
import { performance, performanceTypes } from './metrics.ts';

export function addMetrics(core: Core): Wrappers {
  let modifiedMs: number | undefined;
  return {
    offer(next, snapshot) {
      const others = next(snapshot);
      const [mapId = ''] = snapshot.maps.keys();
      const multiCost = { maxCostTypes: 4, testableMetrics: ['delay-ow', 'hopcount', 'tput'] };
      const details = { listedIn: LINKED_IRD, costTypes: performanceTypes, ...multiCost };
      return [...others, define(others, 'performance', performance, mapId, details)];
    },
    publish(next, snapshot) {
      modifiedMs = core.seams.now();
      next(snapshot);
    },
    handle(next, request) {
      const reply = next(request);
      if (!request.resource?.costTypes.length) return reply;
      modifiedMs ??= core.seams.now();
      return withHeaders(reply, { 'last-modified': new Date(modifiedMs).toUTCString() });
    },
  };
}
