// Saved messages of the base protocol.

import type { SavedRules } from '../../../harness/saved/index.ts';
import { savedRules } from '../../../harness/saved/index.ts';
import { MEDIA } from '../messages/media-types.ts';
import { judgeCostTypes } from './cost-types.ts';
import { fitsCosts, judgeCosts } from './costs.ts';
import { judgeDirectories } from './directories.ts';
import { judgeInput } from './inputs.ts';
import { fitsMap, judgeMap } from './maps.ts';
import { impliedProperties, judgeProperties } from './properties.ts';
import { judgeRequest } from './requests.ts';
import { judgeResponse } from './responses.ts';
import { judgeNamedVersions } from './tags.ts';

export { costTypeRules } from './cost-types.ts';
export { costsIn, judgeAsked } from './costs.ts';
export { offerRules } from './directories.ts';
export {
  amendedMembers,
  asksForCosts,
  constraintIn,
  judgeOffered,
  POSTS_INPUT,
} from './inputs.ts';
export { mapNamedBy } from './maps.ts';
export { expectErrorFor } from './mistakes.ts';
export { isRefusal, judgeRefusal } from './responses.ts';
export { judgeSavedTags } from './tags.ts';

const saved: SavedRules = {
  signs: [{ mediaType: MEDIA.error, side: 'response', path: ['meta', 'code'] }],
  responseTypes: [MEDIA.error],
  impliedInput: impliedProperties,
  fits: (resource, answer) => fitsMap(resource, answer) && fitsCosts(resource, answer),
  judgeDirectories,
  judgeRequest,
  judgeInput,
  judgeResponse,
  async judgeAnswer(answer, session) {
    for (const judge of [judgeNamedVersions, judgeMap, judgeCostTypes, judgeCosts, judgeProperties])
      await judge(answer, session);
  },
};

export const amendments = [savedRules.with(saved)];
