// Saved property maps, and the requests for them.
import type { SavedRules } from '../../../harness/index.ts';
import { fitsMappings, judgeAnswer } from './answers.ts';
import { judgeInput } from './inputs.ts';

export const saved: SavedRules = { fits: fitsMappings, judgeInput, judgeAnswer };
