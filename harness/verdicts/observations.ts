import type { Flaw } from './flaws.ts';
import { Blocked } from './outcomes.ts';
import type { RequirementId } from './requirement.ts';

/** Instances of one kind on one resource: all are counted, and only the first are kept. */
export interface FlawGroup {
  resource: string;
  count: number;
  kept: Flaw[];
}

export interface RuleObservations {
  passedOn: Set<string>;
  flaws: Map<string, FlawGroup>;
  /** The reasons why a part stayed untested, by resource. */
  gaps: Map<string, Set<string>>;
  /** By resource, a denied request that could have shown more. It is a gap if the rule was seen at all. */
  denials: Map<string, string>;
  /** Failures of other rules that show this one broken too. It then does not pass, and gets no second finding. */
  contradictions: Set<string>;
  notOffered: Set<string>;
  /** Why checks that could have shown this rule on the side did not. */
  indirect: { ran: boolean; blocked: Set<string>; notOffered: Set<string> };
  errors: Set<string>;
  notes: Set<string>;
}

const KEPT = 20;

function addAll<T>(target: Set<T>, source: Set<T>): void {
  for (const item of source) target.add(item);
}

/** Everything observed about each requirement. Verdicts are drawn from it when the run is over. */
export class Observations {
  private readonly byRule = new Map<RequirementId, RuleObservations>();

  of(id: RequirementId): RuleObservations {
    let rule = this.byRule.get(id);
    if (!rule) {
      rule = {
        passedOn: new Set(),
        flaws: new Map(),
        gaps: new Map(),
        denials: new Map(),
        contradictions: new Set(),
        notOffered: new Set(),
        indirect: { ran: false, blocked: new Set(), notOffered: new Set() },
        errors: new Set(),
        notes: new Set(),
      };
      this.byRule.set(id, rule);
    }
    return rule;
  }

  pass(id: RequirementId, resource: string): void {
    this.of(id).passedOn.add(resource);
  }

  /** `describe` runs only for the instances that are kept, so a million flaws cost a million increments. */
  fail(id: RequirementId, resource: string, kind: string, describe: () => Flaw): void {
    const group = this.group(id, `${resource}\n${kind}`, resource);
    group.count++;
    if (group.kept.length < KEPT) group.kept.push(describe());
  }

  gap(id: RequirementId, resource: string, reason: string): void {
    const { gaps } = this.of(id);
    gaps.set(resource, (gaps.get(resource) ?? new Set<string>()).add(reason));
  }

  failed(): RequirementId[] {
    return [...this.byRule].filter(([, rule]) => rule.flaws.size > 0).map(([id]) => id);
  }

  /** Whether one of the rules has failed on one of the resources. */
  failureAmong(ids: RequirementId[], resources: string[]): Blocked | undefined {
    for (const id of ids) {
      const group = [...this.of(id).flaws.values()].find(({ resource }) => resources.includes(resource));
      if (group) return new Blocked(id, group.resource);
    }
    return undefined;
  }

  only(wanted: (id: RequirementId) => boolean): Observations {
    const part = new Observations();
    for (const [id, rule] of this.byRule) if (wanted(id)) part.byRule.set(id, rule);
    return part;
  }

  /** A check that broke off has not seen enough to pass. */
  forgetPasses(): void {
    for (const rule of this.byRule.values()) rule.passedOn.clear();
  }

  /** Takes over what one attempt of a check observed. */
  absorb(draft: Observations): void {
    for (const [id, from] of draft.byRule) {
      const into = this.of(id);
      addAll(into.passedOn, from.passedOn);
      addAll(into.indirect.blocked, from.indirect.blocked);
      addAll(into.contradictions, from.contradictions);
      addAll(into.notes, from.notes);
      addAll(into.notOffered, from.notOffered);
      for (const [resource, reason] of from.denials) into.denials.set(resource, reason);
      for (const [resource, reasons] of from.gaps) for (const reason of reasons) this.gap(id, resource, reason);
      for (const [key, { resource, count, kept }] of from.flaws) {
        const group = this.group(id, key, resource);
        group.count += count;
        group.kept.push(...kept.filter((flaw, at) => flaw.case || group.kept.length + at < KEPT));
      }
    }
  }

  private group(id: RequirementId, key: string, resource: string): FlawGroup {
    const { flaws } = this.of(id);
    let group = flaws.get(key);
    if (!group) {
      group = { resource, count: 0, kept: [] };
      flaws.set(key, group);
    }
    return group;
  }
}
