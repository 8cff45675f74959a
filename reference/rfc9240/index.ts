import type { Rfc } from '../core/seams.ts';
import { offerPropertyMaps } from './services/offer.ts';

export const rfc9240: Rfc = { steps: offerPropertyMaps };

export { filteredPropertyMapService, propertyMapService } from './services/property-maps.ts';
export { canonicalId, type Entities, type Source } from './services/source.ts';
