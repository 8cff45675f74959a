import type { Suite } from '../../harness/index.ts';
import { checks } from './checks/all.ts';
import { requirements } from './requirements/all.ts';
import { titles } from './requirements/titles.ts';
import { multipart } from './resources/multipart.ts';
import { updateStream } from './resources/update-stream.ts';

export { type Carrier, type CaseClients, type Clients, mapsDeciding, mapsOf } from './checks/changes/carrier.ts';
export { followWhile, playScript } from './checks/changes/fixed.ts';
export { patchConsistency } from './checks/changes/generated.ts';
export { SCRIPT_LENGTH, scriptFor, substreamsFor } from './checks/changes/script.ts';
export { SERIES_SCHEMA } from './checks/changes/series.ts';
export { expectData } from './checks/shared/first-data.ts';
export { obstacleTo, withData } from './checks/shared/first-stream.ts';
export { expectReplacements, mismatchFlaw } from './checks/shared/replacements.ts';
export {
  FULL_REPLACEMENT,
  listedBy,
  oneOfEachKind,
  type Substream,
  shortened,
  substreamFor,
} from './checks/shared/services.ts';
export type { SubstreamCopy } from './events/substream-copy.ts';
export { askedWithoutInput } from './events/substream-copy.ts';
export { patchTypesOf } from './events/updates.ts';
export { MULTIPART, STREAM_MEDIA } from './resources/media-types.ts';
export { labelsOf, type MultipartMessage, type Part, partIdIn, partsIn } from './resources/multipart.ts';
export { notePartIds } from './resources/substream-ids.ts';
export { isFullMap, updateStream } from './resources/update-stream.ts';
export { openerOf } from './streams/opener.ts';
export type { UpdateStream } from './streams/update-stream.ts';

export const rfc8895: Suite = {
  requirements,
  titles,
  kinds: [updateStream, multipart],
  checks,
  loadSaved: () => import('./saved/index.ts'),
};
