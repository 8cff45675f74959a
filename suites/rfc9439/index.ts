import type { Suite } from '../../harness/index.ts';
import { costContexts, metricSuffixes, valueRules } from '../rfc7285/index.ts';
import { contextUseChecks } from './checks/contexts.ts';
import { contextChecks, statisticChecks } from './checks/cost-types.ts';
import { generatedChecks } from './checks/generated.ts';
import { orderChecks } from './checks/order.ts';
import { resourceChecks } from './checks/resources.ts';
import { contextKey } from './messages/contexts.ts';
import { withoutStatistic } from './messages/metrics.ts';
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
    ...generatedChecks,
  ],
  amendments: [metricSuffixes.with(withoutStatistic), costContexts.with(contextKey), valueRules.with(metricValues)],
};
