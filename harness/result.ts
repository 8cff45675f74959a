import type { FuzzCase, RequirementResult, ResourceResult } from '../schemas/result.ts';
import type { Check } from './checks/check.ts';
import type { Session } from './checks/context.ts';
import type { Tally } from './checks/tally.ts';
import type { Resource } from './resources/resource.ts';
import type { Requirement } from './verdicts/requirement.ts';

/** A replay speaks only of the rules that its one case bears on. */
export function shownByReplay(
  replay: FuzzCase,
  checks: readonly Check[],
  verdicts: RequirementResult[],
  tally?: Tally,
): RequirementResult[] {
  const { rule, also = [] } = checks.find(({ property }) => property?.name === replay.property) ?? {};
  const ran = tally?.counts.cases[replay.property] !== undefined;
  return verdicts.filter(
    ({ id, status, findings }) =>
      (id === replay.requirement && (ran || status !== 'pass')) ||
      findings.some((finding) => finding.case) ||
      (ran && status !== 'untested' && status !== 'not-applicable' && [rule, ...also].some((each) => each === id)),
  );
}

export function nothingTested(requirements: RequirementResult[]): boolean {
  return !requirements.some(({ status }) => status === 'pass' || status === 'fail');
}

/** Why a resource was never served, if it was not. */
function whyMissed(
  { id, kind }: Resource,
  { answers, observations }: Session,
  requirements: Requirement[],
): string | undefined {
  if (!kind.streamRule) return answers.served.has(id) ? undefined : answers.missed.get(id);
  const { passedOn, flaws } = observations.of(kind.streamRule);
  if (passedOn.has(id) || [...flaws.values()].some(({ resource }) => resource === id)) return undefined;
  return requirements.flatMap((requirement) => [...(observations.of(requirement.id).gaps.get(id) ?? [])])[0];
}

export function resourcesOf(session: Session, requirements: Requirement[]): ResourceResult[] {
  return session.site.resources.map((resource) => {
    const { id, kind, mediaType, location } = resource;
    const unknown = kind.unknown ? 'It is of a type that we do not judge.' : undefined;
    const skipped =
      location instanceof URL ? (whyMissed(resource, session, requirements) ?? unknown) : location.message;
    return {
      id,
      kind: kind.name,
      mediaType,
      url: location instanceof URL ? location.href : '',
      ...(skipped && { skipped }),
    };
  });
}
