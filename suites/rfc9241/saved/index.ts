// Saved CDNI advertisements, and the filters for them.

import { member } from '../../../harness/index.ts';
import type { SavedRules } from '../../../harness/saved/index.ts';
import { savedRules } from '../../../harness/saved/index.ts';
import { CAPABILITIES } from '../messages/advertisement.ts';
import { advertisement } from '../resources/advertisement.ts';
import { filteredAdvertisement } from '../resources/filtered-advertisement.ts';
import { judgeAnswer } from './answers.ts';
import { judgeInput } from './inputs.ts';

const saved: SavedRules = {
  signs: [{ mediaType: filteredAdvertisement.accepts as string, side: 'request', path: [CAPABILITIES] }],
  fits: (resource, { json }) =>
    !resource.is(advertisement) || resource.id === member(json, 'meta', 'vtag', 'resource-id'),
  judgeInput,
  judgeAnswer,
};

export const amendments = [savedRules.with(saved)];
