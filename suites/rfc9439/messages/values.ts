import type { RequirementId } from '../../../harness/index.ts';
import { pointer, show } from '../../../harness/index.ts';
import type { CostType, ValueRule } from '../../rfc7285/index.ts';
import { DEFINITIONS, splitMetric } from './metrics.ts';

export const PERCENT = 'rfc9439/4.4.2/percent';

interface Limit {
  rule: RequirementId;
  expected: string;
  admits: (value: number) => boolean;
}

function limitsOf({ metric, mode }: CostType): Limit[] {
  const { base, statistic = 'cur' } = splitMetric(metric);
  const rule = DEFINITIONS.get(base)?.rule;
  if (!rule || mode !== 'numerical') return [];
  if (base === 'hopcount' && ['cur', 'min', 'max'].includes(statistic))
    return [
      { rule, expected: 'a whole number, zero or more', admits: (value) => value >= 0 && Number.isInteger(value) },
    ];
  const sign: Limit = { rule, expected: 'zero or more, or no cost for the pair', admits: (value) => value >= 0 };
  if (base !== 'lossrate' || statistic === 'stdvar') return [sign];
  return [sign, { rule: PERCENT, expected: 'a percentage, at most 100', admits: (value) => value <= 100 }];
}

export const metricValues: ValueRule = {
  admits: (type, value) => limitsOf(type).every(({ admits }) => admits(value)),
  judge(type, costs, pathOf, recorder) {
    for (const { rule, expected, admits } of limitsOf(type)) {
      let seen = false;
      costs.forEach((src, dst, value) => {
        if (Number.isNaN(value)) return;
        seen = true;
        if (admits(value)) return;
        recorder.fail(rule, () => ({
          message: `the ${type.metric} from ${show(src)} to ${show(dst)} is ${value}`,
          expected,
          actual: show(value),
          path: pointer(pathOf(src, dst)),
        }));
      });
      if (seen) recorder.pass(rule);
    }
  },
};
