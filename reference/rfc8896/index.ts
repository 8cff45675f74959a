import type { Rfc } from '../core/seams.ts';
import { answerFaults } from './faults/answers.ts';
import { entryFaults } from './faults/entries.ts';
import { streamFaults } from './faults/streams.ts';
import { timeFaults } from './faults/times.ts';
import { tlsFaults } from './faults/tls.ts';
import { addCalendars } from './services/steps.ts';
import { calendarVariants } from './variants.ts';

export const rfc8896: Rfc = {
  steps: addCalendars,
  faults: [...entryFaults, ...answerFaults, ...timeFaults, ...streamFaults, ...tlsFaults],
  variants: calendarVariants,
};
