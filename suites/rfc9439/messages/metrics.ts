import type { RequirementId } from '../../../harness/index.ts';
import { METRICS } from '../../rfc7285/index.ts';

interface Definition {
  /** The rule for its values. */
  rule: RequirementId;
  /** How the names of the IPPM metrics start that measure it. An SLA for such a metric calls its link "link". */
  ippm?: string;
  /** What the bare metric stands for, if not the median. */
  statistic?: string;
}

export const DEFINITIONS = new Map<string, Definition>([
  ['delay-ow', { rule: 'rfc9439/4.1.2/non-negative', ippm: 'OWDelay' }],
  ['delay-rt', { rule: 'rfc9439/4.2.2/non-negative', ippm: 'RTDelay' }],
  ['delay-variation', { rule: 'rfc9439/4.3.2/non-negative', ippm: 'OWPDV' }],
  ['lossrate', { rule: 'rfc9439/4.4.2/non-negative', ippm: 'OWLoss' }],
  ['hopcount', { rule: 'rfc9439/4.5.2/whole-hops' }],
  ['tput', { rule: 'rfc9439/5.1.2/non-negative' }],
  ['bw-residual', { rule: 'rfc9439/5.2.2/non-negative', statistic: 'cur' }],
  ['bw-available', { rule: 'rfc9439/5.3.2/non-negative', statistic: 'cur' }],
]);

export const STATISTICS = ['cur', 'min', 'max', 'median', 'mean', 'stddev', 'stdvar'];
export const COMMON_NAMES = new Map([
  [0, 'min'],
  [50, 'median'],
  [100, 'max'],
]);

export interface Metric {
  base: string;
  statistic?: string;
}

/** Only a registered metric is split. A private one can have colons of its own. */
export function splitMetric(text: string): Metric {
  const colon = text.indexOf(':');
  const base = text.slice(0, colon);
  return colon >= 0 && METRICS.includes(base) ? { base, statistic: text.slice(colon + 1) } : { base: text };
}

export const isPerformanceMetric = (text: string): boolean => DEFINITIONS.has(splitMetric(text).base);

/** What RFC 7285 judges of a metric. A private one can end in a percentile, whose dot that RFC would not allow. */
export function withoutStatistic(text: string): string {
  return /^(priv:.+):p\d+\.\d+([eE]-?\d+)?$/.exec(text)?.[1] ?? splitMetric(text).base;
}

/** It was meant as a percentile, whether or not it is a valid one. */
export const looksLikePercentile = (statistic = ''): boolean => /^p($|[\d.+-])/.test(statistic);

/** Undefined unless the statistic is "p" and a valid number. */
export function percentileIn(statistic = ''): number | undefined {
  const value = /^p(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/.test(statistic) ? Number(statistic.slice(1)) : undefined;
  return value !== undefined && value <= 100 ? value : undefined;
}

/** The statistic that a metric stands for: a percentile as a number, and any other by its name. */
export function meaningOf({ base, statistic = DEFINITIONS.get(base)?.statistic ?? 'median' }: Metric): number | string {
  return [...COMMON_NAMES].find(([, name]) => name === statistic)?.[0] ?? percentileIn(statistic) ?? statistic;
}

/** Whether one statistic of some samples can never be above the other. */
export function isAtMost(lower: number | string, upper: number | string): boolean {
  if (typeof lower === 'number' && typeof upper === 'number') return lower <= upper;
  return (
    (lower === upper && lower === 'cur') || (lower === 0 && upper === 'mean') || (lower === 'mean' && upper === 100)
  );
}

export function isMomentary(metric: string): boolean {
  return meaningOf(splitMetric(metric)) === 'cur';
}
