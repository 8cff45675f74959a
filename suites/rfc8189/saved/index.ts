// Saved multi-cost requests and answers.
import type { SavedRules } from '../../../harness/index.ts';
import { MEDIA } from '../../rfc7285/index.ts';
import { impliedTypes, judgeTests } from './answers.ts';
import { judgeInput } from './inputs.ts';

export const saved: SavedRules = {
  signs: [MEDIA.costMapFilter, MEDIA.endpointCostParams].map((mediaType) => ({
    mediaType,
    side: 'request',
    path: ['multi-cost-types'],
  })),
  impliedInput: impliedTypes,
  judgeInput,
  judgeAnswer: judgeTests,
};
