import type { Rfc } from '../core/seams.ts';
import { calendarFaults } from './faults.ts';
import { addCalendars } from './services/steps.ts';
import { calendarVariants } from './variants.ts';

export const rfc8896: Rfc = { steps: addCalendars, faults: calendarFaults, variants: calendarVariants };
