import type { Answer, Context, Evidence, Flaw, JsonObject, RequirementId } from '../../../../harness/index.ts';
import { intact, pointer, Refused, show, Untested } from '../../../../harness/index.ts';
import { sameCost } from '../../messages/compare-costs.ts';
import { type Constraint, isOrdinary, isRoundingMatter, meets, spell } from '../../messages/constraints.ts';
import type { Cost } from '../../messages/cost-table.ts';
import type { CostContent } from '../../messages/costs.ts';
import type { CostType } from '../../messages/meta.ts';
import type { CostQuery } from '../shared/subjects.ts';

export const SYNTAX = 'rfc7285/11.3.2.3/constraint-syntax';
export const PRECISION = 'rfc7285/11.3.2.3/double-precision';

/** Sends one request with different constraints, and holds each answer against the one with none. */
export class Probes {
  /** The different costs of the twin that can serve as bounds, in rising order. There is at least one. */
  readonly values: number[];
  /** Those that were refused or answered wrongly, for more than rounding. */
  readonly wrongOperators = new Set<string>();
  gotAnyCost = false;
  private lastRight?: Answer<CostContent>;
  /** The server has refused "5" and served "5.0". */
  needsPoint = false;

  constructor(
    private readonly resource: CostQuery,
    private readonly input: JsonObject,
    readonly twin: Answer<CostContent>,
    private readonly context: Context,
  ) {
    const values = new Set<number>();
    twin.costs.forEach((_src, _dst, value) => {
      if (isOrdinary(value)) values.add(value);
    });
    this.values = values.size > 0 ? [...values].sort((a, b) => a - b) : [1];
  }

  static async of(resource: CostQuery, context: Context, costType?: CostType, given?: JsonObject): Promise<Probes> {
    const input = given ?? (await context.valid(resource, costType && { costType }));
    const probes = new Probes(resource, input, await context.data.current(resource, input), context);
    if (probes.blind && !given) context.expect.untested(probes.blind.message);
    return probes;
  }

  /** The last answer that was right. */
  get evidence(): Evidence {
    return (this.lastRight ?? this.twin).evidence;
  }

  /** Why the answers cannot be compared. A refusal still shows. */
  get blind(): Untested | undefined {
    const { damage, loss, costs } = this.twin;
    const readable = costs.find((_src, _dst, value) => !Number.isNaN(value));
    return damage ?? (readable ? undefined : (loss ?? new Untested('The resource gave no costs to constrain.')));
  }

  get numerical(): boolean {
    return this.twin.mode === 'numerical';
  }

  /** A refusal is charged to `rule`, and gives undefined. */
  async sendAs(constraints: string[], rule: RequirementId): Promise<Answer<CostContent> | undefined> {
    const outcome = await this.ask(constraints);
    return outcome instanceof Refused ? this.failRefusal(outcome, constraints, rule) : outcome;
  }

  /** A server that takes only "5.0" fails for that, and its operators are still tested. With no rule, a 4xx is accepted. */
  async send(constraints: Constraint[], rule: RequirementId | null = SYNTAX): Promise<Answer<CostContent> | undefined> {
    const texts = constraints.map(spell);
    const plain = await this.ask(texts);
    if (!(plain instanceof Refused)) return plain;
    const pointed = texts.map((text) => (text.includes('.') ? text : `${text}.0`));
    const second = pointed.join() === texts.join() ? plain : await this.ask(pointed);
    this.needsPoint ||= !(second instanceof Refused);
    if (!(second instanceof Refused)) return this.failRefusal(plain, texts, SYNTAX) ?? second;
    return rule === null && Math.floor((plain.status ?? 0) / 100) === 4
      ? undefined
      : this.failRefusal(plain, texts, rule ?? SYNTAX);
  }

  private async ask(constraints: string[]): Promise<Answer<CostContent> | Refused> {
    try {
      const answer = await this.context.answers.ask(this.resource, { ...this.input, constraints });
      if (!this.twin.damage) intact(answer);
      this.context.data.align(this.twin, answer);
      this.gotAnyCost ||= answer.costs.size > 0;
      return answer;
    } catch (error) {
      if (error instanceof Refused) return error;
      throw error;
    }
  }

  private failRefusal({ flaw }: Refused, constraints: string[], rule: RequirementId): undefined {
    this.context.expect.rule(rule).fail({ ...flaw, message: `with ${show(constraints)}, ${flaw.message}` });
    return undefined;
  }

  /** The first cost that the answer has wrong. One that is not down to rounding comes before any that is. */
  mistakeIn(answer: CostContent, constraints: Constraint[]): (Flaw & { rounding: boolean }) | undefined {
    if (this.twin.damage) return undefined;
    const kept = (_src: string, _dst: string, value: number): boolean =>
      !Number.isNaN(value) && !meets(value, constraints);
    const lost = (src: string, dst: string, value: number): boolean =>
      this.numerical &&
      !Number.isNaN(value) &&
      meets(value, constraints) &&
      !sameCost(answer.costs.get(src, dst), value);
    const added = (src: string, dst: string): boolean => this.numerical && this.twin.costs.get(src, dst) === undefined;
    const describe = ({ src, dst, value }: Cost, what: string, expected: string): Flaw => ({
      message: `with ${show(constraints.map(spell))}, the cost ${value} from ${show(src)} to ${show(dst)} ${what}`,
      expected,
      actual: show(answer.costs.get(src, dst)),
      path: pointer([answer.member, src, dst]),
    });
    for (const rounding of [false, true]) {
      const counts = (value: number): boolean => isRoundingMatter(value, constraints) === rounding;
      const stray = answer.costs.find((src, dst, value) => (kept(src, dst, value) || added(src, dst)) && counts(value));
      if (stray) return { ...describe(stray, 'is in the answer', 'nothing'), rounding };
      const missing = this.twin.costs.find((src, dst, value) => lost(src, dst, value) && counts(value));
      if (missing) return { ...describe(missing, 'is not in the answer', show(missing.value)), rounding };
    }
    return undefined;
  }

  /** Gives whether the answer was right, or undefined if none came. */
  async judge(
    constraints: Constraint[],
    rule: RequirementId,
    refusal?: RequirementId | null,
  ): Promise<boolean | undefined> {
    const answer = await this.send(constraints, refusal);
    const { rounding, ...flaw } = (answer && this.mistakeIn(answer, constraints)) ?? {};
    if (!answer || rounding === false) for (const { operator } of constraints) this.wrongOperators.add(operator);
    if (!answer) return undefined;
    if (rounding === undefined) {
      this.lastRight = answer;
      return true;
    }
    this.context.expect.of(answer, rounding ? PRECISION : rule).fail(flaw as Flaw);
    return false;
  }
}
