// What we know of one view, for as long as it is open.
import type { Evidence, JsonObject, Recorder, Resource } from '../../../harness/index.ts';
import { Disturbed } from '../../../harness/index.ts';
import type { Edge, Told, Window } from '../messages/summary.ts';
import type { GraphAddress } from '../messages/view-uri.ts';

export const RIGHT_SHIFT = 'rfc9569/3.2/right-shift';
export const REOPENED = 'rfc9569/3.2/reopened-view';

/** What a view is of. */
export interface Subject {
  service: Resource;
  resource: Resource;
  input?: JsonObject;
}

export interface Summary {
  window: Window;
  /**
   * The recommended edge, or undefined for none. A merge patch that leaves out a part of it has two readings, and an
   * open response whose edge cannot be read has none.
   */
  edges: (Edge | undefined)[];
  evidence: Evidence;
}

/** A server can close a view at any time, so the check starts again. */
export class ViewClosed extends Disturbed {
  constructor({ service }: Subject) {
    super(`${service.id} kept closing its views.`);
  }
}

const textOf = ({ start, end }: Window): string => `${start} to ${end}`;

function patched(base: Edge | undefined, patch: Told['edge']): Edge | undefined {
  const from = patch?.from ?? base?.from;
  const to = patch?.to ?? base?.to;
  return patch === null || from === undefined || to === undefined ? undefined : { from, to };
}

export class View {
  closed = false;
  /** Whether an open request has named another view, so that none tells of this one. */
  unshared = false;
  /** The version of the snapshot that was last recommended. */
  snapshot: number;
  /** Of the edges that it has served, one to the latest version. */
  furthestEdge?: Edge;
  /** How many open requests may have made it again without our noticing. */
  possibleRemakes = 0;
  private openedEdge?: Edge;
  private latestEdge?: Edge;

  /** `addresses` are where its graph may be, of which the first is used. */
  constructor(
    readonly subject: Subject,
    readonly base: URL,
    public addresses: GraphAddress[],
    public window: Window,
  ) {
    this.snapshot = window.start;
  }

  /** Takes an open response that names this view. */
  opened(window: Window, told: Told, evidence: Evidence, recorder: Recorder): Summary {
    this.shiftTo(window, recorder);
    this.openedEdge = patched(undefined, told.edge);
    this.recommend(this.openedEdge);
    return { window, edges: this.openedEdge ? [this.openedEdge] : [], evidence };
  }

  /** Takes the answer to a request for the next edge. */
  patch(told: Told, evidence: Evidence, recorder: Recorder): Summary {
    const window = { start: Math.max(1, told.start ?? this.window.start), end: told.end ?? this.window.end };
    this.shiftTo(window, recorder);
    const edges = [patched(this.openedEdge, told.edge), patched(this.latestEdge, told.edge)];
    this.recommend(edges[1]);
    return { window, edges: JSON.stringify(edges[0]) === JSON.stringify(edges[1]) ? [edges[0]] : edges, evidence };
  }

  /** Whether an open response with this window is of the same view, and not of one that was made again at its URI. */
  continuesAs(window: Window, recorder: Recorder): boolean {
    this.closed = !recorder.that(REOPENED, window.end >= this.window.end, {
      message: `an open request gave the URI of a view of the versions ${textOf(this.window)}, with the versions ${textOf(window)}`,
      expected: `an "end-seq" of at least ${this.window.end}, or another URI`,
      actual: String(window.end),
    });
    return !this.closed;
  }

  /** Gives the error by which a check starts again. */
  markClosed(): ViewClosed {
    this.closed = true;
    return new ViewClosed(this.subject);
  }

  private recommend(edge: Edge | undefined): void {
    this.latestEdge = edge;
    if (edge?.from === 0) this.snapshot = edge.to;
  }

  private shiftTo(window: Window, recorder: Recorder): void {
    const before = this.window;
    this.window = window;
    if (window.start === before.start && window.end === before.end) return;
    recorder.that(RIGHT_SHIFT, window.start >= before.start && window.end >= before.end, {
      message: `the window of a view went from the versions ${textOf(before)} to the versions ${textOf(window)}`,
      expected: `a "start-seq" of at least ${before.start}, and an "end-seq" of at least ${before.end}`,
      actual: textOf(window),
    });
  }
}
