import type { Rfc } from '../core/seams.ts';
import { dataTypeFaults } from './faults/data-types.ts';
import { directoryFaults } from './faults/directory.ts';
import { endpointFaults } from './faults/endpoints.ts';
import { filterFaults } from './faults/filters.ts';
import { httpFaults } from './faults/http.ts';
import { mapFaults } from './faults/maps.ts';
import { shapeFaults } from './faults/shapes.ts';
import { directory } from './services/directory.ts';
import { offer } from './services/offer.ts';
import { costVariants } from './variants/costs.ts';
import { directoryVariants } from './variants/directory.ts';
import { errorVariants } from './variants/errors.ts';
import { httpVariants } from './variants/http.ts';
import { mapVariants } from './variants/maps.ts';
import { tagVariants } from './variants/tags.ts';

export const rfc7285: Rfc = {
  steps: {
    offer: (_, snapshot) => offer(snapshot),
    directory: (_, ird, all, origin) => directory(ird, all, origin),
  },
  // Faults of shape come last, so that the others edit messages of the usual shape.
  faults: [
    ...directoryFaults,
    ...dataTypeFaults,
    ...mapFaults,
    ...filterFaults,
    ...endpointFaults,
    ...httpFaults,
    ...shapeFaults,
  ],
  variants: [...directoryVariants, ...mapVariants, ...costVariants, ...tagVariants, ...errorVariants, ...httpVariants],
};

export { costMemberOf, costsBetweenEndpoints, mapCosts, meets, parseConstraint } from './services/costs.ts';
export { costTypeNames, nameIn, withCapabilities } from './services/directory.ts';
export { endpointCosts } from './services/endpoints.ts';
export { costFilter } from './services/maps.ts';
export { endpoint, oneOf, readCostType } from './services/requests.ts';
