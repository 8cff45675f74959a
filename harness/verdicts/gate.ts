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
  baseline: KnownFailure[];
}

type Ungated = Omit<Result, 'gate'>;

export function isGated({ level }: RequirementResult, failOn: Gate['failOn']): boolean {
  return level === 'MUST' || (level === 'SHOULD' && failOn === 'should');
}

/** An entry that we could not test, or did not choose, is left alone. */
export function nowPasses({ requirement: id, resource }: KnownFailure, result: Ungated): boolean {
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

function markKnown(requirement: RequirementResult, baseline: KnownFailure[]): RequirementResult {
  const own = baseline.filter((entry) => entry.requirement === requirement.id);
  const findings = requirement.findings.map(({ known: _, ...finding }) => {
    const entry = own.find(({ resource }) => resource === finding.resource);
    return entry ? { ...finding, known: entry.reason === undefined ? {} : { reason: entry.reason } } : finding;
  });
  return { ...requirement, findings };
}

export function gated(result: Ungated, { failOn, require, baseline }: Policy): Result {
  const { aborted, incomplete, dataset, unrestored } = result;
  const requirements = result.requirements.map((requirement) => markKnown(requirement, baseline));
  const unmet = aborted ? [] : require.flatMap((prefix) => unmetBy(prefix, result));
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
