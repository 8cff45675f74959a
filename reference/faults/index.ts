import { controlUriFaults } from './control-uris.ts';
import { dataTypeFaults } from './data-types.ts';
import { diffFaults } from './diffs.ts';
import { directoryFaults } from './directory.ts';
import { endpointFaults } from './endpoints.ts';
import type { Fault } from './fault.ts';
import { filterFaults } from './filters.ts';
import { httpFaults } from './http.ts';
import { mapFaults } from './maps.ts';
import { shapeFaults } from './shapes.ts';
import { continuityFaults } from './stream-continuity.ts';
import { controlFaults } from './stream-control.ts';
import { messageFaults } from './stream-messages.ts';
import { openingFaults } from './stream-opening.ts';
import { tagFaults } from './stream-tags.ts';
import { updateFaults } from './stream-updates.ts';
import { versionFaults } from './versions.ts';

export type { Fault };

export const faults: Fault[] = [
  ...directoryFaults,
  ...dataTypeFaults,
  ...mapFaults,
  ...filterFaults,
  ...endpointFaults,
  ...httpFaults,
  ...messageFaults,
  ...openingFaults,
  ...updateFaults,
  ...tagFaults,
  ...controlUriFaults,
  ...controlFaults,
  ...continuityFaults,
  ...diffFaults,
  ...versionFaults,
  // Last, so that the other faults edit messages of the usual shape.
  ...shapeFaults,
];
