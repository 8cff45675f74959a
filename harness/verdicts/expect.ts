import type { RequirementId } from '../../requirements/catalogue.ts';
import type { Evidence, Flaw, Ledger } from './ledger.ts';
import { Blocked } from './outcomes.ts';

type Description = Flaw | (() => Flaw);

/** Records observations about one resource, under any requirement. */
export class Audit {
  readonly resource: string;
  readonly ledger: Ledger;
  private readonly evidence?: () => Evidence;

  constructor(ledger: Ledger, resource: string, evidence?: () => Evidence) {
    this.ledger = ledger;
    this.resource = resource;
    this.evidence = evidence;
  }

  rule(id: RequirementId): Expect {
    return new Expect(this, id);
  }

  about(resource: string): Audit {
    return new Audit(this.ledger, resource, this.evidence);
  }

  citing(evidence: () => Evidence): Audit {
    return new Audit(this.ledger, this.resource, evidence);
  }

  pass(id: RequirementId): void {
    this.ledger.pass(id, this.resource);
  }

  /** Flaws of one `kind` on one resource make one finding. */
  fail(id: RequirementId, flaw: Description, kind = ''): void {
    this.ledger.fail(id, this.resource, kind, () => {
      const described = typeof flaw === 'function' ? flaw() : flaw;
      return { ...described, evidence: described.evidence ?? this.evidence?.() };
    });
  }

  that(id: RequirementId, holds: boolean, flaw: Description, kind = ''): boolean {
    if (holds) this.pass(id);
    else this.fail(id, flaw, kind);
    return holds;
  }

  /** Records a failure that leaves nothing more to judge, and gives the error that says so. */
  fatal(id: RequirementId, flaw: Description, kind = ''): Blocked {
    this.fail(id, flaw, kind);
    return new Blocked(id, this.resource);
  }

  untested(id: RequirementId, reason: string): void {
    this.ledger.gap(id, this.resource, reason);
  }

  /** The failure of `cause` shows that `id` is broken too. */
  contradict(id: RequirementId, cause: RequirementId): void {
    this.ledger.account(id).contradictions.add(new Blocked(cause, this.resource).message);
  }

  /** The reason counts only if the rule is seen nowhere else. */
  moot(id: RequirementId, reason: string): void {
    this.ledger.account(id).feeders.blocked.add(reason);
  }

  notOffered(id: RequirementId, reason: string): void {
    this.ledger.account(id).notOffered.add(reason);
  }

  note(id: RequirementId, text: string): void {
    this.ledger.account(id).notes.add(`${this.resource}: ${text}`);
  }
}

/** An audit with the requirement filled in, which is how a check states its own rule. */
export class Expect {
  readonly audit: Audit;
  readonly id: RequirementId;

  constructor(audit: Audit, id: RequirementId) {
    this.audit = audit;
    this.id = id;
  }

  rule(id: RequirementId): Expect {
    return new Expect(this.audit, id);
  }

  about(resource: string): Expect {
    return new Expect(this.audit.about(resource), this.id);
  }

  /** Failures will show the exchange that brought this answer. */
  of(answer: { evidence: Evidence }): Expect {
    return new Expect(
      this.audit.citing(() => answer.evidence),
      this.id,
    );
  }

  pass(): void {
    this.audit.pass(this.id);
  }

  fail(flaw: Description, kind = ''): void {
    this.audit.fail(this.id, flaw, kind);
  }

  that(holds: boolean, flaw: Description, kind = ''): boolean {
    return this.audit.that(this.id, holds, flaw, kind);
  }

  /** Passes if there are no offenders, so the caller must know that it has looked at something. */
  none<T>(offenders: Iterable<T>, describe: (offender: T) => Flaw, kind = ''): boolean {
    let clean = true;
    for (const offender of offenders) {
      clean = false;
      this.fail(() => describe(offender), kind);
    }
    if (clean) this.pass();
    return clean;
  }

  untested(reason: string): void {
    this.audit.untested(this.id, reason);
  }

  moot(reason: string): void {
    this.audit.moot(this.id, reason);
  }

  notOffered(reason: string): void {
    this.audit.notOffered(this.id, reason);
  }

  note(text: string): void {
    this.audit.note(this.id, text);
  }
}
