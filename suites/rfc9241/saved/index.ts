// Saved CDNI advertisements, and the filters for them.
import type { SavedRules } from '../../../harness/index.ts';
import { member } from '../../../harness/index.ts';
import { CAPABILITIES } from '../messages/advertisement.ts';
import { advertisement } from '../resources/advertisement.ts';
import { filteredAdvertisement } from '../resources/filtered-advertisement.ts';
import { judgeAnswer } from './answers.ts';
import { judgeInput } from './inputs.ts';

export const saved: SavedRules = {
  signs: [{ mediaType: filteredAdvertisement.accepts as string, side: 'request', path: [CAPABILITIES] }],
  fits: (resource, { json }) =>
    !resource.is(advertisement) || resource.id === member(json, 'meta', 'vtag', 'resource-id'),
  judgeInput,
  judgeAnswer,
};
