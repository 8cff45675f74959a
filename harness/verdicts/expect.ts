import type { Evidence, Flaw } from './flaws.ts';
import type { Blocked } from './outcomes.ts';
import type { LazyFlaw, Recorder } from './recorder.ts';
import type { RequirementId } from './requirement.ts';

/** A recorder with the requirement filled in, which is how a check states its own rule. */
export class Expect {
  constructor(
    readonly recorder: Recorder,
    readonly id: RequirementId,
  ) {}

  rule(id: RequirementId): Expect {
    return new Expect(this.recorder, id);
  }

  about(resource: string): Expect {
    return new Expect(this.recorder.about(resource), this.id);
  }

  /** The report will show the exchange that brought this answer. */
  of(answer: { evidence: Evidence }, id = this.id): Expect {
    return new Expect(
      this.recorder.citing(() => answer.evidence),
      id,
    );
  }

  pass(): void {
    this.recorder.pass(this.id);
  }

  fail(flaw: LazyFlaw, kind = ''): void {
    this.recorder.fail(this.id, flaw, kind);
  }

  that(holds: boolean, flaw: LazyFlaw, kind = ''): boolean {
    return this.recorder.that(this.id, holds, flaw, kind);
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

  /** Fails, and gives the error that blocks the rest of the check. */
  fatal(flaw: LazyFlaw, kind = ''): Blocked {
    return this.recorder.fatal(this.id, flaw, kind);
  }

  untested(reason: string): void {
    this.recorder.untested(this.id, reason);
  }

  notExercised(reason: string): void {
    this.recorder.notExercised(this.id, reason);
  }

  notOffered(reason: string): void {
    this.recorder.notOffered(this.id, reason);
  }

  note(text: string): void {
    this.recorder.note(this.id, text);
  }
}
