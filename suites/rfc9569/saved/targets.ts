import type { SavedExchange } from '../../../harness/saved/index.ts';
import type { Edge } from '../messages/summary.ts';
import { tips } from '../resources/tips.ts';

/** What a request to a view is for: an edge, or else the recommendation of one. */
export interface Target {
  /** The path of the view's graph, up to and with "/ug". */
  root: string;
  edge?: Edge;
}

const IN_GRAPH = /^(.*\/ug)(?:\/(\d{1,15})\/(\d{1,15}))?$/;

/** Undefined for a request to anything but a view. */
export function targetOf({ request, resource, kind }: SavedExchange): Target | undefined {
  const { url, method } = request?.saved ?? {};
  const [, root, from, to] = IN_GRAPH.exec(url?.pathname ?? '') ?? [];
  if (resource || root === undefined) return undefined;
  if (from === undefined) return method === 'POST' && kind === tips ? { root } : undefined;
  return method === 'GET' ? { root, edge: { from: Number(from), to: Number(to) } } : undefined;
}
