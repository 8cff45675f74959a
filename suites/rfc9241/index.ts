// CDNI footprints and capabilities.
import type { Suite } from '../../harness/index.ts';
import { domainTypes, propertyTypes } from '../rfc9240/index.ts';
import { changeChecks } from './checks/changes.ts';
import { dependencyChecks } from './checks/dependencies.ts';
import { errorChecks } from './checks/errors.ts';
import { filterChecks } from './checks/filters.ts';
import { generatedChecks } from './checks/generated.ts';
import { listChecks } from './checks/lists.ts';
import { mappingChecks } from './checks/mappings.ts';
import { tagChecks } from './checks/tags.ts';
import { wholeChecks } from './checks/whole.ts';
import { capabilitiesProperty, footprintDomains } from './messages/entities.ts';
import { advertisementRequirements } from './requirements/advertisements.ts';
import { filterRequirements } from './requirements/filters.ts';
import { propertyRequirements } from './requirements/properties.ts';
import { securityRequirements } from './requirements/security.ts';
import { titles } from './requirements/titles.ts';
import { ADVERTISEMENTS } from './resources/filtered-advertisement.ts';

export { advertisement } from './resources/advertisement.ts';
export { filteredAdvertisement } from './resources/filtered-advertisement.ts';

export const rfc9241: Suite = {
  requirements: [...advertisementRequirements, ...filterRequirements, ...propertyRequirements, ...securityRequirements],
  titles,
  kinds: ADVERTISEMENTS,
  checks: [
    ...dependencyChecks,
    ...wholeChecks,
    ...filterChecks,
    ...tagChecks,
    ...errorChecks,
    ...mappingChecks,
    ...listChecks,
    ...changeChecks,
    ...generatedChecks,
  ],
  amendments: [...footprintDomains.map((type) => domainTypes.with(type)), propertyTypes.with(capabilitiesProperty)],
  loadSaved: () => import('./saved/index.ts'),
};
