import type { Gate, RequirementResult, Result } from '../../schemas/result.ts';
import { hasPrefix } from './requirement.ts';

/** One line of a baseline: a requirement that is known to fail on a resource. */
export interface KnownFailure {
  requirement: string;
  resource: string;
  reason?: string;
}

export interface Policy {
  failOn: Gate['failOn'];
  require: string[];
  requireAll?: string[];
  baseline: KnownFailure[];
}

type Ungated = Omit<Result, 'gate'>;

export function isGated({ level }: RequirementResult, failOn: Gate['failOn']): boolean {
  return level === 'MUST' || (level === 'SHOULD' && failOn === 'should');
}

/** An entry that we could not test, or did not choose, is left alone. */
export function nowPasses({ requirement: id, resource }: KnownFailure, result: Ungated): boolean {
  // These leave out checks of a rule that they judge, and one of those may be what finds the failure.
  const { quick, onlyFailed, resources } = result.selection;
  if (quick || onlyFailed || resources) return false;
  const requirement = result.requirements.find((each) => each.id === id);
  if (!requirement || [...requirement.findings, ...(requirement.gaps ?? [])].some((each) => each.resource === resource))
    return false;
  if (requirement.passedOn?.includes(resource)) return true;
  const gone = !result.resources.some((each) => each.id === resource) && result.incomplete.length === 0;
  return gone && requirement.status === 'pass' && !requirement.gaps;
}

function unmetBy(prefix: string, { requirements, resources }: Ungated): Gate['unmet'] {
  const part = requirements.filter(({ id, testable }) => testable && hasPrefix(id, prefix));
  const skipped = new Map(resources.map(({ id, skipped }) => [id, skipped]));
  const seenOn = part.flatMap(({ passedOn = [], findings }) => [...passedOn, ...findings.map((each) => each.resource)]);
  // A rule that holds for the IRD entry of a resource that we never reached says nothing about the service.
  if (seenOn.some((resource) => !skipped.get(resource))) return [];
  const [unreached] = seenOn;
  if (unreached !== undefined) return [{ prefix, reason: `Only IRD entries were read. ${skipped.get(unreached)}` }];
  const { reason = 'It has no requirement that can be tested.' } =
    part.find(({ status }) => status === 'untested') ?? part[0] ?? {};
  return [{ prefix, reason }];
}

/** Why a rule that applies was not seen to hold on every resource, if it was not. */
function shortfallOf({ status, reason, findings: [finding], gaps: [gap] = [] }: RequirementResult): string | undefined {
  if (finding) return `fails on ${finding.resource}.`;
  if (status === 'untested' || status === 'error') return `is untested. ${reason}`;
  return gap && `is not fully tested on ${gap.resource}. ${gap.reason}`;
}

/** A part that is not offered at all has no rule that applies, and must not meet the demand for that. */
function unmetInFull(prefix: string, result: Ungated): Gate['unmet'] {
  const unseen = unmetBy(prefix, result);
  if (unseen.length > 0) return unseen;
  return result.requirements
    .filter(({ id, level, testable }) => testable && level === 'MUST' && hasPrefix(id, prefix))
    .flatMap((requirement) => {
      const shortfall = shortfallOf(requirement);
      return shortfall ? [{ prefix, reason: `${requirement.id} ${shortfall}` }] : [];
    });
}

function markKnown(requirement: RequirementResult, baseline: KnownFailure[]): RequirementResult {
  const own = baseline.filter((entry) => entry.requirement === requirement.id);
  const findings = requirement.findings.map(({ known: _, ...finding }) => {
    const entry = own.find(({ resource }) => resource === finding.resource);
    return entry ? { ...finding, known: entry.reason === undefined ? {} : { reason: entry.reason } } : finding;
  });
  return { ...requirement, findings };
}

export function gated(result: Ungated, { failOn, require, requireAll = [], baseline }: Policy): Result {
  const { aborted, incomplete, dataset, unrestored } = result;
  const requirements = result.requirements.map((requirement) => markKnown(requirement, baseline));
  const missing = require.flatMap((prefix) => unmetBy(prefix, result));
  const partlySeen = requireAll.flatMap((prefix) => unmetInFull(prefix, result));
  const unmet = aborted ? [] : [...missing, ...partlySeen];
  const stale = baseline
    .filter((entry) => nowPasses(entry, result))
    .map(({ requirement, resource }) => ({ id: requirement, resource }));
  const failed =
    requirements.some((each) => isGated(each, failOn) && each.findings.some(({ known }) => !known)) ||
    unmet.length + stale.length > 0 ||
    dataset?.status === 'fail';
  const broken = aborted || requirements.some(({ status }) => status === 'error');
  const partial = incomplete.length > 0 || dataset?.status === 'untested' || unrestored;
  const exitCode = broken ? 3 : failed ? 1 : partial ? 3 : 0;
  return { ...result, requirements, gate: { failOn, exitCode, unmet, stale } };
}
