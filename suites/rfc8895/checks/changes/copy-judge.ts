import type {
  Behind as BehindIn,
  Context,
  Expect,
  Followed,
  Follower,
  Query,
  RequirementId,
  Resource,
  Round,
} from '../../../../harness/index.ts';
import { type Blocked, member, pointer, show, stringsIn } from '../../../../harness/index.ts';
import { changerOf, filteredCostMap, isCosts, networkMap } from '../../../rfc7285/index.ts';
import { updateStream } from '../../resources/update-stream.ts';
import { mismatchFlaw } from '../shared/replacements.ts';
import { FULL_REPLACEMENT } from '../shared/services.ts';
import { Declined, NO_INCREMENTAL } from './declined.ts';

/** Why a copy is there. Each but "plain" stands beside a plain one of the same resource, and tests one rule more. */
export type Role = 'plain' | 'twin' | 'other service' | 'full only' | 'current tag' | 'older tag' | 'added';

export const CURRENT = 'rfc8895/6.7.2/copy-current';
export const TIMELY = 'rfc8895/9.2/timely-dependents';
export const SAME = 'rfc8895/6.7.2/same-updates';
export const ACROSS = 'rfc8895/6.7.2/across-services';
const ENTERS = 'rfc8895/9.3/cost-enters';
const LEAVES = 'rfc8895/9.3/cost-leaves';
const STAYS_OUT = 'rfc8895/9.3/cost-stays-out';
const RANKS = 'rfc8895/9.4/ranks-current';
const NULLS = 'rfc8895/6.3/null-values';
const ONLY_CHANGES = 'rfc8895/6.6/only-changes';

const ROLE_RULES: Record<Role, RequirementId> = {
  plain: CURRENT,
  twin: SAME,
  'other service': ACROSS,
  'full only': NO_INCREMENTAL,
  'current tag': 'rfc8895/6.5/current-tag',
  'older tag': 'rfc8895/6.5/stale-tag',
  added: 'rfc8895/7.5/add',
};

export const CHANGE_RULES: RequirementId[] = [
  ...Object.values(ROLE_RULES).filter((id) => id !== ROLE_RULES.added),
  TIMELY,
  ENTERS,
  LEAVES,
  STAYS_OUT,
  RANKS,
  NULLS,
  ONLY_CHANGES,
];

const modeOf = ({ fresh }: Query): string | undefined => (isCosts(fresh) ? fresh.mode : undefined);
const isConstrained = ({ resource, input }: Query): boolean =>
  resource.kind === filteredCostMap && stringsIn(input?.constraints).length > 0;
const tagText = (answer: Query['fresh']): string => (answer?.tags instanceof Error ? '' : JSON.stringify(answer?.tags));

type Behind = BehindIn<Role>;

/** In the same resource, at the same place, or for want of any update. */
function failAlike(a: Behind, b: Behind): boolean {
  if (a.mismatch.kind !== 'data') return false;
  const silent = [a, b].every(({ copy, eventsBefore }) => copy.events === eventsBefore);
  return silent || a.query.resource === b.query.resource || pointer(a.mismatch.path) === pointer(b.mismatch.path);
}

/** Where no merge patch had a null, a null that the copy lacks is an update that it missed. */
function hasLostNull({ mismatch, copy }: Behind): boolean {
  return mismatch.kind === 'data' && mismatch.expected === null && copy.nulled.size > 0;
}

/** Draws the verdicts from each round: which rule a wrong copy breaks, and which rules a right one has shown. */
export class CopyJudge {
  /** Whether any copy has fallen behind. */
  failed = false;
  /** Set once a wait was cut short, to the failure that it could only have shown again. */
  repeated?: Blocked;
  private readonly declined: Declined<Role>;
  /** That nothing came counts only once something later has. */
  private awaiting: RequirementId[] = [];
  private readonly wrong: Behind[] = [];

  /** The rules in `unproven` get the whole wait although they have failed before. */
  constructor(
    private readonly follower: Follower<Role>,
    private readonly context: Context,
    private readonly unproven: RequirementId[] = [],
  ) {
    this.declined = new Declined(follower, context);
  }

  /** Waits for the copies, and judges them. Gives whether the data of any has changed. */
  async judge(): Promise<boolean> {
    const { expect } = this.context;
    const round = await this.follower.converge((behind) => this.showNothingNew(behind));
    const wrong = round.behind.filter((behind) => !this.declined.excuse(behind));
    this.wrong.push(...wrong);
    for (const behind of wrong) this.blame(behind);
    for (const { reason, feed } of round.undecided) expect.about(feed.service.id).rule(CURRENT).notExercised(reason);
    const updated = round.current.filter(
      ({ query, copy, eventsBefore }) => query.changed && copy.events > eventsBefore,
    );
    if (updated.length > 0) for (const rule of this.awaiting.splice(0)) expect.rule(rule).pass();
    for (const followed of updated) this.credit(followed, round);
    for (const followed of round.current) this.judgeCurrent(followed);
    const changed = this.follower.queries.some((query) => query.changed);
    changerOf(this.context).shown ||= changed;
    this.declined.review();
    this.follower.startNextRound();
    return changed;
  }

  hasFailedOn(resource: Resource): boolean {
    return this.wrong.some(({ copy }) => copy.resource === resource);
  }

  /** Counts as passed once a later update has come. */
  passLater(rule: RequirementId): void {
    this.awaiting.push(rule);
  }

  private blame(behind: Behind): void {
    const { clock, expect } = this.context;
    const { waitMs } = this.follower;
    const { cutShortMs, feed } = behind;
    const waitedMs = cutShortMs ?? waitMs;
    const flaw = mismatchFlaw(behind, waitedMs === clock.timeoutMs ? clock.timeoutText : `${Math.round(waitedMs)} ms`);
    this.failed = true;
    for (const rule of this.rulesBrokenBy(behind, this.wrong)) {
      const own = expect.about(feed.service.id).rule(rule);
      const earlier = cutShortMs === undefined ? undefined : this.failureOf(rule);
      this.repeated ??= earlier;
      if (!earlier) own.fail(flaw);
      else if (!this.failureOf(rule, feed.service.id)) own.untested(earlier.message);
    }
  }

  /** In the run so far, or in this check. Without a service, on any. */
  private failureOf(rule: RequirementId, service?: string): Blocked | undefined {
    const { observations, expect, site } = this.context;
    if (this.unproven.includes(rule)) return undefined;
    const services = service === undefined ? site.all(updateStream).map(({ id }) => id) : [service];
    return observations.failureAmong([rule], services) ?? expect.recorder.observations.failureAmong([rule], services);
  }

  private showNothingNew(copies: Behind[]): boolean {
    const wrong = [...this.wrong, ...copies];
    const breaksOnlyFailedRules = (behind: Behind): boolean =>
      this.rulesBrokenBy(behind, wrong).every((rule) => this.failureOf(rule));
    return copies.every((behind) => breaksOnlyFailedRules(behind) || this.missedAnotherUpdate(behind, wrong));
  }

  /**
   * That a service leaves copies behind takes one whole wait to prove. After that, a copy that lacks what another copy
   * of the same answer has long had is the same fault again, whichever rule that copy stands for.
   */
  private missedAnotherUpdate({ feed: { service }, query, role, mismatch }: Behind, wrong: Behind[]): boolean {
    // A full replacement can lawfully take longer than a patch.
    if (role === 'full only' || mismatch.kind === 'no data') return false;
    const proven =
      this.failureOf(CURRENT, service.id) !== undefined ||
      this.wrong.some(
        (earlier) => earlier.feed.service === service && earlier.mismatch.kind === 'data' && !earlier.cutShortMs,
      );
    return proven && this.rightCopiesOf(query, wrong).length > 0;
  }

  private rightCopiesOf(query: Query, wrong: Behind[]): Followed<Role>[] {
    return this.follower.followed.filter(
      (other) => other.query === query && !wrong.some(({ copy }) => copy === other.copy),
    );
  }

  private rulesBrokenBy(behind: Behind, wrong: Behind[]): RequirementId[] {
    const { feed, query, role, mismatch } = behind;
    if (mismatch.kind === 'dependent tag') return [TIMELY];
    if (role !== 'plain' && role !== 'twin' && role !== 'other service') {
      // Where the plain copy is wrong too, the fault is not about this role.
      return wrong.some(
        (other) => other.query === query && other.role === 'plain' && other.mismatch.kind === mismatch.kind,
      )
        ? []
        : [ROLE_RULES[role]];
    }
    if (!query.previous || mismatch.kind === 'no data') return [FULL_REPLACEMENT];
    if (hasLostNull(behind)) return [NULLS];
    const right = this.rightCopiesOf(query, wrong).map((other) => other.role);
    const disagrees = right.includes(role === 'plain' ? 'twin' : 'plain');
    const rules: RequirementId[] = [
      CURRENT,
      ...(disagrees ? ([role === 'other service' ? ACROSS : SAME] as const) : []),
    ];
    // Where plain numerical costs go wrong in the same way, the fault is not about constraints or ranks.
    const broadly = wrong.some(
      (other) =>
        other.feed.service === feed.service &&
        modeOf(other.query) === 'numerical' &&
        !other.query.input?.constraints &&
        failAlike(other, behind),
    );
    if (broadly || mismatch.kind !== 'data') return rules;
    if (modeOf(query) === 'ordinal') return [...rules, RANKS];
    return isConstrained(query) ? [...rules, mismatch.expected === undefined ? LEAVES : ENTERS] : rules;
  }

  /** A pass will show the last update of this copy. */
  private expectOf({ feed, copy }: Followed<Role>, resource = feed.service.id): Expect {
    const { recorder, id } = this.context.expect;
    return recorder
      .about(resource)
      .citing(() => feed.evidenceAt(copy.lastEvent, copy.id))
      .rule(id);
  }

  private credit(followed: Followed<Role>, { current }: Round<Role>): void {
    const { query, role } = followed;
    const expect = this.expectOf(
      followed,
      role === 'other service' ? this.context.expect.recorder.resource : undefined,
    );
    const { previous, fresh } = query;
    const besidePlain = current.some((other) => other.query === query && other.role === 'plain');
    if (besidePlain || (role !== 'twin' && role !== 'other service')) expect.rule(ROLE_RULES[role]).pass();
    if (role !== 'plain' || !isCosts(previous) || !isCosts(fresh)) return;
    if (fresh.mode === 'ordinal') expect.rule(RANKS).pass();
    if (!isConstrained(query) || fresh.mode !== 'numerical') return;
    if (fresh.costs.find((src, dst, value) => previous.costs.get(src, dst) !== value)) expect.rule(ENTERS).pass();
    if (previous.costs.find((src, dst) => fresh.costs.get(src, dst) === undefined)) expect.rule(LEAVES).pass();
  }

  private judgeCurrent(followed: Followed<Role>): void {
    const { feed, copy, query, eventsBefore } = followed;
    const expect = this.expectOf(followed);
    const { previous, fresh, resource } = query;
    if (!previous || !fresh) return;
    const silent = copy.events === eventsBefore;
    const retagged = tagText(previous) !== tagText(fresh);
    if (retagged && !silent && resource.kind !== networkMap) expect.rule(TIMELY).pass();
    if (silent && !query.changed) {
      const moved = this.follower.queries.filter((other) => other.changed);
      if (moved.length > 0) this.passLater(ONLY_CHANGES);
      if (isConstrained(query) && moved.some((other) => other.resource === resource)) this.passLater(STAYS_OUT);
    }
    for (const path of silent ? [] : (fresh.nulls ?? [])) {
      if (member(copy.json, ...path) === null) expect.rule(NULLS).pass();
      else if (copy.nulled.has(pointer(path))) {
        const message = `a merge patch to ${show(resource.id)} has null at ${pointer(path)}, which removes a member that should be null`;
        const evidence = feed.evidenceAt(copy.lastEvent, copy.id);
        expect
          .rule(NULLS)
          .fail({ message, expected: 'a JSON Patch or a full replacement', path: pointer(path), evidence });
      }
    }
  }
}
