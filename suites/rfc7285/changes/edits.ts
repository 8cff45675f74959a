import { BITS, type Family, list, makePrefix, parsePrefix, sizeOf } from '../../../harness/index.ts';
import type { MapState } from '../../../schemas/state.ts';
import { Model } from './model.ts';

interface Prefixes {
  pid: string;
  family: Family;
  prefixes: string[];
}

/** One change to a network map or its costs. One that does not fit the state, or would make it unlawful, does nothing. */
export type Edit = (
  | { kind: 'set a cost' | 'restore a cost'; metrics: string[]; src: string; dst: string; value: number }
  | { kind: 'remove a cost'; metrics: string[]; src: string; dst: string }
  | { kind: 'empty a row'; metrics: string[]; src: string }
  | ({ kind: 'add a PID'; costs?: { metrics: string[]; peer: string; value: number } } & Prefixes)
  | { kind: 'remove a PID'; pid: string }
  | { kind: 'rename a PID'; pid: string; to: string }
  | ({ kind: 'add prefixes'; at: number } & Prefixes)
  | ({ kind: 'move prefixes'; to: string } & Prefixes)
  | ({ kind: 'split prefixes' | 'remove prefixes' } & Prefixes)
  | { kind: 'change nothing' }
  | { kind: 'return to an earlier state'; steps: number }
) & {
  /** The next change follows with no wait. */
  hurried?: boolean;
};

export function wordsFor(edit: Edit): string {
  const only =
    'metrics' in edit && edit.metrics.length === 1 && edit.metrics[0] !== 'routingcost' ? ` (${edit.metrics[0]})` : '';
  const words = (): string => {
    switch (edit.kind) {
      case 'set a cost':
      case 'restore a cost':
        return `set ${edit.src}→${edit.dst} to ${edit.value}`;
      case 'remove a cost':
        return `remove the cost ${edit.src}→${edit.dst}`;
      case 'empty a row':
        return `remove all costs from ${edit.src}`;
      case 'add a PID': {
        const costs = edit.costs ? ` and the cost ${edit.costs.value} to and from ${edit.costs.peer}` : '';
        return `add PID ${edit.pid} with ${edit.prefixes.length > 0 ? list(edit.prefixes) : 'no addresses'}${costs}`;
      }
      case 'remove a PID':
        return `remove PID ${edit.pid}`;
      case 'rename a PID':
        return `rename PID ${edit.pid} to ${edit.to}`;
      case 'add prefixes':
        return `add ${list(edit.prefixes)} to ${edit.pid} at index ${edit.at}`;
      case 'move prefixes':
        return `move ${list(edit.prefixes)} from ${edit.pid} to ${edit.to}`;
      case 'split prefixes':
        return `split ${list(edit.prefixes)} of ${edit.pid}`;
      case 'remove prefixes':
        return `remove ${list(edit.prefixes)} from ${edit.pid}`;
      case 'change nothing':
        return 'change nothing';
      default:
        return `return to the state of ${edit.steps} ${edit.steps === 1 ? 'change' : 'changes'} ago`;
    }
  };
  return words() + only + (edit.hurried ? ' (no wait)' : '');
}

function setCost(model: Model, metrics: string[], src: string, dst: string, value: number): void {
  if (!model.pids.has(src) || !model.pids.has(dst)) return;
  for (const rows of metrics.flatMap((metric) => model.costs.get(metric) ?? []))
    rows.set(src, (rows.get(src) ?? new Map()).set(dst, value));
}

/** With no new name, the PID goes. */
function rename(model: Model, pid: string, to?: string): void {
  const renamed = <T>(map: Map<string, T>): Map<string, T> =>
    new Map(
      [...map].flatMap(([key, value]): [string, T][] =>
        key !== pid ? [[key, value]] : to === undefined ? [] : [[to, value]],
      ),
    );
  model.pids = renamed(model.pids);
  for (const [metric, rows] of model.costs)
    model.costs.set(metric, renamed(new Map([...rows].map(([src, row]) => [src, renamed(row)]))));
}

function halves(family: Family, text: string): string[] {
  const prefix = parsePrefix(family, text);
  if (!prefix || prefix.length === BITS[family]) return [text];
  const { first, length } = prefix;
  return [first, first + sizeOf(family, length + 1)].map((start) => makePrefix(family, start, length + 1).text);
}

function editPrefixes(model: Model, edit: Edit & Prefixes): void {
  const { family, prefixes } = edit;
  const group = model.pids.get(edit.pid);
  const held = group?.get(family) ?? [];
  const kept = held.filter((prefix) => !prefixes.includes(prefix));
  if (edit.kind === 'add prefixes') group?.set(family, held.toSpliced(edit.at, 0, ...prefixes));
  if (edit.kind === 'remove prefixes') group?.set(family, kept);
  if (edit.kind === 'split prefixes')
    group?.set(
      family,
      held.flatMap((prefix) => (prefixes.includes(prefix) ? halves(family, prefix) : prefix)),
    );
  const successor = edit.kind === 'move prefixes' && edit.to !== edit.pid ? model.pids.get(edit.to) : undefined;
  if (!successor) return;
  group?.set(family, kept);
  successor.set(family, [...(successor.get(family) ?? []), ...held.filter((prefix) => prefixes.includes(prefix))]);
}

function perform(model: Model, edit: Edit): void {
  const tables = 'metrics' in edit ? edit.metrics.flatMap((metric) => model.costs.get(metric) ?? []) : [];
  if (edit.kind === 'set a cost' || edit.kind === 'restore a cost')
    setCost(model, edit.metrics, edit.src, edit.dst, edit.value);
  else if (edit.kind === 'remove a cost') for (const rows of tables) rows.get(edit.src)?.delete(edit.dst);
  else if (edit.kind === 'empty a row') for (const rows of tables) rows.delete(edit.src);
  else if (edit.kind === 'remove a PID' && model.pids.size > 2) rename(model, edit.pid);
  else if (edit.kind === 'rename a PID' && !model.pids.has(edit.to)) rename(model, edit.pid, edit.to);
  else if (edit.kind === 'add a PID' && !model.pids.has(edit.pid)) {
    model.pids.set(edit.pid, new Map([[edit.family, [...edit.prefixes]]]));
    if (!edit.costs) return;
    const { metrics, peer, value } = edit.costs;
    setCost(model, metrics, edit.pid, peer, value);
    setCost(model, metrics, peer, edit.pid, value);
  } else if ('prefixes' in edit) editPrefixes(model, edit);
}

/** The state after one more edit. `history` ends with the present state, which comes back if the edit does nothing. */
export function applyEdit(history: MapState[], edit: Edit): MapState {
  const present = history.at(-1) as MapState;
  if (edit.kind === 'return to an earlier state')
    return history[Math.max(0, history.length - 1 - edit.steps)] as MapState;
  const model = new Model(present);
  const reach = 'pid' in edit ? model.reach : undefined;
  perform(model, edit);
  if (reach !== undefined && model.reach !== reach) return present;
  const { state } = model;
  return JSON.stringify(state) === JSON.stringify(present) ? present : state;
}

/** The states so far, and the state after each edit. */
export function statesAlong(past: MapState[], edits: Edit[]): MapState[] {
  const history = [...past];
  for (const edit of edits) history.push(applyEdit(history, edit));
  return history;
}
