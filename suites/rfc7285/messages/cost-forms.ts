// What later RFCs can make of the value that a pair has.
import type { Blocked, Path, Reading, Recorder } from '../../../harness/index.ts';
import { ExtensionPoint } from '../../../harness/index.ts';
import type { CostTable } from './cost-table.ts';
import type { CostType, Meta } from './meta.ts';

/** Stands for a value whose fault has been reported. */
export const UNREADABLE = Symbol('unreadable');

/** The value of one pair, or a part of that value, and where it stands in the message. */
export interface Cell {
  src: string;
  dst: string;
  path: Path;
  value: unknown;
}

/** One cost for each pair, out of the several that an answer has for it. */
export interface CostSeries {
  type: CostType;
  /** Leads on from a pair to this cost. Empty if it is the pair's whole value. */
  key: string[];
  costs: CostTable;
  /** For the mode of an extension, whose values are no numbers: the values as they came. */
  cells?: Cell[];
}

/** The costs of an answer in which a pair has more than one. */
export interface CostArrays {
  series: CostSeries[];
  /** The series that can be compared with one that has this key in another answer. */
  find(key: string[]): CostSeries | undefined;
  /** Set if some value could not be read. */
  loss?: Blocked;
}

export interface CostForm {
  /** In place of the rule for "cost-type". Gives a failure after which nobody knows what the costs mean. */
  judgeTypes?(meta: Meta): Blocked | undefined;
  read(cells: Cell[], meta: Meta): CostArrays;
}

/** Gives the form of the answer, if the request has chosen one. The latest RFC that does so decides. */
export const costForms = new ExtensionPoint<(reading: Reading) => CostForm | undefined>();

export function formOf(reading: Reading): CostForm | undefined {
  const site = reading.resource?.site ?? reading.site;
  const forms = site ? costForms.in(site) : [];
  return forms.map((formFor) => formFor(reading)).findLast(Boolean);
}

/** What the costs of a type must be, beyond what their mode demands. */
export interface ValueRule {
  admits(type: CostType, value: number): boolean;
  judge(type: CostType, costs: CostTable, pathOf: (src: string, dst: string) => Path, recorder: Recorder): void;
}

export const valueRules = new ExtensionPoint<ValueRule>();
