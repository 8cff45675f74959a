import { linkTo, list } from '../harness/index.ts';
import { ranCasesOf } from '../reports/model/facts.ts';
import type { Gap, RequirementResult, Result } from '../schemas/result.ts';
import { catalogue } from '../suites/index.ts';

// A run with --only-failed replaces the result that it read. It hands on, as a gap, each failure that it did not test.

/** A failure that no run has seen mended. `property` is set if a generated case found it. */
interface OpenFailure {
  resource: string;
  property?: string;
}

const HANDED_ON = /^It failed there before(?:, in a generated case of (.+))?, and this run did not test that\.$/;

function gapFor({ resource, property }: OpenFailure): Gap {
  const how = property ? `, in a generated case of ${property}` : '';
  return { resource, reason: `It failed there before${how}, and this run did not test that.` };
}

export function openFailuresOf({ findings, gaps = [] }: RequirementResult): OpenFailure[] {
  const handedOn = gaps.flatMap(({ resource, reason }) => {
    const match = HANDED_ON.exec(reason);
    return match ? [{ resource, property: match[1] }] : [];
  });
  return [...findings.map(({ resource, case: found }) => ({ resource, property: found?.property })), ...handedOn];
}

/** A rule that the last such run could not test, because the server was down for instance, is not mended yet. */
export function isOpen(requirement: RequirementResult, { selection }: Result): boolean {
  if (requirement.status === 'fail') return true;
  const untested = requirement.status === 'untested' || requirement.status === 'error';
  return selection.onlyFailed === true && (untested || openFailuresOf(requirement).length > 0);
}

function isLeftOut({ resource }: OpenFailure, { selection: { resources } }: Result): boolean {
  return resources !== undefined && !resources.includes(resource);
}

/** Whether this run shows that the failure stands, or that it is gone. */
function isSettled(failure: OpenFailure, now: RequirementResult, result: Result): boolean {
  const { resource, property } = failure;
  if (now.findings.some((finding) => finding.resource === resource)) return true;
  if (isLeftOut(failure, result) || now.status === 'untested' || now.status === 'error') return false;
  if (now.status === 'not-applicable' || !result.resources.some(({ id }) => id === resource)) return true;
  return now.passedOn?.includes(resource) === true && (!property || ranCasesOf(property, result));
}

function withGaps(requirement: RequirementResult, failures: OpenFailure[]): RequirementResult {
  if (failures.length === 0) return requirement;
  const gaps = new Map(failures.map(gapFor).map((gap) => [`${gap.resource}\n${gap.reason}`, gap]));
  return { ...requirement, gaps: [...(requirement.gaps ?? []), ...gaps.values()] };
}

function whyUnseen({ resource, property }: OpenFailure): string {
  if (property)
    return `A generated case failed on ${resource}, and this run had none of its kind: run without --quick or --fuzz-runs 0.`;
  return `It failed on ${resource}, and this run did not see it there: run without --only-failed.`;
}

/** A rule that passes elsewhere is not mended until it has been seen where it failed, and by the same means. */
function judgedAgain(now: RequirementResult, failures: OpenFailure[], result: Result): RequirementResult {
  const open = failures.filter((failure) => !isSettled(failure, now, result));
  const unseen = open.find((failure) => !isLeftOut(failure, result));
  if (now.status !== 'pass' || !unseen) return withGaps(now, open);
  const { timesSeen: _times, example: _example, ...rest } = now;
  return withGaps({ ...rest, status: 'untested', reason: whyUnseen(unseen) }, open);
}

/** Keeps on the list whatever failed in `earlier` and is not seen mended in `result`. */
export function withOpenFailures(result: Result, earlier: Result): Result {
  const unseen: string[] = [];
  const requirements = catalogue.flatMap(({ id, level, subject, summary, testable }): RequirementResult[] => {
    const now = result.requirements.find((each) => each.id === id);
    const before = earlier.requirements.find((each) => each.id === id && isOpen(each, earlier));
    if (!before) return now ? [now] : [];
    const failures = openFailuresOf(before);
    const elsewhere = failures.length > 0 && failures.every((failure) => isLeftOut(failure, result));
    if (!now || (elsewhere && now.status !== 'pass' && now.status !== 'fail' && now.status !== 'error')) {
      const rule = { id, level, subject, summary, link: linkTo(id), testable };
      const reason = 'It failed before, and this run left it out.';
      return [withGaps({ ...rule, status: 'untested', reason, findings: [] }, failures)];
    }
    const judged = judgedAgain(now, failures, result);
    if (judged.status === 'untested') unseen.push(id);
    return [judged];
  });
  if (unseen.length === 0 || result.aborted) return { ...result, requirements };
  // Exit code 0 would say that they are mended.
  const incomplete = [...result.incomplete, `What failed before could not be tested again: ${list(unseen)}.`];
  return { ...result, requirements, incomplete };
}
