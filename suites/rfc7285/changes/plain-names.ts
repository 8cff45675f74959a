import { isObject } from '../../../harness/index.ts';
import type { MapState } from '../../../schemas/state.ts';
import type { Edit } from './edits.ts';

const PLAIN = /^[pqr]\d*$/;
/** The members of edits and inputs that hold PID names. */
const NAMING = new Set(['pid', 'to', 'src', 'dst', 'peer', 'pids']);

function renamed(value: unknown, from: string, to: string, naming = false): unknown {
  if (Array.isArray(value)) return value.map((item) => renamed(item, from, to, naming));
  if (!isObject(value)) return naming && value === from ? to : value;
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [key, renamed(inner, from, to, naming || NAMING.has(key))]),
  );
}

/** For each awkward name that the edits bring in, `series` with a plain one in its place. */
export function* withPlainerNames<T>(series: T, start: MapState, edits: Edit[]): Generator<T> {
  const own = Object.keys(start['network-map']);
  const brought = edits.flatMap((edit) => {
    if (edit.kind === 'add a PID') return edit.pid;
    return edit.kind === 'rename a PID' ? edit.to : [];
  });
  let number = 1;
  while (own.includes(`p${number}`) || brought.includes(`p${number}`)) number++;
  for (const name of new Set(brought)) {
    if (!PLAIN.test(name) && !own.includes(name)) yield renamed(series, name, `p${number}`) as T;
  }
}
