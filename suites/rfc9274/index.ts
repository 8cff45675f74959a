import type { Suite } from '../../harness/index.ts';
import { costTypeRules } from '../rfc7285/index.ts';
import { costModeChecks } from './checks/cost-modes.ts';
import { costModeRules } from './requirements/cost-modes.ts';
import { titles } from './requirements/titles.ts';

export const rfc9274: Suite = {
  requirements: costModeRules,
  titles,
  checks: costModeChecks,
  amendments: [costTypeRules.with(['rfc9274/3.2/mode-name'])],
};
