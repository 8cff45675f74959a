import type { RequirementResult, Result } from '../../schemas/result.ts';
import { isPartial, outcomeOf } from './outcome.ts';

/** The rules that one cause keeps from being tested, or from being tested in full. */
export interface Cause {
  reason: string;
  untested: string[];
  partial: string[];
}

const BLOCKER = /Blocked by the failure of (\S+) on /g;

function blockersIn(reason: string): string[] {
  return [...reason.matchAll(BLOCKER)].map(([, id = '']) => id);
}

function reasonsOf(requirement: RequirementResult): string[] {
  if (outcomeOf(requirement) === 'untested') return [requirement.reason ?? 'No reason given.'];
  return isPartial(requirement) ? (requirement.gaps ?? []).map(({ reason }) => reason) : [];
}

/** By failed rule, how many others stayed untested for it. */
export function blockedCounts({ requirements }: Result): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { reason = '', gaps = [] } of requirements.filter((each) => outcomeOf(each) === 'untested')) {
    // A reason names only the first few causes.
    const blockers = new Set([reason, ...gaps.map((gap) => gap.reason)].flatMap(blockersIn));
    for (const id of blockers) counts.set(id, (counts.get(id) ?? 0) + 1);
  }
  return counts;
}

/** Each rule counts under its first cause. The cause that costs most comes first. */
export function causesOf({ requirements }: Result): Cause[] {
  const causes = new Map<string, Cause>();
  for (const requirement of requirements) {
    const [first] = reasonsOf(requirement);
    if (first === undefined) continue;
    const [blocker] = blockersIn(first);
    const reason = blocker ? `Blocked by the failure of ${blocker}.` : first;
    const cause = causes.get(reason) ?? { reason, untested: [], partial: [] };
    (requirement.status === 'pass' ? cause.partial : cause.untested).push(requirement.id);
    causes.set(reason, cause);
  }
  return [...causes.values()].sort(
    (a, b) => b.untested.length - a.untested.length || b.partial.length - a.partial.length,
  );
}
