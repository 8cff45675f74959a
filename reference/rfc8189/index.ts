import type { Rfc } from '../core/seams.ts';
import { multiCostFaults } from './faults.ts';
import { addMultiCost } from './services/steps.ts';
import { multiCostVariants } from './variants.ts';

export const rfc8189: Rfc = { steps: addMultiCost, faults: multiCostFaults, variants: multiCostVariants };

export { withOldTags } from './edits.ts';
