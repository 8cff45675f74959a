import { type Suite, savedRules } from '../../harness/index.ts';
import { checks } from './checks/all.ts';
import { requirements } from './requirements/all.ts';
import { titles } from './requirements/titles.ts';
import { multipart } from './resources/multipart.ts';
import { updateStream } from './resources/update-stream.ts';
import { saved } from './saved/index.ts';

export { obstacleTo, withData } from './checks/shared/first-stream.ts';
export { expectReplacements } from './checks/shared/replacements.ts';
export { FULL_REPLACEMENT, listedBy } from './checks/shared/services.ts';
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
