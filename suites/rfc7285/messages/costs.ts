import type { Content, Flaw, JsonObject, Path, Reading, Recorder, RequirementId } from '../../../harness/index.ts';
import { asObject, Blocked, isObject, member, misshapen, pointer, show, versionTagIn } from '../../../harness/index.ts';
import { type Cell, type CostArrays, type CostSeries, formOf, UNREADABLE, valueRules } from './cost-forms.ts';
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
  /** Takes the values as they came, for an answer in the form of a later RFC. */
  cells?: Cell[];
}

/** A number that came as a string still says what the cost is. */
function numberIn(value: unknown): number {
  return typeof value === 'string' && /^-?\d[\d.e+-]*$/i.test(value) ? Number(value) : Number.NaN;
}

function valueJudge(
  mode: string,
  recorder: Recorder,
  pathOf: (src: string, dst: string) => Path,
): (src: string, dst: string, value: unknown) => void {
  const judged = isBaseMode(mode) ? VALUE_RULES[mode] : undefined;
  const ranks = mode === 'ordinal';
  return (src, dst, value) => {
    if (!judged || (typeof value === 'number' && (!ranks || (value >= 0 && Number.isInteger(value))))) return;
    const describe = (): Flaw => ({
      message: `the ${mode} cost from ${show(src)} to ${show(dst)} is ${show(value)}`,
      expected: judged.expected,
      actual: show(value),
      path: pointer(pathOf(src, dst)),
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
  const { member, format, mode = '', name, scanned, cells } = layout;
  const ranks = mode === 'ordinal';
  const judge = valueJudge(mode, recorder, (src, dst) => [member, src, dst]);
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
  if (cells) scanned?.forEach((src, dst, value) => void cells.push({ src, dst, path: [member, src, dst], value }));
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
        cells?.push({ src, dst, path: [member, key, dstKey], value });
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
  /** As it came. */
  meta?: unknown;
  /** With `arrays`, it says only which pairs have any cost. */
  costs: CostTable;
  arrays?: CostArrays;
  /** The series in the mode of an extension. Their values are left to the RFC of that mode. */
  extended?: CostSeries[];
}

export const isCosts = (content: Content | undefined): content is CostContent =>
  content !== undefined && 'costs' in content;

function judgeByLaterRfcs(
  type: CostType,
  costs: CostTable,
  pathOf: (src: string, dst: string) => Path,
  { recorder, resource, site = resource?.site }: Reading,
): void {
  for (const rule of site ? valueRules.in(site) : []) rule.judge(type, costs, pathOf, recorder);
}

function tableOf(cells: Cell[], numberOf: (value: unknown) => number): CostTable {
  const rows = new Map<string, Cell[]>();
  for (const cell of cells) {
    const row = rows.get(cell.src);
    if (row) row.push(cell);
    else rows.set(cell.src, [cell]);
  }
  const table = new CostTable();
  for (const [src, row] of rows) {
    const dsts = row.map(({ dst }) => dst);
    const values = new Float64Array(row.map(({ value }) => numberOf(value)));
    table.addRow(src, dsts, values);
  }
  return table;
}

/** Judges cells that should each hold one cost of the type. */
export function readSeries(cells: Cell[], type: CostType, key: string[], reading: Reading): CostSeries {
  const { recorder } = reading;
  const pathOf = (src: string, dst: string): Path =>
    cells.find((cell) => cell.src === src && cell.dst === dst)?.path ?? [];
  const judge = valueJudge(type.mode, recorder, pathOf);
  const readable = cells.filter(({ value }) => value !== UNREADABLE);
  for (const { src, dst, value } of readable) judge(src, dst, value);
  const rule = isBaseMode(type.mode) ? VALUE_RULES[type.mode]?.rule : undefined;
  if (rule && readable.length > 0) recorder.pass(rule);
  const costs = tableOf(cells, (value) => (typeof value === 'number' ? value : numberIn(value)));
  judgeByLaterRfcs(type, costs, pathOf, reading);
  return { type, key, costs, cells: isBaseMode(type.mode) ? undefined : readable };
}

/** The content of an answer whose values a later RFC has read. */
function contentOf(cells: Cell[], arrays: CostArrays): Pick<CostContent, 'mode' | 'costs' | 'arrays'> {
  const { series } = arrays;
  const [first] = series;
  if (first?.key.length === 0) return { mode: first.type.mode, costs: first.costs };
  const filled = cells.filter(({ src, dst }) => series.some(({ costs }) => costs.get(src, dst) !== undefined));
  return { costs: tableOf(filled, () => Number.NaN), arrays };
}

/** Judges the cost type of a message, and then its costs. After a wrong type, nobody knows what they mean. */
function readTypedCosts(
  message: JsonObject,
  reading: Reading,
  meta: Meta,
  layout: CostLayout,
  { rule, expected }: { rule: RequirementId; expected: CostType[] },
): Omit<CostContent, 'tags'> {
  const { member: name } = layout;
  const form = formOf(reading);
  const damage = form?.judgeTypes ? form.judgeTypes(meta) : meta.judgeCostType(rule, expected);
  if (damage) return { member: name, damage, ...readCosts(message, reading.recorder, layout) };
  if (!form) {
    const type = costTypeIn(member(message, 'meta', 'cost-type')) ?? expected[0];
    const cells = type && !isBaseMode(type.mode) && !layout.scanned ? [] : undefined;
    const read = readCosts(message, reading.recorder, { ...layout, mode: type?.mode, cells });
    if (type) judgeByLaterRfcs(type, read.costs, (src, dst) => [name, src, dst], reading);
    const extended = type && cells && [{ type, key: [], costs: read.costs, cells }];
    return { member: name, mode: type?.mode, meta: message.meta, extended, ...read };
  }
  const cells: Cell[] = [];
  const read = readCosts(message, reading.recorder, { ...layout, cells });
  const arrays = form.read(cells, meta);
  const content = contentOf(cells, arrays);
  if (read.loss) for (const { costs } of [content, ...arrays.series]) costs.doubt();
  const extended = arrays.series.filter((series) => series.cells);
  return { member: name, meta: message.meta, ...read, ...content, extended, loss: read.loss ?? arrays.loss };
}

/** The one cost type of a request, or none if it cannot be read. */
export function askedCostTypes(input: unknown): CostType[] {
  return [costTypeIn(member(input, 'cost-type')) ?? []].flat();
}

/** The rules of a resource for the member that holds its costs, for its cost type and for its dependent tags. */
export interface CostRules {
  format?: RequirementId;
  costType: RequirementId;
  tags: RequirementId;
}

export const COST_MAP_RULES: RequirementId[] = ['rfc7285/11.2.3.6/format', ...COST_RULES, ...TAG_RULES];

/** For full and filtered maps, each of which has its own `rules`. The message has one of the `expected` cost types. */
export function readCostMap(
  message: JsonObject,
  reading: Reading,
  { rules, expected, scanned }: { rules: CostRules; expected: CostType[]; scanned: unknown },
): CostContent {
  const meta = new Meta(message, reading.recorder, true);
  const tags = meta.dependentVtags(rules.tags);
  const layout: CostLayout = {
    member: 'cost-map',
    format: rules.format ?? 'rfc7285/11.2.3.6/format',
    scanned: scanned as CostTable | undefined,
  };
  const ownTag = versionTagIn(member(message, 'meta', 'vtag'))?.tag;
  return { ...readTypedCosts(message, reading, meta, layout, { rule: rules.costType, expected }), tags, ownTag };
}

export function readEndpointCosts(message: JsonObject, reading: Reading, rules?: Partial<CostRules>): CostContent {
  const { recorder, input } = reading;
  const meta = new Meta(message, recorder, true);
  const name = (text: string, path: string[]): string | Blocked => readEndpoint(text, recorder, path);
  const layout: CostLayout = { member: 'endpoint-cost-map', format: rules?.format ?? 'rfc7285/11.5.1.6/format', name };
  const type = { rule: rules?.costType ?? 'rfc7285/11.5.1.6/cost-type', expected: askedCostTypes(input) };
  return { ...readTypedCosts(message, reading, meta, layout, type), tags: [] };
}
