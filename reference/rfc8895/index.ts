import type { Rfc } from '../core/seams.ts';
import { continuityFaults } from './faults/continuity.ts';
import { controlFaults } from './faults/control.ts';
import { controlUriFaults } from './faults/control-uris.ts';
import { diffFaults } from './faults/diffs.ts';
import { messageFaults } from './faults/messages.ts';
import { openingFaults } from './faults/opening.ts';
import { tagFaults } from './faults/tags.ts';
import { updateFaults } from './faults/updates.ts';
import { versionFaults } from './faults/versions.ts';
import { addStreams } from './services/steps.ts';
import { controlVariants } from './variants/control.ts';
import { framingVariants } from './variants/framing.ts';
import { gzipVariant } from './variants/gzip.ts';
import { updateVariants } from './variants/updates.ts';

export const rfc8895: Rfc = {
  steps: addStreams,
  faults: [
    ...messageFaults,
    ...openingFaults,
    ...updateFaults,
    ...tagFaults,
    ...controlUriFaults,
    ...controlFaults,
    ...continuityFaults,
    ...diffFaults,
    ...versionFaults,
  ],
  variants: [...updateVariants, ...controlVariants, ...framingVariants, gzipVariant],
};

export { onUpdate } from './edits/events.ts';
export { afterChange } from './edits/updates.ts';
export { diff, equal, type Patch } from './services/diff.ts';
export { carrierEntry } from './services/offer.ts';
export type { Event } from './services/sse.ts';
export { limits, type Substream } from './services/stream.ts';
export { fullReplacement } from './services/updates.ts';
