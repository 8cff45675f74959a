import type { RequirementId } from '../../requirements/catalogue.ts';
import { isObject, pointer, show } from '../json/values.ts';
import type { Audit } from '../verdicts/expect.ts';
import { CostTable } from './cost-table.ts';
import { dataMember } from './meta.ts';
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
  name?: (key: string, path: string[]) => string;
  /** The costs, if they have been taken out of the message already. */
  scanned?: CostTable;
}

export function readCosts(
  json: unknown,
  audit: Audit,
  { member, format, mode = '', name, scanned }: CostLayout,
): CostTable {
  const judged = isBaseMode(mode) ? VALUE_RULES[mode] : undefined;
  const ranks = mode === 'ordinal';
  const data = dataMember(json, member, audit, format, () => !judged && mode !== '');
  const table = scanned ?? new CostTable();
  const judge = (src: string, dst: string, value: unknown): void => {
    if (!judged || (typeof value === 'number' && (!ranks || (value >= 0 && Number.isInteger(value))))) return;
    audit.fail(judged.rule, () => ({
      message: `the ${mode} cost from ${show(src)} to ${show(dst)} is ${show(value)}`,
      expected: judged.expected,
      actual: show(value),
      path: pointer([member, src, dst]),
    }));
  };
  if (ranks) scanned?.forEach(judge);
  for (const [src, row] of Object.entries(data)) {
    if (!isObject(row)) throw audit.fatal(format, misshapen([member, src], row, 'an object of costs by destination'));
    const dsts = Object.keys(row);
    const values = new Float64Array(dsts.length);
    for (let at = 0; at < dsts.length; at++) {
      const dst = dsts[at] as string;
      const value = row[dst];
      values[at] = typeof value === 'number' ? value : Number.NaN;
      if (ranks || typeof value !== 'number') judge(src, dst, value);
    }
    const names = name ? dsts.map((dst) => name(dst, [member, src, dst])) : dsts;
    table.addRow(name ? name(src, [member, src]) : src, names, values);
  }
  audit.pass(format);
  if (judged && table.size > 0) audit.pass(judged.rule);
  return table;
}
