import type { Finding, RequirementResult, Status } from '../../schemas/result.ts';
import { list } from '../json/values.ts';
import { evidenceForPass } from './example.ts';
import type { Flaw } from './flaws.ts';
import type { FlawGroup, RuleObservations } from './observations.ts';
import { linkTo, type Requirement } from './requirement.ts';

const EXAMPLES = 3;
/** Bounds on what one requirement adds to a result, for servers with thousands of resources. */
const FINDINGS_WITH_EVIDENCE = 20;
const LISTED = 1000;

function compare(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

function toFinding({ resource, count, kept }: FlawGroup, withEvidence: boolean): Finding {
  // Checks run side by side, so the order of arrival means nothing. The shortest request is the easiest to debug.
  const size = (flaw: Flaw): number => flaw.evidence?.exchange.request.body?.length ?? 0;
  const steps = (flaw: Flaw): number => flaw.case?.steps ?? Number.MAX_SAFE_INTEGER;
  const [first, ...rest] = kept.toSorted(
    (a, b) => steps(a) - steps(b) || size(a) - size(b) || compare(a.message, b.message),
  );
  const { evidence, ...flaw } = first as Flaw;
  const examples = [...new Set(rest.map(({ message }) => message))].filter((message) => message !== flaw.message);
  return {
    resource,
    ...flaw,
    count,
    ...(examples.length > 0 && { examples: examples.slice(0, EXAMPLES) }),
    ...(withEvidence && evidence),
  };
}

const BLOCKED = /^(Blocked by the failure of \S+ on )(.+)\.$/s;

/** Names each cause once, with the resources on which it was seen. */
function summarise(reasons: Iterable<string>): string {
  const byCause = new Map<string, string[]>();
  for (const reason of [...new Set(reasons)].sort()) {
    const [, cause = reason, resource] = BLOCKED.exec(reason) ?? [];
    const resources = byCause.get(cause) ?? [];
    if (resource !== undefined) resources.push(resource);
    byCause.set(cause, resources);
  }
  const causes = [...byCause].map(([cause, on]) => (on.length > 0 ? `${cause}${list(on, 3)}.` : cause));
  return causes.slice(0, 3).join(' ') + (causes.length > 3 ? ` And ${causes.length - 3} more reasons.` : '');
}

function statusOf(requirement: Requirement, rule: RuleObservations): { status: Status; reason?: string } {
  if (!requirement.testable) {
    const applies = requirement.subject === 'server' && requirement.level !== 'MAY';
    return { status: applies ? 'untested' : 'not-applicable', reason: requirement.reason };
  }
  const { flaws, errors, passedOn, gaps, notOffered, indirect, contradictions } = rule;
  if (flaws.size > 0) return { status: 'fail' };
  if (errors.size > 0) return { status: 'error', reason: summarise(errors) };
  if (contradictions.size > 0) return { status: 'untested', reason: summarise(contradictions) };
  if (passedOn.size > 0) return { status: 'pass' };
  if (gaps.size > 0) return { status: 'untested', reason: summarise([...gaps.values()].flatMap((set) => [...set])) };
  // Any response could have shown such a rule, so a check that did not run is not why none did.
  if (indirect.ran && requirement.unseen && requirement.inAnyResponse) return requirement.unseen;
  if (indirect.blocked.size > 0) return { status: 'untested', reason: summarise(indirect.blocked) };
  if (notOffered.size > 0) return { status: 'not-applicable', reason: summarise(notOffered) };
  if (indirect.notOffered.size > 0 && !indirect.ran) {
    return { status: 'not-applicable', reason: summarise(indirect.notOffered) };
  }
  return (
    requirement.unseen ?? { status: 'untested', reason: "The server's answers never brought this rule into play." }
  );
}

function gapsIn(
  { inAnyResponse }: Requirement,
  { gaps, denials, passedOn, flaws }: RuleObservations,
): Map<string, Set<string>> {
  const all = new Map(gaps);
  if (passedOn.size + flaws.size === 0 || inAnyResponse) return all;
  for (const [resource, reason] of denials) all.set(resource, new Set(all.get(resource)).add(reason));
  return all;
}

export function verdictOn(requirement: Requirement, rule: RuleObservations): RequirementResult {
  const { id, level, subject, summary, testable, reading } = requirement;
  const groups = [...rule.flaws].sort(([a], [b]) => compare(a, b)).map(([, group]) => group);
  const failedOn = new Set(groups.map(({ resource }) => resource));
  const passedOn = [...rule.passedOn.keys()].filter((resource) => !failedOn.has(resource)).sort();
  const gaps = [...gapsIn(requirement, rule)]
    .sort(([a], [b]) => compare(a, b))
    .map(([resource, reasons]) => ({ resource, reason: summarise(reasons) }));
  const outcome = statusOf(requirement, rule);
  return {
    id,
    level,
    subject,
    summary,
    link: linkTo(id),
    testable,
    ...(reading && { reading }),
    ...outcome,
    findings: groups.map((group, index) => toFinding(group, index < FINDINGS_WITH_EVIDENCE)),
    ...(passedOn.length > 0 && { passedOn: passedOn.slice(0, LISTED) }),
    ...(outcome.status === 'pass' && evidenceForPass(rule.passedOn)),
    ...(rule.durationMs > 0 && { durationMs: Math.round(rule.durationMs) }),
    ...(gaps.length > 0 && { gaps: gaps.slice(0, LISTED) }),
    ...(rule.notes.size > 0 && { notes: [...rule.notes].sort().slice(0, LISTED) }),
  };
}
