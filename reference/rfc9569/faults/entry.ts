import { fault } from '../../core/fault.ts';
import { MEDIA } from '../../data/protocol.ts';
import { mapValues } from '../../edits/index.ts';
import { carryingOnly, onTipsEntry, PATCH_TYPES } from '../edits/index.ts';

export const entryFaults = [
  fault(
    'tips-accepts-json',
    'rfc9569/5/entry',
    'A TIPS entry accepts application/json',
    onTipsEntry((entry) => {
      entry.accepts = 'application/json';
    }),
  ),
  fault(
    'tips-without-accepts',
    'rfc9569/5/accepts',
    'A TIPS entry has no "accepts"',
    onTipsEntry((entry) => delete entry.accepts),
  ),
  fault(
    'tips-without-capabilities',
    'rfc9569/5.2/capabilities',
    'A TIPS entry has no "capabilities"',
    onTipsEntry((entry) => delete entry.capabilities),
  ),
  fault(
    'tips-types-reversed',
    'rfc9569/5.2/patch-types',
    'A TIPS entry names JSON Patch before merge patch',
    onTipsEntry(({ capabilities }) => {
      capabilities[PATCH_TYPES] = mapValues(capabilities[PATCH_TYPES], () => `${MEDIA.jsonPatch},${MEDIA.mergePatch}`);
    }),
  ),
  fault(
    'tips-stray-patch-type',
    'rfc9569/5.2/types-for-uses',
    'A TIPS entry has a patch type for a resource outside "uses"',
    onTipsEntry(({ capabilities }) => {
      capabilities[PATCH_TYPES].retired = MEDIA.mergePatch;
    }),
  ),
  fault(
    'tips-without-uses',
    'rfc9569/5.3/uses',
    'A TIPS entry has no "uses"',
    onTipsEntry((entry) => delete entry.uses),
  ),
  fault('tips-uses-not-closed', 'rfc9569/5.3/uses-closed', 'TIPS serves costs, and not their network map', {
    offerCarriers: (next, resources) =>
      next(resources).map((each) => (each.kind === 'tips' ? carryingOnly(each, (id) => id !== each.mapId) : each)),
  }),
  fault('tips-without-streams', 'rfc9569/6.2/stream-support', 'No update stream carries a TIPS resource', {
    offerCarriers: (next, resources) =>
      next(resources).map((each) => carryingOnly(each, (id) => resources.some((data) => data.id === id))),
  }),
];
