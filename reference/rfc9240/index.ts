import type { Rfc } from '../core/seams.ts';
import { answerFaults } from './faults/answers.ts';
import { entryFaults } from './faults/entries.ts';
import { filterFaults } from './faults/filters.ts';
import { streamFaults } from './faults/streams.ts';
import { offerPropertyMaps } from './services/offer.ts';
import { propertyVariants } from './variants.ts';

export const rfc9240: Rfc = {
  steps: offerPropertyMaps,
  faults: [...entryFaults, ...answerFaults, ...filterFaults, ...streamFaults],
  variants: propertyVariants,
};

export { filteredPropertyMapService, propertyMapService } from './services/property-maps.ts';
export { canonicalId, type Entities, type Source } from './services/source.ts';
