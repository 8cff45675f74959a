// Saved multi-cost requests and answers.

import type { SavedRules } from '../../../harness/saved/index.ts';
import { savedRules } from '../../../harness/saved/index.ts';
import { MEDIA } from '../../rfc7285/index.ts';
import { amendedMembers } from '../../rfc7285/saved/index.ts';
import { impliedTypes, judgeTests } from './answers.ts';
import { amendsMember, judgeInput } from './inputs.ts';

const saved: SavedRules = {
  signs: [MEDIA.costMapFilter, MEDIA.endpointCostParams].map((mediaType) => ({
    mediaType,
    side: 'request',
    path: ['multi-cost-types'],
  })),
  impliedInput: impliedTypes,
  judgeInput,
  judgeAnswer: judgeTests,
};

export const amendments = [savedRules.with(saved), amendedMembers.with(amendsMember)];
