// Saved requests that open TIPS views or go to one, and their answers.

import type { SavedRules } from '../../../harness/saved/index.ts';
import { savedRules } from '../../../harness/saved/index.ts';
import { offerRules } from '../../rfc7285/saved/index.ts';
import { TIPS_MEDIA } from '../messages/media-types.ts';
import { tips } from '../resources/tips.ts';
import { judgeInput } from './inputs.ts';
import { judgeOpened } from './recommendations.ts';
import { targetOf } from './targets.ts';
import { judgeViews } from './views.ts';

const saved: SavedRules = {
  signs: [
    { mediaType: TIPS_MEDIA.params, side: 'request', path: ['resource-id'] },
    { mediaType: TIPS_MEDIA.tips, side: 'response', path: ['tips-view-uri'] },
  ],
  judgeInput,
  needsNoInput: (resource) => resource.is(tips),
  postpones: (exchange) => targetOf(exchange) !== undefined,
  judgeAnswer: judgeOpened,
  judgeTogether: judgeViews,
};

export const amendments = [savedRules.with(saved), offerRules.with('rfc9569/6.2/stream-support')];
