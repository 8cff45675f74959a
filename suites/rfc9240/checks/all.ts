import { entryChecks } from './entries.ts';
import { errorChecks } from './errors.ts';
import { filterChecks } from './filters.ts';
import { generatedChecks } from './generated.ts';
import { listingChecks } from './listing.ts';
import { pidChecks } from './pids.ts';
import { tagChecks } from './tags.ts';

export const checks = [
  ...entryChecks,
  ...tagChecks,
  ...pidChecks,
  ...filterChecks,
  ...listingChecks,
  ...errorChecks,
  ...generatedChecks,
];
