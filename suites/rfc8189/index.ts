// Multi-cost, and what calendars and performance metrics build on.
import type { Suite } from '../../harness/index.ts';
import { costForms, followedCostRequests, otherConstraintOffers, replaceableMembers } from '../rfc7285/index.ts';
import { basicChecks, severalTypes } from './checks/basics.ts';
import { capabilityChecks } from './checks/capabilities.ts';
import { constraintChecks } from './checks/constraints.ts';
import { errorChecks } from './checks/errors.ts';
import { generatedChecks } from './checks/generated.ts';
import { placeChecks } from './checks/places.ts';
import { streamChecks } from './checks/streams.ts';
import { multiCostForm } from './messages/answers.ts';
import { requirements } from './requirements/multi-cost.ts';
import { titles } from './requirements/titles.ts';
import { hasTestableNames, MAX_TYPES } from './resources/capabilities.ts';
import { followedRequests } from './resources/followed.ts';

export { basicChecks, type Form } from './checks/basics.ts';
export { costRequests, generatedCosts } from './checks/generated.ts';
export { comparePlaces, compareTests, placeIn } from './checks/oracle.ts';
export { EACH_TYPE, INDEXED, judgeRequest } from './checks/probe.ts';
export { streamed } from './checks/streams.ts';
export {
  boundAt,
  listOfOne,
  type Material,
  MOST_PAIRS,
  materialOf,
  restlessCosts,
  singleCosts,
} from './checks/subjects.ts';
export { FORMAT_RULES as MULTI_COST_RULES, judgeTypes, placesIn } from './messages/answers.ts';
export { type CostRequest, inputOf, requestIn, typesIn, wordsFor } from './messages/requests.ts';
export { isTestable, maxTypesOf, TESTABLE_NAMES, takesTests, withoutRepeats } from './resources/capabilities.ts';

export const rfc8189: Suite = {
  requirements,
  titles,
  checks: [
    ...capabilityChecks,
    ...placeChecks,
    ...constraintChecks,
    ...errorChecks,
    ...basicChecks(severalTypes),
    ...streamChecks,
    ...generatedChecks,
  ],
  amendments: [
    costForms.with(multiCostForm),
    followedCostRequests.with(followedRequests),
    otherConstraintOffers.with(hasTestableNames),
    replaceableMembers.with(
      (resource, path) => path.join() === 'cost-type' && resource.capability(MAX_TYPES) !== undefined,
    ),
  ],
  loadSaved: () => import('./saved/index.ts'),
};
