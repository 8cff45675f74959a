import type { Context } from '../../../harness/checks/context.ts';
import type { Followed, Follower, Round } from '../../../harness/following/follower.ts';
import type { Gap } from '../../../harness/following/gap.ts';
import type { Question } from '../../../harness/following/question.ts';
import { member, pointer, show, stringsIn } from '../../../harness/json/values.ts';
import { flawOf } from '../../../harness/messages/difference.ts';
import type { Resource } from '../../../harness/site/resource.ts';
import { whatCame } from '../../../harness/streams/buffering.ts';
import type { Flaw } from '../../../harness/verdicts/ledger.ts';
import type { RequirementId } from '../../../requirements/catalogue.ts';
import { FULL_REPLACEMENT } from '../services.ts';
import { Declined, NO_INCREMENTAL } from './declined.ts';

/** Why a copy is there. Each but "plain" stands beside a plain one of the same resource, and tests one rule more. */
export type Role = 'plain' | 'twin' | 'other service' | 'full only' | 'current tag' | 'older tag' | 'added';

export const CURRENT = 'rfc8895/6.7.2/copy-current';
export const TIMELY = 'rfc8895/9.2/timely-dependents';
export const SAME = 'rfc8895/6.7.2/same-updates';
export const ACROSS = 'rfc8895/6.7.2/across-services';
const [ENTERS, LEAVES, STAYS_OUT] = [
  'rfc8895/9.3/cost-enters',
  'rfc8895/9.3/cost-leaves',
  'rfc8895/9.3/cost-stays-out',
] as const;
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

const modeOf = ({ fresh }: Question): string | undefined => (fresh?.form === 'costs' ? fresh.mode : undefined);
const isConstrained = ({ resource, input }: Question): boolean =>
  resource.kind === 'filtered-cost-map' && stringsIn(input?.constraints).length > 0;
const tagText = (answer: Question['fresh']): string =>
  answer?.tags instanceof Error ? '' : JSON.stringify(answer?.tags);

type Behind = Followed<Role> & { gap: Gap };

/** In the same resource, at the same place, or for want of any update. */
function failAlike(a: Behind, b: Behind): boolean {
  if (a.gap.kind !== 'data') return false;
  const silent = [a, b].every(({ copy, eventsWhenQuiet }) => copy.events === eventsWhenQuiet);
  return silent || a.question.resource === b.question.resource || pointer(a.gap.path) === pointer(b.gap.path);
}

export function gapFlaw({ stream, copy, gap }: Followed<unknown> & { gap: Gap }, waited: string): Flaw {
  const evidence = stream.evidenceAt(copy.lastEvent, copy.id);
  const name = show(copy.resource.id);
  if (gap.kind === 'no data')
    return {
      message: `no data for ${name} came within ${waited}; ${whatCame(stream)}`,
      expected: 'a full replacement',
      evidence,
    };
  if (gap.kind === 'unreadable') {
    const message = `the copy of ${name} is no message of the type ${copy.resource.mediaType}, although the resource answers with one`;
    return {
      message,
      expected: 'what the resource answers',
      actual: show(copy.json ?? copy.lastEvent?.text),
      evidence,
    };
  }
  return { ...flawOf(gap, `after ${waited}, the copy of ${name} still differs from a fresh answer`), evidence };
}

/** Draws the verdicts from each round: which rule a wrong copy breaks, and which rules a right one has shown. */
export class Referee {
  /** Whether any copy has fallen behind. */
  failed = false;
  private readonly follower: Follower<Role>;
  private readonly context: Context;
  private readonly declined: Declined<Role>;
  /** That nothing came counts only once something later has. */
  private awaiting: RequirementId[] = [];
  private readonly fallen: Behind[] = [];

  constructor(follower: Follower<Role>, context: Context) {
    this.follower = follower;
    this.context = context;
    this.declined = new Declined(follower, context);
  }

  /** Waits for the copies, and judges them. Gives whether the data of any has changed. */
  async judge(): Promise<boolean> {
    const { expect } = this.context;
    const round = await this.follower.converge();
    const wrong = round.behind.filter((behind) => !this.declined.excuse(behind));
    this.fallen.push(...wrong);
    for (const behind of wrong) this.blame(behind);
    for (const { reason, stream } of round.undecided) expect.about(stream.service.id).rule(CURRENT).moot(reason);
    const updated = round.current.filter(
      ({ question, copy, eventsWhenQuiet }) => question.changed && copy.events > eventsWhenQuiet,
    );
    if (updated.length > 0) for (const rule of this.awaiting.splice(0)) expect.rule(rule).pass();
    for (const followed of updated) this.credit(followed, round);
    for (const followed of round.current) this.judgeCurrent(followed);
    const changed = this.follower.questions.some((question) => question.changed);
    this.context.changer.shown ||= changed;
    this.declined.review();
    this.follower.markQuiet();
    return changed;
  }

  hasFailedOn(resource: Resource): boolean {
    return this.fallen.some(({ copy }) => copy.resource === resource);
  }

  /** Counts as passed once a later update has come. */
  passLater(rule: RequirementId): void {
    this.awaiting.push(rule);
  }

  private blame(behind: Behind): void {
    const { clock, expect } = this.context;
    const { waitMs } = this.follower;
    const flaw = gapFlaw(behind, waitMs === clock.timeoutMs ? clock.timeoutText : `${Math.round(waitMs)} ms`);
    this.failed = true;
    for (const rule of this.rulesBrokenBy(behind)) expect.about(behind.stream.service.id).rule(rule).fail(flaw);
  }

  private rulesBrokenBy(behind: Behind): RequirementId[] {
    const { stream, question, role, gap } = behind;
    if (gap.kind === 'dependent tag') return [TIMELY];
    if (role !== 'plain' && role !== 'twin' && role !== 'other service') {
      // Where the plain copy is wrong too, the fault is not about this role.
      return this.fallen.some(
        (other) => other.question === question && other.role === 'plain' && other.gap.kind === gap.kind,
      )
        ? []
        : [ROLE_RULES[role]];
    }
    if (!question.quiet || gap.kind === 'no data') return [FULL_REPLACEMENT];
    if (gap.expected === null) return [NULLS];
    const right = this.follower.followed
      .filter((other) => other.question === question && !this.fallen.some(({ copy }) => copy === other.copy))
      .map((other) => other.role);
    const disagrees = right.includes(role === 'plain' ? 'twin' : 'plain');
    const rules: RequirementId[] = [
      CURRENT,
      ...(disagrees ? ([role === 'other service' ? ACROSS : SAME] as const) : []),
    ];
    // Where plain numerical costs go wrong in the same way, the fault is not about constraints or ranks.
    const broadly = this.fallen.some(
      (other) =>
        other.stream.service === stream.service &&
        modeOf(other.question) === 'numerical' &&
        !other.question.input?.constraints &&
        failAlike(other, behind),
    );
    if (broadly || gap.kind !== 'data') return rules;
    if (modeOf(question) === 'ordinal') return [...rules, RANKS];
    return isConstrained(question) ? [...rules, gap.expected === undefined ? LEAVES : ENTERS] : rules;
  }

  private credit({ stream, question, role }: Followed<Role>, { current }: Round<Role>): void {
    const expect = this.context.expect.about(
      role === 'other service' ? this.context.expect.audit.resource : stream.service.id,
    );
    const { quiet, fresh } = question;
    const besidePlain = current.some((other) => other.question === question && other.role === 'plain');
    if (besidePlain || (role !== 'twin' && role !== 'other service')) expect.rule(ROLE_RULES[role]).pass();
    if (role !== 'plain' || quiet?.form !== 'costs' || fresh?.form !== 'costs') return;
    if (fresh.mode === 'ordinal') expect.rule(RANKS).pass();
    if (!isConstrained(question) || fresh.mode !== 'numerical') return;
    if (fresh.costs.find((src, dst, value) => quiet.costs.get(src, dst) !== value)) expect.rule(ENTERS).pass();
    if (quiet.costs.find((src, dst) => fresh.costs.get(src, dst) === undefined)) expect.rule(LEAVES).pass();
  }

  private judgeCurrent({ stream, copy, question, eventsWhenQuiet }: Followed<Role>): void {
    const expect = this.context.expect.about(stream.service.id);
    const { quiet, fresh, resource } = question;
    if (!quiet || !fresh) return;
    const [silent, retagged] = [copy.events === eventsWhenQuiet, tagText(quiet) !== tagText(fresh)];
    if (retagged && !silent && resource.kind !== 'network-map') expect.rule(TIMELY).pass();
    if (silent && !question.changed) {
      const moved = this.follower.questions.filter((other) => other.changed);
      if (moved.length > 0) this.passLater(ONLY_CHANGES);
      if (isConstrained(question) && moved.some((other) => other.resource === resource)) this.passLater(STAYS_OUT);
    }
    for (const path of silent ? [] : (fresh.nulls ?? [])) {
      if (member(copy.json, ...path) === null) expect.rule(NULLS).pass();
      else if (copy.nulled.has(pointer(path))) {
        const message = `a merge patch to ${show(resource.id)} has null at ${pointer(path)}, which removes a member that should be null`;
        const evidence = stream.evidenceAt(copy.lastEvent, copy.id);
        expect
          .rule(NULLS)
          .fail({ message, expected: 'a JSON Patch or a full replacement', path: pointer(path), evidence });
      }
    }
  }
}
