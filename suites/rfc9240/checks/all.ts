import { entryChecks } from './entries.ts';
import { errorChecks } from './errors.ts';
import { filterChecks } from './filters.ts';
import { generatedChecks } from './generated.ts';
import { listingChecks } from './listing.ts';
import { pidChecks } from './pids.ts';
import { tagChecks } from './tags.ts';
import { tlsChecks } from './tls.ts';

export const checks = [
  ...entryChecks,
  ...tagChecks,
  ...pidChecks,
  ...filterChecks,
  ...listingChecks,
  ...errorChecks,
  ...tlsChecks,
  ...generatedChecks,
];
