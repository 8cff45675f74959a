import type { RequirementResult } from '../../schemas/result.ts';

/** A status as people see it, the most urgent first. */
export const OUTCOMES = ['fail', 'warning', 'error', 'untested', 'pass', 'not-applicable', 'untestable'] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** `partial` sums up several things of which some passed and some were not seen. */
export type Tone = Outcome | 'partial';
export type Counts = Record<Outcome, number>;

export const LEVELS = ['MUST', 'SHOULD', 'MAY'] as const;

export const WORDS: Record<Tone, string> = {
  fail: 'fail',
  warning: 'warning',
  error: 'error',
  untested: 'untested',
  pass: 'pass',
  partial: 'partly tested',
  'not-applicable': 'not applicable',
  untestable: 'not testable',
};

/** Each tone has a shape of its own, so that nothing rests on colour. */
export const SIGNS: Record<Tone, string> = {
  fail: '✗',
  warning: '!',
  error: '‡',
  untested: '?',
  pass: '✓',
  partial: '◐',
  'not-applicable': '–',
  untestable: '·',
};

export function outcomeOf({ status, level, testable }: RequirementResult): Outcome {
  if (status === 'fail') return level === 'MUST' ? 'fail' : 'warning';
  return testable || status === 'error' ? status : 'untestable';
}

export function countsOf(requirements: RequirementResult[]): Counts {
  const counts = Object.fromEntries(OUTCOMES.map((outcome) => [outcome, 0])) as Counts;
  for (const requirement of requirements) counts[outcomeOf(requirement)]++;
  return counts;
}

export function isBaselined({ status, findings }: RequirementResult): boolean {
  return status === 'fail' && findings.length > 0 && findings.every(({ known }) => known);
}

/** A pass that leaves some resource untested. */
export function isPartial({ status, gaps }: RequirementResult): boolean {
  return status === 'pass' && (gaps?.length ?? 0) > 0;
}

/** Failures, warnings and errors, the most urgent first and baselined ones last. */
export function problemsOf(requirements: RequirementResult[]): RequirementResult[] {
  const rank = (requirement: RequirementResult): number =>
    OUTCOMES.indexOf(outcomeOf(requirement)) + (isBaselined(requirement) ? OUTCOMES.length : 0);
  return requirements.filter(({ status }) => status === 'fail' || status === 'error').sort((a, b) => rank(a) - rank(b));
}

export function toneOf(requirements: RequirementResult[]): Tone {
  const counts = countsOf(requirements);
  const worst = OUTCOMES.find((outcome) => counts[outcome] > 0) ?? 'untestable';
  if (worst === 'untested' && counts.pass > 0) return 'partial';
  return worst === 'pass' && requirements.some(isPartial) ? 'partial' : worst;
}

/** The columns of a table of counts. Errors are rare, so they get one only when there are any. */
export function countedOutcomes(requirements: RequirementResult[]): Outcome[] {
  const errors: Outcome[] = countsOf(requirements).error > 0 ? ['error'] : [];
  return ['pass', 'fail', 'warning', ...errors, 'untested', 'not-applicable'];
}
