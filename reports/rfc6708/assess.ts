import type { RequirementResult, Result } from '../../schemas/result.ts';
import { countsOf, isPartial, type Tone } from '../model/outcome.ts';
import { type Goal, goals } from './table.ts';

export const STANDINGS = {
  'fully met': 'pass',
  'partly met': 'partial',
  'not met': 'fail',
  untested: 'untested',
  'not applicable': 'not-applicable',
} as const satisfies Record<string, Tone>;

export type Standing = keyof typeof STANDINGS;

export interface Assessment {
  goal: Goal;
  standing: Standing;
  remark?: string;
  /** `result` is absent for a requirement that the run left out. */
  deciders: { id: string; result?: RequirementResult }[];
}

function standingOf({ undecided }: Goal, deciders: Assessment['deciders']): Pick<Assessment, 'standing' | 'remark'> {
  if (undecided) return { standing: undecided.applies ? 'untested' : 'not applicable', remark: undecided.reason };
  const results = deciders.flatMap(({ result }) => result ?? []);
  const counts = countsOf(results);
  const applicable = deciders.length - counts['not-applicable'];
  if (applicable === 0) return { standing: 'not applicable', remark: 'This server does not offer what would show it.' };
  if (counts.fail > 0 || (counts.warning > 0 && counts.pass === 0)) return { standing: 'not met' };
  if (counts.pass === 0) return { standing: 'untested' };
  return { standing: counts.pass === applicable && !results.some(isPartial) ? 'fully met' : 'partly met' };
}

export function assess({ requirements, selection }: Result): Assessment[] {
  const byId = new Map(requirements.map((requirement) => [requirement.id, requirement]));
  // A whole run lacks only the requirements that its release did not know.
  const isWhole = selection.only.length === 0 && selection.skip.length === 0 && !selection.replay;
  return goals.map((goal) => {
    const known = isWhole ? goal.decidedBy.filter((id) => byId.has(id)) : goal.decidedBy;
    const deciders = known.map((id) => ({ id, result: byId.get(id) }));
    return { goal, deciders, ...standingOf(goal, deciders) };
  });
}
