import type { Suite } from '../../harness/index.ts';
import { costModeChecks } from './checks/cost-modes.ts';
import { costModeRules } from './requirements/cost-modes.ts';
import { titles } from './requirements/titles.ts';

export const rfc9274: Suite = {
  requirements: costModeRules,
  titles,
  checks: costModeChecks,
  loadSaved: () => import('./saved/index.ts'),
};
