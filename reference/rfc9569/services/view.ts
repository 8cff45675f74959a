import type { Core } from '../../core/core.ts';
import type { Query } from '../../core/queries.ts';
import type { Resource } from '../../core/resources.ts';
import type { Version } from '../../core/versions.ts';
import { memoize } from '../../data/json.ts';
import { hashOf } from '../../data/snapshot.ts';
import { equal } from '../../rfc8895/index.ts';

export const VIEW_PATH = '/views/';
/** Small, so that a few changes move it. */
export const WINDOW = 8;
const MAX_VIEWS = 1000;

export interface Edge {
  from: number;
  to: number;
}

/** What an edge holds. */
export interface Item {
  type: string;
  body: Buffer | string;
}

/** What a valid open request asks for. */
export interface Wanted {
  service: Resource;
  resource: Resource;
  query: Query;
  tag?: string;
}

export interface View extends Omit<Wanted, 'tag'> {
  /** The last segment of its URI. */
  token: string;
  start: number;
  /** From `start` on. */
  versions: Version[];
  /** The step out of each version but the last. */
  steps: Item[];
  /** Each wakes a request that waits for the next version. */
  polls: Set<() => void>;
}

/** The open views of a server by token, the least recently used first. */
export const viewsOf = memoize((_: Core) => new Map<string, View>());

export const endOf = ({ start, versions }: View): number => start + versions.length - 1;

export const versionAt = ({ start, versions }: View, seq: number): Version | undefined => versions[seq - start];

export function tagOf({ message }: Version): string | undefined {
  return (message.meta as { vtag?: { tag?: string } } | undefined)?.vtag?.tag;
}

/** Equal requests share a view. */
export function tokenFor({ service, resource, query }: Wanted): string {
  return hashOf([service.id, resource.id, query]).slice(0, 24);
}

export function newView(core: Core, { service, resource, query }: Wanted, token: string): View {
  const view: View = { service, resource, query, token, start: 1, versions: [], steps: [], polls: new Set() };
  view.versions.push(core.seams.latestFor(view));
  return view;
}

export function wake({ polls }: View): void {
  for (const poll of [...polls]) poll();
}

export function closeView(core: Core, view: View): void {
  viewsOf(core).delete(view.token);
  wake(view);
}

/** A view follows the data only while someone asks, so several changes can give one version. */
export function findView(core: Core, token: string): View | undefined {
  const views = viewsOf(core);
  const view = views.get(token);
  if (!view) return undefined;
  views.delete(token);
  views.set(token, view);
  core.seams.catchUp(view);
  return view;
}

export function viewFor(core: Core, wanted: Wanted): View {
  const views = viewsOf(core);
  const token = core.seams.tokenFor(wanted);
  const view = findView(core, token) ?? core.seams.newView(wanted, token);
  views.set(token, view);
  const idle = views.size > MAX_VIEWS && [...views.values()].find(({ polls }) => polls.size === 0);
  if (idle) closeView(core, idle);
  return view;
}

export function append(core: Core, view: View, version: Version): void {
  view.steps.push(core.seams.step(view, view.versions.at(-1) as Version, version));
  view.versions.push(version);
  if (view.versions.length > WINDOW) {
    view.start++;
    view.versions.shift();
    view.steps.shift();
  }
  core.seams.wake(view);
}

export function catchUp(core: Core, view: View): void {
  const version = core.seams.latestFor(view);
  if (!equal(view.versions.at(-1)?.message, version.message)) core.seams.append(view, version);
}
