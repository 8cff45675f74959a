import type { Arbitrary } from 'fast-check';
import type { Family, FastCheck, Site } from '../../../harness/index.ts';
import type { MapState } from '../../../schemas/state.ts';
import { valueRules } from '../messages/cost-forms.ts';
import { applyEdit, type Edit } from './edits.ts';
import { Model } from './model.ts';

/** The bounds that generated constraints use. Costs often land right on them. */
export const BOUNDS = [0, 5, 10, 12.5];

/** No two are so near each other that a rounded one could pass for the other. */
const VALUES = [
  0,
  0,
  0,
  1,
  2,
  7,
  42,
  -3,
  ...BOUNDS,
  0.1,
  0.30000000000000004,
  3.123456789012345,
  9.75,
  123456789.125,
  2 ** 31,
  2 ** 32 + 5,
  10 ** 12,
  2 ** 53 - 1,
  1e21,
];
const INHERITED = ['__proto__', 'constructor', 'hasOwnProperty', 'toString', 'valueOf'];
const ALL_CHARACTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';
const NAMES = [
  ...[
    '__proto__',
    '__proto__',
    'constructor',
    ...INHERITED,
    'prototype',
    'toJSON',
    'length',
    '7',
    '0',
    '-',
    'meta',
    'ipv4',
  ],
  ...['p', 'q', 'r', 'x-:@_', `${ALL_CHARACTERS}-_`, `@:${ALL_CHARACTERS}`],
];

type Kind = Edit['kind'];

const FIRST_MOVES: Kind[] = [
  ...([
    'set a cost',
    'set a cost',
    'set a cost',
    'remove a cost',
    'remove a cost',
    'empty a row',
    'change nothing',
  ] as const),
  ...([
    'add a PID',
    'add a PID',
    'remove a PID',
    'rename a PID',
    'rename a PID',
    'return to an earlier state',
  ] as const),
  ...([
    'add prefixes',
    'add prefixes',
    'add prefixes',
    'move prefixes',
    'split prefixes',
    'remove prefixes',
    'remove prefixes',
  ] as const),
];

/** Diff code goes wrong where one change meets the last, so many changes work on what the last one touched. */
const FOLLOW_UPS: Partial<Record<Kind, Kind[]>> = {
  'set a cost': ['remove a cost', 'remove a cost', 'set a cost', 'return to an earlier state'],
  'remove a cost': ['restore a cost'],
  'empty a row': ['set a cost', 'restore a cost'],
  'add a PID': ['remove a PID', 'rename a PID', 'remove prefixes'],
  'rename a PID': ['remove a PID', 'rename a PID'],
  'add prefixes': ['remove prefixes', 'remove prefixes', 'remove prefixes', 'move prefixes'],
  'split prefixes': ['remove prefixes', 'move prefixes'],
  'move prefixes': ['move prefixes', 'return to an earlier state'],
  'return to an earlier state': ['return to an earlier state'],
};

interface Focus {
  pid?: string;
  dst?: string;
  family?: Family;
}

/** Turns the numbers that fast-check drew into choices. */
class Dice {
  private used = 0;

  constructor(private readonly numbers: number[]) {}

  below(limit: number): number {
    const round = Math.floor(this.used / this.numbers.length);
    return Math.floor((this.numbers[this.used++ % this.numbers.length] as number) / 7 ** round) % Math.max(1, limit);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)] as T;
  }

  /** One to three elements: from the start, from the end, or from anywhere. */
  run<T>(items: T[]): T[] {
    const count = this.pick([1, 2, 2, 3]);
    const start = this.pick([0, Math.max(0, items.length - count), this.below(items.length)]);
    return items.filter((_, at) => at >= start && at < start + count);
  }
}

/** The metrics whose costs change, and the values that are lawful in all of them. */
interface Costs {
  metrics: string[];
  values: number[];
}

function draw(kind: Kind, history: MapState[], focus: Focus, { metrics, values }: Costs, dice: Dice): Edit {
  const model = new Model(history.at(-1) as MapState);
  const pids = [...model.pids.keys()];
  const pid = focus.pid !== undefined && model.pids.has(focus.pid) ? focus.pid : dice.pick(pids);
  const row = model.costs.get(metrics[0] ?? '')?.get(pid) ?? new Map<string, number>();
  const group = model.pids.get(pid) ?? new Map<string, string[]>();
  const family = focus.family ?? dice.pick(model.families);
  const held = group.get(family) ?? [];
  const name = dice.pick(NAMES.filter((each) => !model.pids.has(each)));
  const value = dice.pick([...values, ...[...row.values()].slice(0, 3)]);
  const fresh = model.sparePrefixes(family, 1 + dice.below(3), dice.below(200));
  switch (kind) {
    case 'set a cost':
      return { kind, metrics, src: pid, dst: focus.dst ?? dice.pick(pids), value };
    case 'restore a cost': {
      const earlier = [...(new Model(history.at(-2) ?? model.state).costs.get(metrics[0] ?? '')?.get(pid) ?? [])];
      const [dst = pid, old = value] = earlier.find(([each]) => !row.has(each)) ?? [];
      return { kind, metrics, src: pid, dst, value: old };
    }
    case 'remove a cost': {
      const falsy = [...row.keys()].filter((dst) => row.get(dst) === 0);
      return {
        kind,
        metrics,
        src: pid,
        dst: focus.dst ?? dice.pick(row.size > 0 ? [...row.keys(), ...falsy, ...falsy] : pids),
      };
    }
    case 'empty a row':
      return { kind, metrics, src: pid };
    case 'add a PID':
      return {
        kind,
        pid: name,
        family,
        prefixes: fresh,
        ...(dice.below(3) > 0 && { costs: { metrics, peer: pid, value } }),
      };
    case 'remove a PID':
      return { kind, pid };
    case 'rename a PID':
      return { kind, pid, to: name };
    case 'add prefixes':
      return { kind, pid, family, prefixes: fresh, at: dice.pick([0, 0, dice.below(held.length), held.length]) };
    case 'move prefixes':
      return { kind, pid, to: dice.pick(pids), family, prefixes: dice.run(held) };
    case 'split prefixes':
    case 'remove prefixes':
      return { kind, pid, family, prefixes: dice.run(held) };
    case 'change nothing':
      return { kind };
    default:
      return { kind, steps: 1 + dice.below(Math.min(2, history.length - 1)) };
  }
}

function focusAfter(edit: Edit): Focus {
  if ('src' in edit) return { pid: edit.src, dst: 'dst' in edit ? edit.dst : undefined };
  return {
    pid: 'to' in edit ? edit.to : 'pid' in edit ? edit.pid : undefined,
    family: 'family' in edit ? edit.family : undefined,
  };
}

function resolve(start: MapState, costs: Costs, rolls: number[][]): Edit[] {
  const history = [start];
  const edits = [] as Edit[];
  for (const numbers of rolls) {
    const dice = new Dice(numbers);
    const last = edits.at(-1);
    const followUps = last && dice.below(5) < 3 ? FOLLOW_UPS[last.kind] : undefined;
    const hurried = dice.below(7) === 0;
    // An edit that does not fit the state gets two more tries.
    for (let tries = 0; tries < 3; tries++) {
      const following = tries === 0 && last && followUps;
      const edit = draw(dice.pick(following || FIRST_MOVES), history, following ? focusAfter(last) : {}, costs, dice);
      const next = applyEdit(history, edit);
      if (next === history.at(-1) && edit.kind !== 'change nothing' && tries < 2) continue;
      edits.push(next === history.at(-1) ? { kind: 'change nothing' } : { ...edit, ...(hurried && { hurried }) });
      history.push(next);
      break;
    }
  }
  return edits;
}

/** Series of lawful changes to `start`. Costs change in the given metrics. */
export function editSeries(fc: FastCheck, start: MapState, metrics: string[], site?: Site): Arbitrary<Edit[]> {
  const rules = site ? valueRules.in(site) : [];
  const values = VALUES.filter((value) =>
    metrics.every((metric) => rules.every((rule) => rule.admits({ metric, mode: 'numerical' }, value))),
  );
  const roll = fc.array(fc.nat(), { minLength: 16, maxLength: 16 });
  return fc
    .array(roll, { minLength: 5, maxLength: 9, size: 'max' })
    .map((rolls) => resolve(start, { metrics, values }, rolls));
}

/** The same series with less in it, the biggest cuts first. */
export function* simplerSeries(edits: Edit[]): Generator<Edit[]> {
  if (edits.length > 1) yield edits.slice(-1);
  if (edits.length > 2) yield edits.slice(-2);
  for (const at of edits.length > 1 ? edits.keys() : []) yield edits.toSpliced(edits.length - 1 - at, 1);
  for (const [at, edit] of edits.entries()) {
    const { hurried, ...plain } = edit;
    const simpler: Edit[] = [
      ...(hurried ? [plain] : []),
      ...('costs' in edit && edit.costs ? [{ ...edit, costs: undefined }] : []),
      ...('costs' in edit && edit.costs && edit.costs.value !== 1
        ? [{ ...edit, costs: { ...edit.costs, value: 1 } }]
        : []),
      ...('prefixes' in edit && edit.prefixes.length > 1
        ? [edit.prefixes.slice(1), edit.prefixes.slice(0, -1)].map((prefixes) => ({ ...edit, prefixes }))
        : []),
      ...('value' in edit && edit.value !== 1 ? [{ ...edit, value: 1 }] : []),
      ...('steps' in edit && edit.steps > 1 ? [{ ...edit, steps: edit.steps - 1 }] : []),
    ];
    for (const each of simpler) yield edits.with(at, each);
  }
}
