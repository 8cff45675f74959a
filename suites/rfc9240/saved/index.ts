// Saved property maps, and the requests for them.

import type { SavedRules } from '../../../harness/saved/index.ts';
import { savedRules } from '../../../harness/saved/index.ts';
import { fitsMappings, impliedListing, judgeAnswer } from './answers.ts';
import { judgeInput } from './inputs.ts';

const saved: SavedRules = { impliedInput: impliedListing, fits: fitsMappings, judgeInput, judgeAnswer };

export const amendments = [savedRules.with(saved)];
