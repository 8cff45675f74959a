import type { Suite } from '../../harness/index.ts';
import { costContexts, metricSuffixes, momentaryMetrics, specialContexts, valueRules } from '../rfc7285/index.ts';
import { contextUseChecks } from './checks/contexts.ts';
import { contextChecks, statisticChecks } from './checks/cost-types.ts';
import { generatedChecks } from './checks/generated.ts';
import { movingCostChecks } from './checks/moving-costs.ts';
import { orderChecks } from './checks/order.ts';
import { resourceChecks } from './checks/resources.ts';
import { contextKey, isNoEstimate } from './messages/contexts.ts';
import { isMomentary, withoutStatistic } from './messages/metrics.ts';
import { metricValues } from './messages/values.ts';
import { requirements } from './requirements/metrics.ts';
import { titles } from './requirements/titles.ts';

export const rfc9439: Suite = {
  requirements,
  titles,
  checks: [
    ...statisticChecks,
    ...contextChecks,
    ...resourceChecks,
    ...contextUseChecks,
    ...orderChecks,
    ...movingCostChecks,
    ...generatedChecks,
  ],
  amendments: [
    metricSuffixes.with(withoutStatistic),
    costContexts.with(contextKey),
    specialContexts.with(isNoEstimate),
    momentaryMetrics.with(isMomentary),
    valueRules.with(metricValues),
  ],
  loadSaved: () => import('./saved/index.ts'),
};
