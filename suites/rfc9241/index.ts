// CDNI footprints and capabilities.
import type { Suite } from '../../harness/index.ts';
import { changeChecks } from './checks/changes.ts';
import { dependencyChecks } from './checks/dependencies.ts';
import { errorChecks } from './checks/errors.ts';
import { filterChecks } from './checks/filters.ts';
import { generatedChecks } from './checks/generated.ts';
import { tagChecks } from './checks/tags.ts';
import { wholeChecks } from './checks/whole.ts';
import { advertisementRequirements } from './requirements/advertisements.ts';
import { filterRequirements } from './requirements/filters.ts';
import { securityRequirements } from './requirements/security.ts';
import { titles } from './requirements/titles.ts';
import { ADVERTISEMENTS } from './resources/filtered-advertisement.ts';

export { advertisement } from './resources/advertisement.ts';
export { filteredAdvertisement } from './resources/filtered-advertisement.ts';

export const rfc9241: Suite = {
  requirements: [...advertisementRequirements, ...filterRequirements, ...securityRequirements],
  titles,
  kinds: ADVERTISEMENTS,
  checks: [
    ...dependencyChecks,
    ...wholeChecks,
    ...filterChecks,
    ...tagChecks,
    ...errorChecks,
    ...changeChecks,
    ...generatedChecks,
  ],
};
