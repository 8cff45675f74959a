// The base protocol, and what later RFCs can build on.
import type { Suite } from '../../harness/index.ts';
import { changerOf } from './changes/changer.ts';
import { judgeDataset } from './changes/dataset.ts';
import { checks } from './checks/all.ts';
import { answerChecksFor } from './checks/answers.ts';
import { dependencyChecksFor } from './checks/tags.ts';
import { unreachedEssentials } from './essentials.ts';
import { protocol } from './protocol.ts';
import { requirements } from './requirements/all.ts';
import { titles } from './requirements/titles.ts';
import { costMap } from './resources/cost-map.ts';
import { directoryKind } from './resources/directory.ts';
import { endpointCost } from './resources/endpoint-cost.ts';
import { endpointProperty } from './resources/endpoint-property.ts';
import { filteredCostMap } from './resources/filtered-cost-map.ts';
import { filteredNetworkMap } from './resources/filtered-network-map.ts';
import { networkMap } from './resources/network-map.ts';

export { changerOf } from './changes/changer.ts';
export { DrivenMap } from './changes/driven-map.ts';
export { BOUNDS, editSeries, simplerSeries } from './changes/edit-series.ts';
export { type Edit, statesAlong, wordsFor } from './changes/edits.ts';
export { Model } from './changes/model.ts';
export { withPlainerNames } from './changes/plain-names.ts';
export { adviceFor, playEdits, pullTrigger, watch } from './changes/playing.ts';
export { costSourcesOn } from './changes/reading.ts';
export { isSmall, workingState } from './changes/working-state.ts';
export { announces, usesFlaw } from './checks/capabilities.ts';
export { BAD_BODIES, ERROR_RULES, expectError } from './checks/errors/codes.ts';
export { expectCode, stepsOf } from './checks/errors/details.ts';
export { MISSING, type Mistake, mistakesFor, mistyped, WRONG_TYPE, WRONG_VALUE } from './checks/errors/mistakes.ts';
export { expectRefused, provoke } from './checks/errors/provoke.ts';
export { selectedBy } from './checks/filters/cost-map.ts';
export { eachAlone } from './checks/shared/parts.ts';
export {
  type CostQuery,
  costQueryKinds,
  eachCostQuery,
  eachCostQueryOfAnyRfc,
  FROM_THE_IRD,
} from './checks/shared/subjects.ts';
export { expectAlike, expectRepeatsIgnored, ignoringRefusal, refusedWith } from './checks/shared/twins.ts';
export { expectOwnMap, expectTagAmong } from './checks/tags.ts';
export { parseBody } from './messages/body.ts';
export { costComparison, costDifference, sameCost } from './messages/compare-costs.ts';
export type { Constraint } from './messages/constraints.ts';
export { isExact, isOrdinary, isRoundingMatter, meets, OPERATORS, spell } from './messages/constraints.ts';
export type { Cell, CostArrays, CostForm, CostSeries, ValueRule } from './messages/cost-forms.ts';
export { costForms, UNREADABLE, valueRules } from './messages/cost-forms.ts';
export { type Cost, CostTable } from './messages/cost-table.ts';
export {
  askedCostTypes,
  type CostContent,
  isBaseMode,
  isCosts,
  readCostMap,
  readEndpointCosts,
  readSeries,
} from './messages/costs.ts';
export { dataIn } from './messages/data-member.ts';
export type { AltoError, Code, ErrorDialect } from './messages/errors.ts';
export {
  BASE_ERRORS,
  CODES,
  carriesError,
  errorDialects,
  readRefusal,
  rulesOf,
  UnknownCode,
} from './messages/errors.ts';
export { MEDIA } from './messages/media-types.ts';
export {
  type CostType,
  costTypeIn,
  costTypeJson,
  Meta,
  messageIn,
  nameOf,
  sameCostType,
  TAG_RULES,
} from './messages/meta.ts';
export {
  IDENTIFIER,
  isIdentifier,
  judgePidName,
  judgeRegistration,
  judgeResourceId,
  judgeSpelling,
  METRICS,
  metricSuffixes,
  PROPERTIES,
  TOKEN,
} from './messages/names.ts';
export type { NetworkMap } from './messages/network-map.ts';
export { inversionIn } from './messages/ranks.ts';
export { conforms } from './messages/shapes.ts';
export {
  askableCostTypes,
  contextsOf,
  costContexts,
  costTypeFailure,
  costTypeNamesOf,
  costTypesIn,
  costTypesOf,
  momentaryMetrics,
  otherConstraintOffers,
  specialContexts,
  takesConstraints,
} from './resources/capabilities.ts';
export { familiesFor, followedCostRequests } from './resources/choices.ts';
export { costMap } from './resources/cost-map.ts';
export { directoryKind } from './resources/directory.ts';
export { endpointCost } from './resources/endpoint-cost.ts';
export { endpointProperty, otherPidLookups } from './resources/endpoint-property.ts';
export { filteredCostMap } from './resources/filtered-cost-map.ts';
export { generatorsOf } from './resources/generators.ts';
export { type JsonContent, kind } from './resources/kind.ts';
export {
  addedMembers,
  anyNames,
  optional,
  pidNames,
  replaceableMembers,
  required,
  typedAddresses,
} from './resources/members.ts';
export {
  defaultMapOf,
  type MapResource,
  mapFor,
  mapOf,
  mapsBehind,
  mapsUsedBy,
  networkMap,
} from './resources/network-map.ts';
export { isPlain, someEndpoints } from './resources/sample-endpoints.ts';
export { unknownKind } from './resources/unknown.ts';

export const rfc7285: Suite = {
  requirements,
  titles,
  protocol,
  kinds: [directoryKind, networkMap, filteredNetworkMap, costMap, filteredCostMap, endpointProperty, endpointCost],
  checks,
  checksFor: (kind) => [...answerChecksFor(kind), ...dependencyChecksFor(kind)],
  beforeChecks: async (session) =>
    session.options.dataset ? { dataset: await judgeDataset(session.options.dataset, session) } : {},
  shortfalls: unreachedEssentials,
  async cleanUp(session) {
    const unrestored = await changerOf(session).restore();
    return unrestored ? { unrestored } : {};
  },
  loadSaved: () => import('./saved/index.ts'),
};
