import { linkTo, type Requirement } from '../../requirements/requirement.ts';
import type { Finding, RequirementResult, Status } from '../../schemas/result.ts';
import { HTTP_RULES } from '../http/http-rules.ts';
import { list } from '../json/values.ts';
import type { Account, Flaw, FlawGroup } from './ledger.ts';

const IN_ANY_RESPONSE: string[] = [...HTTP_RULES, 'rfc7285/8.3.3/see-other'];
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

function statusOf(requirement: Requirement, account: Account): { status: Status; reason?: string } {
  if (!requirement.testable) {
    const applies = requirement.subject === 'server' && requirement.level !== 'MAY';
    return { status: applies ? 'untested' : 'not-applicable', reason: requirement.reason };
  }
  const { flaws, errors, passedOn, gaps, notOffered, feeders, contradictions } = account;
  if (flaws.size > 0) return { status: 'fail' };
  if (errors.size > 0) return { status: 'error', reason: summarise(errors) };
  if (contradictions.size > 0) return { status: 'untested', reason: summarise(contradictions) };
  if (passedOn.size > 0) return { status: 'pass' };
  if (gaps.size > 0) return { status: 'untested', reason: summarise([...gaps.values()].flatMap((set) => [...set])) };
  // Any response could have shown such a rule, so a check that did not run is not why none did.
  if (feeders.ran && requirement.unseen && IN_ANY_RESPONSE.includes(requirement.id)) return requirement.unseen;
  if (feeders.blocked.size > 0) return { status: 'untested', reason: summarise(feeders.blocked) };
  if (notOffered.size > 0) return { status: 'not-applicable', reason: summarise(notOffered) };
  if (feeders.notOffered.size > 0 && !feeders.ran) {
    return { status: 'not-applicable', reason: summarise(feeders.notOffered) };
  }
  return (
    requirement.unseen ?? { status: 'untested', reason: "The server's answers never brought this rule into play." }
  );
}

function gapsIn(id: string, { gaps, denials, passedOn, flaws }: Account): Map<string, Set<string>> {
  const all = new Map(gaps);
  if (passedOn.size + flaws.size === 0 || IN_ANY_RESPONSE.includes(id)) return all;
  for (const [resource, reason] of denials) all.set(resource, new Set(all.get(resource)).add(reason));
  return all;
}

export function verdictOn(requirement: Requirement, account: Account): RequirementResult {
  const { id, level, subject, summary, testable, reading } = requirement;
  const groups = [...account.flaws].sort(([a], [b]) => compare(a, b)).map(([, group]) => group);
  const failedOn = new Set(groups.map(({ resource }) => resource));
  const passedOn = [...account.passedOn].filter((resource) => !failedOn.has(resource)).sort();
  const gaps = [...gapsIn(id, account)]
    .sort(([a], [b]) => compare(a, b))
    .map(([resource, reasons]) => ({ resource, reason: summarise(reasons) }));
  return {
    id,
    level,
    subject,
    summary,
    link: linkTo(id),
    testable,
    ...(reading && { reading }),
    ...statusOf(requirement, account),
    findings: groups.map((group, index) => toFinding(group, index < FINDINGS_WITH_EVIDENCE)),
    ...(passedOn.length > 0 && { passedOn: passedOn.slice(0, LISTED) }),
    ...(gaps.length > 0 && { gaps: gaps.slice(0, LISTED) }),
    ...(account.notes.size > 0 && { notes: [...account.notes].sort().slice(0, LISTED) }),
  };
}
