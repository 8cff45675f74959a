import { Expect } from './expect.ts';
import type { Evidence, Flaw } from './flaws.ts';
import type { Observations } from './observations.ts';
import { Blocked } from './outcomes.ts';
import type { RequirementId } from './requirement.ts';

/** A function is called only if the flaw is kept. */
export type LazyFlaw = Flaw | (() => Flaw);

/** Records observations about one resource, under any requirement. */
export class Recorder {
  constructor(
    readonly observations: Observations,
    readonly resource: string,
    readonly evidence?: () => Evidence,
  ) {}

  rule(id: RequirementId): Expect {
    return new Expect(this, id);
  }

  about(resource: string): Recorder {
    return new Recorder(this.observations, resource, this.evidence);
  }

  citing(evidence: () => Evidence): Recorder {
    return new Recorder(this.observations, this.resource, evidence);
  }

  pass(id: RequirementId): void {
    this.observations.pass(id, this.resource, this.evidence);
  }

  /** Flaws of one `kind` on one resource make one finding. */
  fail(id: RequirementId, flaw: LazyFlaw, kind = ''): void {
    this.observations.fail(id, this.resource, kind, () => {
      const described = typeof flaw === 'function' ? flaw() : flaw;
      return { ...described, evidence: described.evidence ?? this.evidence?.() };
    });
  }

  that(id: RequirementId, holds: boolean, flaw: LazyFlaw, kind = ''): boolean {
    if (holds) this.pass(id);
    else this.fail(id, flaw, kind);
    return holds;
  }

  /** Records a failure that leaves nothing more to judge, and gives the error that says so. */
  fatal(id: RequirementId, flaw: LazyFlaw, kind = ''): Blocked {
    this.fail(id, flaw, kind);
    return new Blocked(id, this.resource);
  }

  untested(id: RequirementId, reason: string): void {
    this.observations.gap(id, this.resource, reason);
  }

  /** The failure of `cause` shows that `id` is broken too. */
  contradict(id: RequirementId, cause: RequirementId): void {
    this.observations.of(id).contradictions.add(new Blocked(cause, this.resource).message);
  }

  /** The reason counts only if the rule is seen nowhere else. */
  notExercised(id: RequirementId, reason: string): void {
    this.observations.of(id).indirect.blocked.add(reason);
  }

  notOffered(id: RequirementId, reason: string): void {
    this.observations.of(id).notOffered.add(reason);
  }

  note(id: RequirementId, text: string): void {
    this.observations.of(id).notes.add(`${this.resource}: ${text}`);
  }
}
