// Saved messages of the base protocol.
import type { SavedRules } from '../../../harness/index.ts';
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

export const saved: SavedRules = {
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
