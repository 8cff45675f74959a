import { type Suite, savedRules } from '../../harness/index.ts';
import {
  costContexts,
  costTypeRules,
  metricSuffixes,
  momentaryMetrics,
  specialContexts,
  valueRules,
} from '../rfc7285/index.ts';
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
import { saved, TYPE_RULES } from './saved/index.ts';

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
    savedRules.with(saved),
    costTypeRules.with(TYPE_RULES),
    metricSuffixes.with(withoutStatistic),
    costContexts.with(contextKey),
    specialContexts.with(isNoEstimate),
    momentaryMetrics.with(isMomentary),
    valueRules.with(metricValues),
  ],
};
