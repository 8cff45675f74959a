// The summary of a view, as an open response and a recommendation of the next edge give it.
import type { JsonObject, Path, Recorder, RequirementId } from '../../../harness/index.ts';
import {
  asObject,
  Blocked,
  isObject,
  member,
  misplaced,
  misshapen,
  pointer,
  Untested,
} from '../../../harness/index.ts';
import { judgeViewUri } from './view-uri.ts';

export const OPEN_RESPONSE = 'rfc9569/6.2/response';
export const NEXT_RESPONSE = 'rfc9569/7.4.2/response';
export const SEQUENCE = 'rfc9569/2.2/sequence-numbers';

const VIEW = ['tips-view-summary'];
const GRAPH = [...VIEW, 'updates-graph-summary'];
const EDGE = [...GRAPH, 'start-edge-rec'];

export interface Edge {
  from: number;
  to: number;
}

/** The versions from "start-seq" to "end-seq". */
export interface Window {
  start: number;
  end: number;
}

/** What a message says. A merge patch can leave out any of it, and a broken message can lack any. */
export interface Told extends Partial<Window> {
  /** Null if a merge patch takes the recommendation away. */
  edge?: Partial<Edge> | null;
}

export interface OpenResponse extends Told {
  uri?: string;
  /** Why the view cannot be used. */
  damage?: Blocked;
}

/** Reads the members of one message, which break `rule` if they are misshapen. */
class Members {
  constructor(
    private readonly recorder: Recorder,
    private readonly rule: RequirementId,
  ) {}

  object(parent: JsonObject | undefined, path: Path): JsonObject | undefined {
    return asObject(this.value(parent, path, 'an object', isObject));
  }

  string(parent: JsonObject, path: Path): string | undefined {
    const value = this.value(parent, path, 'a string', (each) => typeof each === 'string');
    return typeof value === 'string' ? value : undefined;
  }

  sequenceNumber(parent: JsonObject | undefined, path: Path, required: boolean): number | undefined {
    if (!required && member(parent, ...path.slice(-1)) === undefined) return undefined;
    const value = this.value(parent, path, 'a number', (each) => typeof each === 'number');
    const number = typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value;
    if (typeof number !== 'number') return undefined;
    const flaw = {
      ...misshapen(path, number, 'a whole number of 0 or more'),
      message: `${pointer(path)} is ${number}`,
    };
    if (!this.recorder.that(SEQUENCE, Number.isInteger(number) && number >= 0, flaw)) return undefined;
    if (number > Number.MAX_SAFE_INTEGER / 2) throw new Untested('We cannot count with sequence numbers above 2^52.');
    return number;
  }

  /** A member that is missing is looked for where it may have been meant. */
  private value(
    parent: JsonObject | undefined,
    path: Path,
    expected: string,
    fits: (value: unknown) => boolean,
  ): unknown {
    if (!parent) return undefined;
    const name = String(path.at(-1));
    const value = member(parent, name);
    this.recorder.that(this.rule, fits(value), () => misshapen(path, value, expected, parent));
    return value ?? misplaced(parent, name);
  }
}

function judgeWindow({ start, end }: Told, recorder: Recorder): void {
  if (start === undefined) return;
  const place = { actual: String(start), path: pointer([...GRAPH, 'start-seq']) };
  recorder.that(SEQUENCE, start >= 1, {
    message: '"start-seq" is 0, which is no version',
    expected: '1 or more',
    ...place,
  });
  if (end === undefined) return;
  const message = `"start-seq" is ${start}, and lies after the "end-seq" of ${end}`;
  recorder.that(SEQUENCE, start <= end, { message, expected: `at most ${end}`, ...place });
}

function readSummary(message: JsonObject, recorder: Recorder, rule: RequirementId): Told | undefined {
  const whole = rule === OPEN_RESPONSE;
  const members = new Members(recorder, rule);
  const graph = members.object(members.object(message, VIEW) ?? message, GRAPH);
  if (!graph) return undefined;
  const start = members.sequenceNumber(graph, [...GRAPH, 'start-seq'], whole);
  const end = members.sequenceNumber(graph, [...GRAPH, 'end-seq'], whole);
  judgeWindow({ start, end }, recorder);
  const given = member(graph, 'start-edge-rec');
  if (!whole && (given === undefined || given === null)) return { start, end, edge: given };
  const edge = members.object(graph, EDGE);
  const from = members.sequenceNumber(edge, [...EDGE, 'seq-i'], whole);
  const to = members.sequenceNumber(edge, [...EDGE, 'seq-j'], whole);
  return { start, end, edge: edge && { from, to } };
}

export function readOpenResponse(message: JsonObject, recorder: Recorder): OpenResponse {
  const uri = new Members(recorder, OPEN_RESPONSE).string(message, ['tips-view-uri']);
  if (uri !== undefined) judgeViewUri(uri, recorder);
  const told = readSummary(message, recorder, OPEN_RESPONSE);
  const { start, end } = told ?? {};
  if (uri !== undefined && start !== undefined && end !== undefined && Math.max(start, 1) <= end)
    return { ...told, uri };
  const cause = recorder.observations.failureAmong([OPEN_RESPONSE, SEQUENCE], [recorder.resource]);
  return { ...told, uri, damage: cause ?? new Blocked(OPEN_RESPONSE, recorder.resource) };
}

/** The answer to a request for the next edge, which is a merge patch to the open response. */
export function readRecommendation(json: unknown, recorder: Recorder): Told {
  const message = asObject(json);
  if (!isObject(json)) recorder.fail(NEXT_RESPONSE, misshapen([], json, 'an object'));
  const told = message && readSummary(message, recorder, NEXT_RESPONSE);
  if (!told) throw new Blocked(NEXT_RESPONSE, recorder.resource);
  return told;
}

/** Whether the window has room for an edge, which can still be an optional one. */
export function covers({ start, end }: Window, { from, to }: Edge): boolean {
  return (from === 0 || from >= start) && from < to && to >= start && to <= end;
}

/** Whether the window cannot do without an edge: the snapshot of its start, or a step. */
export function needs(window: Window, edge: Edge): boolean {
  return covers(window, edge) && edge.to === (edge.from === 0 ? window.start : edge.from + 1);
}

export function nameOfEdge({ from, to }: Edge): string {
  if (from === 0) return `the snapshot 0→${to}`;
  return `the ${to === from + 1 ? 'step' : 'edge'} ${from}→${to}`;
}
