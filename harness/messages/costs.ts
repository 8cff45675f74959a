import type { RequirementId } from '../../requirements/catalogue.ts';
import { asObject } from '../json/salvage.ts';
import { isObject, type JsonObject, pointer, show } from '../json/values.ts';
import type { Audit } from '../verdicts/expect.ts';
import type { Flaw } from '../verdicts/ledger.ts';
import { Blocked } from '../verdicts/outcomes.ts';
import { CostTable } from './cost-table.ts';
import { dataIn, holdsSomeObjects } from './data-member.ts';
import { misshapen } from './shapes.ts';

const VALUE_RULES: Record<string, { rule: RequirementId; expected: string }> = {
  numerical: { rule: 'rfc7285/6.1.2.1/numbers', expected: 'a number' },
  ordinal: { rule: 'rfc7285/6.1.2.2/ranks', expected: 'a whole number, zero or more' },
};

export const COST_RULES: RequirementId[] = [
  'rfc7285/6.1.2.1/numbers',
  'rfc7285/6.1.2.2/ranks',
  'rfc7285/10.7/cost-type',
  'rfc7285/10.7/description',
];

export function isBaseMode(mode: string): boolean {
  return mode === 'numerical' || mode === 'ordinal';
}

export interface CostLayout {
  member: 'cost-map' | 'endpoint-cost-map';
  format: RequirementId;
  /** Unknown where the IRD or the answer leaves it open. The values are then not judged. */
  mode?: string;
  /** Judges a source or destination, and gives the name under which to keep it. */
  name?: (key: string, path: string[]) => string | Blocked;
  /** The costs, if they have been taken out of the message already. */
  scanned?: CostTable;
}

/** A number that came as a string still says what the cost is. */
function numberIn(value: unknown): number {
  return typeof value === 'string' && /^-?\d[\d.e+-]*$/i.test(value) ? Number(value) : Number.NaN;
}

function valueJudge(
  { member, mode = '' }: CostLayout,
  audit: Audit,
): (src: string, dst: string, value: unknown) => void {
  const judged = isBaseMode(mode) ? VALUE_RULES[mode] : undefined;
  const ranks = mode === 'ordinal';
  return (src, dst, value) => {
    if (!judged || (typeof value === 'number' && (!ranks || (value >= 0 && Number.isInteger(value))))) return;
    const describe = (): Flaw => ({
      message: `the ${mode} cost from ${show(src)} to ${show(dst)} is ${show(value)}`,
      expected: judged.expected,
      actual: show(value),
      path: pointer([member, src, dst]),
    });
    audit.fail(judged.rule, describe);
  };
}

/** `loss` is set if a part could not be read. */
export function readCosts(
  message: JsonObject,
  audit: Audit,
  layout: CostLayout,
): { costs: CostTable; loss?: Blocked; damage?: Blocked } {
  const { member, format, mode = '', name, scanned } = layout;
  const ranks = mode === 'ordinal';
  const judge = valueJudge(layout, audit);
  // No endpoint has the name of the member. A PID can, and under an extension's mode its costs can be objects.
  const isWrapper = (inner: JsonObject): boolean =>
    name !== undefined || ((isBaseMode(mode) || mode === '') && holdsSomeObjects(inner));
  const data = dataIn(message, { name: member, rule: format, isWrapper }, audit);
  const costs = scanned ?? new CostTable();
  if (data instanceof Blocked) return { costs, loss: data, damage: data };
  let loss: Blocked | undefined;
  const lose = (cause: Blocked, src?: string): void => {
    loss ??= cause;
    costs.doubt(src);
  };
  if (ranks) scanned?.forEach(judge);
  for (const [key, given] of Object.entries(data)) {
    const src = name?.(key, [member, key]) ?? key;
    const row = asObject(given);
    if (src instanceof Blocked) {
      lose(src);
      continue;
    }
    if (!isObject(given)) {
      const failure = audit.fatal(format, () => misshapen([member, key], given, 'an object of costs by destination'));
      if (!row) lose(failure, src);
    }
    const keys = Object.keys(row ?? {});
    const values = new Float64Array(keys.length);
    const dsts: string[] = [];
    for (const dstKey of keys) {
      const value = (row as JsonObject)[dstKey];
      const dst = name ? name(dstKey, [member, key, dstKey]) : dstKey;
      if (ranks || typeof value !== 'number') judge(key, dstKey, value);
      if (typeof dst !== 'string') lose(dst, src);
      else {
        values[dsts.length] = typeof value === 'number' ? value : numberIn(value);
        dsts.push(dst);
      }
    }
    costs.addRow(src, dsts, values.subarray(0, dsts.length));
  }
  const rule = isBaseMode(mode) ? VALUE_RULES[mode]?.rule : undefined;
  if (rule && costs.size > 0) audit.pass(rule);
  return { costs, loss };
}
