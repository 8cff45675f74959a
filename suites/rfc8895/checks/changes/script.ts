import type { Family, JsonObject, Prefix, Resource } from '../../../../harness/index.ts';
import { formatEndpoint, parsePrefix } from '../../../../harness/index.ts';
import type { MapState } from '../../../../schemas/state.ts';
import { type Edit, Model, statesAlong } from '../../../rfc7285/index.ts';
import type { Substream } from '../shared/services.ts';

/** A fixed series of changes, each aimed at a rule, so that no verdict depends on luck. */
export interface Script {
  /** The state before the streams open. */
  start: MapState;
  edits: Edit[];
  /** What the changes are about, for the inputs of POST substreams. */
  pids: string[];
  endpoints: string[];
}

const BOUND = 10;
export const SCRIPT_LENGTH = 27;

export function endpointIn(family: Family, prefix: string): string {
  const { first, length } = parsePrefix(family, prefix) as Prefix;
  return formatEndpoint({ family, value: first + (length % 32 === 0 && length > 0 ? 0n : 1n) });
}

/** One metric other than routingcost, with its statistics, which a driver can compute from it. */
function oneMetricOf(metrics: string[]): string[] {
  const baseOf = (metric: string): string => metric.replace(/(?<!^priv):[^:]*$/, '');
  const chosen = metrics.map(baseOf).find((base) => base !== 'routingcost');
  return metrics.filter((metric) => baseOf(metric) === chosen);
}

/** `word` makes the content new to the server. */
export function scriptFor(state: MapState, word: string): Script {
  const model = new Model(state);
  const [family = 'ipv4'] = model.families;
  const metrics = [...model.costs.keys()];
  const spare = model.sparePrefixes(family, 9);
  const otherFamily = model.families.at(-1) ?? family;
  const other = { family: otherFamily, prefixes: model.sparePrefixes(otherFamily, 1, 30) };
  const own = [...model.pids.keys()].slice(0, 3);
  const [a = `a-${word}`, b = `b-${word}`, c = `c-${word}`] = own;
  const d = `d-${word}`;
  const e = `e-${word}`;
  const f = `f-${word}`;
  const some = (from: number, to: number): { family: Family; prefixes: string[] } => ({
    family,
    prefixes: spare.slice(from, to),
  });
  const set = (src: string, dst: string, value: number): Edit => ({ kind: 'set a cost', metrics, src, dst, value });
  const oneMetric = oneMetricOf(metrics);
  // An answer with several costs for a pair then has null in one place.
  const loseOneMetric: Edit = { kind: 'remove a cost', metrics: oneMetric, src: a, dst: c };
  const preparation: Edit[] = [
    ...[a, b, c].map(
      (pid, at): Edit =>
        own.includes(pid)
          ? { kind: 'add prefixes', pid, at: 0, ...some(at, at + 1) }
          : { kind: 'add a PID', pid, ...some(at, at + 1) },
    ),
    ...[set(a, a, 1), set(a, b, 5), set(a, c, 20), set(b, a, 8), set(b, c, 30), set(c, a, 12)],
  ];
  const edits: Edit[] = [
    set(a, b, 6),
    set(a, c, 25),
    set(a, c, 7),
    set(b, a, 40),
    { kind: 'change nothing' },
    { kind: 'add prefixes', pid: a, at: 1, ...some(3, 6) },
    { kind: 'add a PID', pid: d, ...some(6, 8), costs: { metrics, peer: a, value: 9 } },
    { kind: 'move prefixes', pid: a, to: b, ...some(3, 4) },
    { kind: 'remove a cost', metrics, src: a, dst: b },
    { kind: 'restore a cost', metrics, src: a, dst: b, value: 6 },
    set(a, c, 0),
    ...(oneMetric.length > 0 ? [loseOneMetric] : []),
    { kind: 'remove a cost', metrics, src: a, dst: c },
    { kind: 'remove prefixes', pid: a, ...some(4, 6) },
    { kind: 'empty a row', metrics, src: c },
    // A new PID with no addresses, which then gains an address type.
    { kind: 'add a PID', pid: e, ...some(0, 0) },
    { kind: 'add prefixes', pid: e, at: 0, ...some(8, 9) },
    // Two ways back to a state, neither of which is the way that first led there.
    { kind: 'remove prefixes', pid: d, ...some(7, 8) },
    { kind: 'return to an earlier state', steps: 1 },
    set(b, c, BOUND),
    { kind: 'return to an earlier state', steps: 1 },
    // A PID that loses one address type and keeps another, and one that loses all its addresses.
    { kind: 'add prefixes', pid: d, at: 0, ...other },
    { kind: 'remove prefixes', pid: d, ...other },
    { kind: 'remove prefixes', pid: e, ...some(8, 9) },
    { kind: 'split prefixes', pid: d, ...some(6, 7) },
    { kind: 'rename a PID', pid: d, to: f },
    { kind: 'remove a PID', pid: f },
  ];
  const endpoints = [0, 1, 2, 3, 6].flatMap((at) => (spare[at] ? endpointIn(family, spare[at]) : []));
  return { start: statesAlong([state], preparation).at(-1) as MapState, edits, pids: [a, b, c, d, e], endpoints };
}

/** The ways in which to follow a resource, given what the changes will touch. `sample` is an input that it has served. */
export function substreamsFor(
  resource: Resource,
  sample: JsonObject | undefined,
  { pids, endpoints }: Pick<Script, 'pids' | 'endpoints'>,
  bound = BOUND,
): Substream[] {
  if (!sample) return [{ resource }];
  return resource.kind
    .requestsAbout(resource, sample, { pids, endpoints, bound })
    .map((input) => ({ resource, input }));
}
