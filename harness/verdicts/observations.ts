import type { Evidence, Flaw } from './flaws.ts';
import { Blocked } from './outcomes.ts';
import type { RequirementId } from './requirement.ts';

/** Instances of one kind on one resource: all are counted, and only the first are kept. */
export interface FlawGroup {
  resource: string;
  count: number;
  kept: Flaw[];
}

/** How often a rule held on one resource, and the first exchange that showed it. */
export interface Passes {
  count: number;
  evidence?: Evidence;
}

export interface RuleObservations {
  passedOn: Map<string, Passes>;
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
  /** The time of its own checks. */
  durationMs: number;
}

const KEPT = 20;

function addAll<T>(target: Set<T>, source: Set<T>): void {
  for (const item of source) target.add(item);
}

/** Everything observed about each requirement. Verdicts are drawn from it when the run is over. */
export class Observations {
  /** Told of each new finding. */
  onFailure?: (id: RequirementId, resource: string, flaw: Flaw) => void;
  /** In one attempt of a check, what it got last. It stands for a pass that cites nothing itself. */
  latestEvidence?: () => Evidence;
  private readonly byRule = new Map<RequirementId, RuleObservations>();
  /** The rules that have had a flaw, which spares `failed` a look at all the others. */
  private readonly flawed = new Set<RequirementId>();

  of(id: RequirementId): RuleObservations {
    let rule = this.byRule.get(id);
    if (!rule) {
      rule = {
        passedOn: new Map(),
        flaws: new Map(),
        gaps: new Map(),
        denials: new Map(),
        contradictions: new Set(),
        notOffered: new Set(),
        indirect: { ran: false, blocked: new Set(), notOffered: new Set() },
        errors: new Set(),
        notes: new Set(),
        durationMs: 0,
      };
      this.byRule.set(id, rule);
    }
    return rule;
  }

  pass(id: RequirementId, resource: string, evidence = this.latestEvidence): void {
    const passes = this.passes(id, resource);
    passes.count++;
    passes.evidence ??= evidence?.();
  }

  /** `describe` runs only for the instances that are kept, so a million flaws cost a million increments. */
  fail(id: RequirementId, resource: string, kind: string, describe: () => Flaw): void {
    const group = this.group(id, `${resource}\n${kind}`, resource);
    group.count++;
    if (group.kept.length < KEPT) group.kept.push(describe());
    if (group.count === 1) this.announce(id, group);
  }

  gap(id: RequirementId, resource: string, reason: string): void {
    const { gaps } = this.of(id);
    gaps.set(resource, (gaps.get(resource) ?? new Set<string>()).add(reason));
  }

  failed(): RequirementId[] {
    return [...this.flawed].filter((id) => this.of(id).flaws.size > 0);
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
    for (const id of this.flawed) if (wanted(id)) part.flawed.add(id);
    return part;
  }

  /** Forgets what was seen on other resources. */
  keepResources(wanted: (resource: string) => boolean): void {
    for (const { passedOn, gaps, denials, flaws } of this.byRule.values()) {
      for (const byResource of [passedOn, gaps, denials])
        for (const resource of byResource.keys()) if (!wanted(resource)) byResource.delete(resource);
      for (const [key, { resource }] of flaws) if (!wanted(resource)) flaws.delete(key);
    }
  }

  /** A check that broke off has not seen enough to pass. */
  forgetPasses(): void {
    for (const rule of this.byRule.values()) rule.passedOn.clear();
  }

  /** Takes over what one attempt of a check observed. */
  absorb(draft: Observations): void {
    for (const [id, from] of draft.byRule) {
      const into = this.of(id);
      for (const [resource, { count, evidence }] of from.passedOn) {
        const passes = this.passes(id, resource);
        passes.count += count;
        passes.evidence ??= evidence;
      }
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
        if (group.count === count) this.announce(id, group);
      }
    }
  }

  private announce(id: RequirementId, { resource, kept: [flaw] }: FlawGroup): void {
    if (flaw) this.onFailure?.(id, resource, flaw);
  }

  private passes(id: RequirementId, resource: string): Passes {
    const { passedOn } = this.of(id);
    let passes = passedOn.get(resource);
    if (!passes) {
      passes = { count: 0 };
      passedOn.set(resource, passes);
    }
    return passes;
  }

  private group(id: RequirementId, key: string, resource: string): FlawGroup {
    const { flaws } = this.of(id);
    let group = flaws.get(key);
    if (!group) {
      group = { resource, count: 0, kept: [] };
      flaws.set(key, group);
      this.flawed.add(id);
    }
    return group;
  }
}
