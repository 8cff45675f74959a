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
export { BAD_BODIES } from './checks/errors/codes.ts';
export { expectCode, stepsOf } from './checks/errors/details.ts';
export { MISSING, type Mistake, mistakesFor, WRONG_TYPE, WRONG_VALUE } from './checks/errors/mistakes.ts';
export { provoke } from './checks/errors/provoke.ts';
export { FROM_THE_IRD } from './checks/shared/subjects.ts';
export { ignoringRefusal } from './checks/shared/twins.ts';
export { parseBody } from './messages/body.ts';
export { OPERATORS, spell } from './messages/constraints.ts';
export { isCosts } from './messages/costs.ts';
export type { AltoError, Code, ErrorDialect } from './messages/errors.ts';
export { CODES, carriesError, readRefusal, rulesOf, UnknownCode } from './messages/errors.ts';
export { MEDIA } from './messages/media-types.ts';
export { Meta, TAG_RULES } from './messages/meta.ts';
export { judgeRegistration, judgeSpelling, TOKEN } from './messages/names.ts';
export { conforms } from './messages/shapes.ts';
export { costTypesIn, costTypesOf, takesConstraints } from './resources/capabilities.ts';
export { costMap } from './resources/cost-map.ts';
export { directoryKind } from './resources/directory.ts';
export { endpointProperty, otherPidLookups } from './resources/endpoint-property.ts';
export { filteredCostMap } from './resources/filtered-cost-map.ts';
export { type JsonContent, kind } from './resources/kind.ts';
export { addedMembers, anyNames, optional, pidNames, required, typedAddresses } from './resources/members.ts';
export { defaultMapOf, type MapResource, mapFor, mapOf, mapsBehind, networkMap } from './resources/network-map.ts';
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
};
