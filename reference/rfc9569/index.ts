import type { Rfc } from '../core/seams.ts';
import { entryFaults } from './faults/entry.ts';
import { graphFaults } from './faults/graph.ts';
import { openingFaults } from './faults/opening.ts';
import { transferFaults } from './faults/transfers.ts';
import { addTips } from './services/steps.ts';
import { tipsVariants } from './variants.ts';

export const rfc9569: Rfc = {
  steps: addTips,
  faults: [...entryFaults, ...openingFaults, ...graphFaults, ...transferFaults],
  variants: tipsVariants,
};
