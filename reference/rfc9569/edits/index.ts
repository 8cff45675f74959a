// Building blocks for the faults and variants of TIPS.
import { type Reply, type Request, reply } from '../../core/messages.ts';
import type { Resource } from '../../core/resources.ts';
import type { Wrappers } from '../../core/seams.ts';
import { Version } from '../../core/versions.ts';
import { copy, type Loose, onEntry } from '../../edits/index.ts';
import type { Asking } from '../services/endpoints.ts';
import { type Edge, endOf, type Item, tagOf, type View } from '../services/view.ts';

export const PATCH_TYPES = 'incremental-change-media-types';

export const onTipsEntry = (edit: (entry: Loose) => unknown): Wrappers => onEntry('tips', edit);

export function carryingOnly(carrier: Resource, keeps: (id: string) => boolean): Resource {
  return { ...carrier, carries: new Map([...carrier.carries].filter(([id]) => keeps(id))) };
}

/** Changes the replies to one kind of request: "open", "next-edge" or "edge". */
export function onRole(role: string, change: (answer: Reply, request: Request) => Reply): Wrappers {
  return { serve: (next, request) => (request.role === role ? change(next(request), request) : next(request)) };
}

/** Edits the JSON of each successful answer to one kind of request. */
export function onSummaryMessage(asking: Asking, edit: (message: Loose, graph: Loose) => unknown): Wrappers {
  return onRole(asking, (answer) => {
    if (answer.status !== 200) return answer;
    const message = JSON.parse(`${answer.body}`);
    edit(message, message['tips-view-summary']['updates-graph-summary']);
    return { ...answer, body: JSON.stringify(message) };
  });
}

export function onEdgeStatus(status: number, change: (answer: Reply, view: View, edge: Edge) => Reply): Wrappers {
  return {
    edge(next, view, edge, request) {
      const answer = next(view, edge, request);
      return answer.status === status ? change(answer, view, edge) : answer;
    },
  };
}

export const onHeldPoll = (change: (held: Reply, view: View, edge: Edge) => Reply): Wrappers =>
  onEdgeStatus(102, change);

export function onItem(change: (item: Item, view: View, edge: Edge) => Item | undefined): Wrappers {
  return {
    item(next, view, edge) {
      const item = next(view, edge);
      return item && change(item, view, edge);
    },
  };
}

export const isShortcut = ({ from, to }: Edge): boolean => from > 0 && to > from + 1;

export const served = ({ type, body }: Item): Reply => reply(200, type, body);

export function withEdit(view: View, version: Version, edit: (message: Loose) => unknown): Version {
  const message = copy(version.message);
  edit(message);
  return new Version(view.resource, message, version.snapshot);
}

/** What a tag is to a view. */
export type TagAge = 'none' | 'current' | 'older' | 'unknown';

function ageOf({ versions }: View, tag: string | undefined): TagAge {
  if (tag === undefined) return 'none';
  if (tagOf(versions.at(-1) as Version) === tag) return 'current';
  return versions.some((each) => tagOf(each) === tag) ? 'older' : 'unknown';
}

export function recommending(asking: Asking, age: TagAge, choose: (view: View, usual: Edge) => Edge): Wrappers {
  return {
    recommend(next, view, tag, actual) {
      const usual = next(view, tag, actual);
      return actual === asking && ageOf(view, tag) === age ? choose(view, usual) : usual;
    },
  };
}

export const futureStep = (view: View): Edge => ({ from: endOf(view), to: endOf(view) + 1 });

export function startingAt(start: number): Wrappers {
  return { newView: (next, ...args) => ({ ...next(...args), start }) };
}
