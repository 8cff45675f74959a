import { type Suite, savedRules } from '../../harness/index.ts';
import { checks } from './checks/all.ts';
import { requirements } from './requirements/all.ts';
import { titles } from './requirements/titles.ts';
import { multipart } from './resources/multipart.ts';
import { updateStream } from './resources/update-stream.ts';
import { saved } from './saved/index.ts';

export { scriptFor } from './checks/changes/script.ts';
export { expectData } from './checks/shared/first-data.ts';
export { obstacleTo, withData } from './checks/shared/first-stream.ts';
export { expectReplacements } from './checks/shared/replacements.ts';
export { FULL_REPLACEMENT, listedBy } from './checks/shared/services.ts';
export type { SubstreamCopy } from './events/substream-copy.ts';
export { MULTIPART } from './resources/media-types.ts';
export { labelsOf, type MultipartMessage, type Part, partIdIn, partsIn } from './resources/multipart.ts';
export { updateStream } from './resources/update-stream.ts';
export { openerOf } from './streams/opener.ts';
export type { UpdateStream } from './streams/update-stream.ts';

export const rfc8895: Suite = {
  requirements,
  titles,
  kinds: [updateStream, multipart],
  checks,
  amendments: [savedRules.with(saved)],
};
