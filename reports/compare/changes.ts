import type { RequirementResult, Result } from '../../schemas/result.ts';
import { ranCasesOf } from '../model/facts.ts';
import { outcomeOf, type Tone } from '../model/outcome.ts';
import { clip, some } from '../model/text.ts';

export interface Change {
  id: string;
  level: string;
  /** The resources, and what is to be said of them. */
  detail: string;
  tone: Tone;
}

export interface Comparison {
  broke: Change[];
  mended: Change[];
  /** What the old run saw, passed or failed, and the new one did not. */
  lost: Change[];
  gained: Change[];
}

type Rule = RequirementResult;

const failedOn = (rule?: Rule): string[] => [...new Set(rule?.findings.map(({ resource }) => resource))];
const wasTested = (rule?: Rule): boolean => rule?.status === 'pass' || rule?.status === 'fail';
const gapOn = (rule: Rule, resource: string): string | undefined =>
  rule.gaps?.find((gap) => gap.resource === resource)?.reason;
const heldOn = (rule: Rule, resource: string): boolean => rule.passedOn?.includes(resource) === true;

function change({ id, level }: Rule, tone: Tone, resources: string[], remark = ''): Change[] {
  const detail = [some(resources, 3), clip(remark, 300)].filter(Boolean).join(': ');
  return [{ id, level, tone, detail }];
}

function broke(before: Rule | undefined, now: Rule): Change[] {
  const known = failedOn(before);
  const resources = failedOn(now).filter((resource) => !known.includes(resource));
  const first = now.findings.find(({ resource }) => resource === resources[0]);
  return first ? change(now, outcomeOf(now), resources, first.message) : [];
}

/** To remove or rename a resource can be the very fix, as for one that stands twice. */
function isWithdrawn(resource: string, now: Rule, { resources, incomplete, selection }: Result): boolean {
  const sawAll = now.status === 'pass' && !now.gaps && incomplete.length === 0 && !selection.resources;
  return sawAll && !resources.some(({ id }) => id === resource);
}

/** Whether a generated case found the failure, and the new run had none of its kind. */
function lacksCases({ findings }: Rule, resource: string, result: Result): boolean {
  return findings.some((each) => each.resource === resource && each.case && !ranCasesOf(each.case.property, result));
}

/** A failure that is gone counts only where the rule has been seen to hold. */
function mendedOn(before: Rule, now: Rule | undefined, result: Result): string[] {
  if (!now || !wasTested(now)) return [];
  return failedOn(before).filter((resource) =>
    heldOn(now, resource) ? !lacksCases(before, resource, result) : isWithdrawn(resource, now, result),
  );
}

function mended(before: Rule, now: Rule | undefined, result: Result): Change[] {
  const resources = mendedOn(before, now, result);
  return resources.length > 0 ? change(before, 'pass', resources) : [];
}

function lost(before: Rule, now: Rule | undefined, result: Result): Change[] {
  if (!wasTested(before)) return [];
  if (!now || !wasTested(now)) return change(before, 'untested', [], now?.reason ?? 'The new run left it out.');
  const withdrawn = failedOn(before).filter((resource) => !heldOn(now, resource) && isWithdrawn(resource, now, result));
  const accountedFor = [...failedOn(now), ...withdrawn];
  const resources = [...failedOn(before), ...(before.passedOn ?? [])].filter((resource) => {
    if (accountedFor.includes(resource)) return false;
    if (lacksCases(before, resource, result)) return true;
    return !heldOn(now, resource) || (gapOn(now, resource) !== undefined && gapOn(before, resource) === undefined);
  });
  const [first] = resources;
  if (first === undefined) return [];
  if (lacksCases(before, first, result))
    return change(before, 'untested', resources, 'A generated case found it, and the new run had none of its kind.');
  const listed = result.resources.find(({ id }) => id === first);
  return change(
    before,
    'untested',
    resources,
    gapOn(now, first) ?? listed?.skipped ?? 'The new run did not see it there.',
  );
}

/** What a run can lose although every rule keeps its status. */
function lostByTheRun(older: Result, newer: Result): Change[] {
  const loss = (id: string, detail: string): Change[] => [
    { id, level: 'run', tone: 'untested', detail: clip(detail, 300) },
  ];
  if (newer.aborted) return loss('run/aborted', newer.aborted.message);
  const [cause] = newer.incomplete;
  if (cause !== undefined && older.incomplete.length === 0) return loss('run/incomplete', cause);
  const hasCases = ({ exercised }: Result): boolean => Object.keys(exercised?.cases ?? {}).length > 0;
  return hasCases(older) && !hasCases(newer) ? loss('run/cases', 'The new run had no generated cases.') : [];
}

/** The agreed data set gates a run like a rule, so it is compared like one. */
function rulesOf({ requirements, dataset }: Result): Map<string, Rule> {
  const rules = new Map(requirements.map((rule) => [rule.id, rule]));
  if (!dataset) return rules;
  const resource = 'the agreed data set';
  return rules.set('dataset', {
    ...{ id: 'dataset', level: 'MUST', subject: 'server', summary: '', link: '', testable: true },
    ...dataset,
    findings: dataset.findings.map((finding) => ({ ...finding, resource })),
    passedOn: dataset.status === 'pass' ? [resource] : [],
  });
}

export function compareResults(older: Result, newer: Result): Comparison {
  const before = rulesOf(older);
  const now = rulesOf(newer);
  const newlyPassed = [...now.values()].filter(({ id, status }) => status === 'pass' && !wasTested(before.get(id)));
  const lostRules = [...before.values()].flatMap((rule) => lost(rule, now.get(rule.id), newer));
  return {
    broke: [...now.values()].flatMap((rule) => broke(before.get(rule.id), rule)),
    mended: [...before.values()].flatMap((rule) => mended(rule, now.get(rule.id), newer)),
    lost: [...lostByTheRun(older, newer), ...lostRules],
    gained: newlyPassed.flatMap((rule) => change(rule, 'pass', [])),
  };
}

export function isWorse({ broke, lost }: Comparison): boolean {
  return broke.length + lost.length > 0;
}
