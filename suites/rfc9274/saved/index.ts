// The cost modes of saved answers.
import { costTypeRules } from '../../rfc7285/saved/index.ts';

export const amendments = [costTypeRules.with(['rfc9274/3.2/mode-name'])];
