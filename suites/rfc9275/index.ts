// Path vectors.
import type { Suite } from '../../harness/index.ts';
import { costQueryKinds, endpointCost, errorDialects, filteredCostMap } from '../rfc7285/index.ts';
import { domainTypes, propertyTypes } from '../rfc9240/index.ts';
import { answerChecks } from './checks/answers.ts';
import { entryChecks } from './checks/entries.ts';
import { errorChecks, VECTOR_ERRORS } from './checks/errors.ts';
import { extensionChecks } from './checks/extensions.ts';
import { persistentChecks } from './checks/persistent.ts';
import { propertyNameChecks } from './checks/property-names.ts';
import { selectionChecks } from './checks/selection.ts';
import { streamChecks } from './checks/streams.ts';
import { VECTOR_KINDS } from './checks/subjects.ts';
import { bandwidthProperty, elementDomain } from './messages/registry.ts';
import { requirements } from './requirements/all.ts';
import { titles } from './requirements/titles.ts';
import { multipartCostMap } from './resources/multipart-cost-map.ts';
import { multipartEndpointCost } from './resources/multipart-endpoint-cost.ts';

export { multipartCostMap, multipartEndpointCost };

export const rfc9275: Suite = {
  requirements,
  titles,
  kinds: VECTOR_KINDS,
  checks: [
    ...entryChecks,
    ...propertyNameChecks,
    ...answerChecks,
    ...errorChecks,
    ...persistentChecks,
    ...extensionChecks,
    ...streamChecks,
    ...selectionChecks,
  ],
  amendments: [
    costQueryKinds.with({ like: filteredCostMap, kind: multipartCostMap }),
    costQueryKinds.with({ like: endpointCost, kind: multipartEndpointCost }),
    ...VECTOR_KINDS.map((kind) => errorDialects.with({ kind, dialect: VECTOR_ERRORS })),
    domainTypes.with(elementDomain),
    propertyTypes.with(bandwidthProperty),
  ],
  loadSaved: () => import('./saved/index.ts'),
};
