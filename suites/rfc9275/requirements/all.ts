import { answerRules } from './answers.ts';
import { dataTypeRules } from './data-types.ts';
import { entryRules } from './entries.ts';
import { extensionRules } from './extensions.ts';

export const requirements = [...dataTypeRules, ...entryRules, ...answerRules, ...extensionRules];
