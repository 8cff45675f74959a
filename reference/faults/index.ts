import { dataTypeFaults } from './data-types.ts';
import { directoryFaults } from './directory.ts';
import { endpointFaults } from './endpoints.ts';
import type { Fault } from './fault.ts';
import { filterFaults } from './filters.ts';
import { httpFaults } from './http.ts';
import { mapFaults } from './maps.ts';

export type { Fault };

export const faults: Fault[] = [
  ...directoryFaults,
  ...dataTypeFaults,
  ...mapFaults,
  ...filterFaults,
  ...endpointFaults,
  ...httpFaults,
];
