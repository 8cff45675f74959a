import type { Rfc } from '../core/seams.ts';
import { advertisementFaults } from './faults/advertisements.ts';
import { filterFaults } from './faults/filters.ts';
import { propertyFaults } from './faults/properties.ts';
import { addCdni } from './services/steps.ts';
import { cdniVariants } from './variants.ts';

export const rfc9241: Rfc = {
  steps: addCdni,
  faults: [...advertisementFaults, ...filterFaults, ...propertyFaults],
  variants: cdniVariants,
};
