import type { Rfc } from '../core/seams.ts';
import { answerFaults } from './faults/answers.ts';
import { entryFaults } from './faults/entries.ts';
import { framingFaults } from './faults/framing.ts';
import { requestFaults } from './faults/requests.ts';
import { streamFaults } from './faults/streams.ts';
import { addPathVectors } from './services/steps.ts';
import { answerVariants } from './variants/answers.ts';
import { framingVariants } from './variants/framing.ts';
import { streamVariants } from './variants/streams.ts';

export const rfc9275: Rfc = {
  steps: addPathVectors,
  faults: [...entryFaults, ...requestFaults, ...answerFaults, ...framingFaults, ...streamFaults],
  variants: [...answerVariants, ...framingVariants, ...streamVariants],
};
