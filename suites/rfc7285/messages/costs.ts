import type { Content, Flaw, JsonObject, Reading, Recorder, RequirementId } from '../../../harness/index.ts';
import { asObject, Blocked, isObject, member, misshapen, pointer, show, versionTagIn } from '../../../harness/index.ts';
import { CostTable } from './cost-table.ts';
import { dataIn, holdsSomeObjects } from './data-member.ts';
import { readEndpoint } from './endpoints.ts';
import { type CostType, costTypeIn, Meta, TAG_RULES } from './meta.ts';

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
  recorder: Recorder,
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
    recorder.fail(judged.rule, describe);
  };
}

/** `loss` is set if a part could not be read. */
function readCosts(
  message: JsonObject,
  recorder: Recorder,
  layout: CostLayout,
): { costs: CostTable; loss?: Blocked; damage?: Blocked } {
  const { member, format, mode = '', name, scanned } = layout;
  const ranks = mode === 'ordinal';
  const judge = valueJudge(layout, recorder);
  // No endpoint has the name of the member. A PID can, and under an extension's mode its costs can be objects.
  const isWrapper = (inner: JsonObject): boolean =>
    name !== undefined || ((isBaseMode(mode) || mode === '') && holdsSomeObjects(inner));
  const data = dataIn(message, { name: member, rule: format, isWrapper }, recorder);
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
      const failure = recorder.fatal(format, () =>
        misshapen([member, key], given, 'an object of costs by destination'),
      );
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
  if (rule && costs.size > 0) recorder.pass(rule);
  return { costs, loss };
}

export interface CostContent extends Content {
  member: CostLayout['member'];
  mode?: string;
  costs: CostTable;
}

export const isCosts = (content: Content | undefined): content is CostContent =>
  content !== undefined && 'costs' in content;

/** Judges the cost type of a message. After a wrong one, nobody knows what the costs mean. */
function readMode(
  meta: Meta,
  message: JsonObject,
  rule: RequirementId,
  expected: CostType[],
): { mode?: string; damage?: Blocked } {
  const damage = meta.judgeCostType(rule, expected);
  return damage ? { damage } : { mode: (costTypeIn(member(message, 'meta', 'cost-type')) ?? expected[0])?.mode };
}

/** The one cost type of a request, or none if it cannot be read. */
export function askedCostTypes(input: unknown): CostType[] {
  return [costTypeIn(member(input, 'cost-type')) ?? []].flat();
}

export const COST_MAP_RULES: RequirementId[] = ['rfc7285/11.2.3.6/format', ...COST_RULES, ...TAG_RULES];

/** For full and filtered maps, each of which has its own `rules`. The message has one of the `expected` cost types. */
export function readCostMap(
  message: JsonObject,
  recorder: Recorder,
  {
    rules,
    expected,
    scanned,
  }: { rules: Record<'costType' | 'tags', RequirementId>; expected: CostType[]; scanned: unknown },
): CostContent {
  const meta = new Meta(message, recorder, true);
  const { mode, damage } = readMode(meta, message, rules.costType, expected);
  const tags = meta.dependentVtags(rules.tags);
  const layout: CostLayout = {
    member: 'cost-map',
    format: 'rfc7285/11.2.3.6/format',
    mode,
    scanned: scanned as CostTable | undefined,
  };
  const ownTag = versionTagIn(member(message, 'meta', 'vtag'))?.tag;
  return { member: layout.member, mode, damage, ...readCosts(message, recorder, layout), tags, ownTag };
}

export function readEndpointCosts(message: JsonObject, { recorder, input }: Reading): CostContent {
  const { mode, damage } = readMode(
    new Meta(message, recorder, true),
    message,
    'rfc7285/11.5.1.6/cost-type',
    askedCostTypes(input),
  );
  const name = (text: string, path: string[]): string | Blocked => readEndpoint(text, recorder, path);
  const layout: CostLayout = { member: 'endpoint-cost-map', format: 'rfc7285/11.5.1.6/format', mode, name };
  return { member: layout.member, mode, damage, ...readCosts(message, recorder, layout), tags: [] };
}
