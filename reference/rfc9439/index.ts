import type { Rfc } from '../core/seams.ts';
import { metricFaults } from './faults.ts';
import { addMetrics } from './services/steps.ts';
import { metricVariants } from './variants.ts';

export const rfc9439: Rfc = { steps: addMetrics, faults: metricFaults, variants: metricVariants };
