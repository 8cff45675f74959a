import { entryRequirements } from './entry.ts';
import { graphRequirements } from './graph.ts';
import { openingRequirements } from './opening.ts';
import { transferRequirements } from './transfers.ts';

export const requirements = [
  ...graphRequirements,
  ...entryRequirements,
  ...openingRequirements,
  ...transferRequirements,
];
