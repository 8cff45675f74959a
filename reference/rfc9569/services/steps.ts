import type { Core } from '../../core/core.ts';
import type { Reply, Request } from '../../core/messages.ts';
import { EVERYTHING, type Query } from '../../core/queries.ts';
import type { Resource } from '../../core/resources.ts';
import type { Wrappers } from '../../core/seams.ts';
import { Version } from '../../core/versions.ts';
import { diff, type Substream } from '../../rfc8895/index.ts';
import { type Asking, askView, edgeReply, open, openResponse, placeOf, readNextEdge, readOpen } from './endpoints.ts';
import { itemAt, recommend, type Summary, summaryOf, updateItem } from './graph.ts';
import { offerTips, withTips } from './offer.ts';
import {
  append,
  catchUp,
  type Edge,
  findView,
  type Item,
  newView,
  tokenFor,
  VIEW_PATH,
  type View,
  viewFor,
  viewsOf,
  type Wanted,
  wake,
} from './view.ts';

interface TipsSeams {
  readOpen(service: Resource, input: unknown, client: string): Wanted;
  readNextEdge(view: View, input: unknown): string | undefined;
  tokenFor(wanted: Wanted): string;
  newView(wanted: Wanted, token: string): View;
  viewUri(view: View, origin: string): string;

  /** What the last version of a view should hold. */
  latestFor(view: View): Version;
  catchUp(view: View): void;
  append(view: View, version: Version): void;
  wake(view: View): void;
  step(view: View, before: Version, after: Version): Item;
  shortcut(view: View, before: Version, after: Version): Item;

  /** Undefined for an edge that does not exist. */
  item(view: View, edge: Edge): Item | undefined;
  edge(view: View, edge: Edge, request: Request): Reply;
  recommend(view: View, tag: string | undefined, asking: Asking): Edge;
  summary(view: View, edge: Edge, asking: Asking): Summary;
}

declare module '../../core/seams.ts' {
  interface Seams extends TipsSeams {}
}

function tipsSeams(core: Core): TipsSeams {
  const { seams } = core;
  return {
    readOpen: (service, input, client) => readOpen(core, service, input, client),
    readNextEdge,
    tokenFor,
    newView: (wanted, token) => newView(core, wanted, token),
    viewUri: ({ token }, origin) => origin + VIEW_PATH + token,
    latestFor: ({ resource, query }) => core.versionOf(resource, query, core.snapshot),
    catchUp: (view) => catchUp(core, view),
    append: (view, version) => append(core, view, version),
    wake,
    step: (view, before, after) => updateItem(view, before, after, (...args) => seams.writePatch(...args, view)),
    shortcut: (view, before, after) => updateItem(view, before, after, diff),
    item: (view, edge) => itemAt(view, edge, (before, after) => seams.shortcut(view, before, after)),
    edge: (view, edge, request) => edgeReply(core, view, edge, request),
    recommend,
    summary: summaryOf,
  };
}

/** On an update stream, the input of a TIPS resource is an open request, and its data the summary of that view. */
function onStreams(core: Core): Wrappers {
  const asked = new WeakMap<Query, { wanted: Wanted; view?: View }>();
  const origins = new WeakMap<Substream, string>();
  return {
    read(next, resource, input, client) {
      if (resource.kind !== 'tips') return next(resource, input, client);
      const query = { ...EVERYTHING };
      asked.set(query, { wanted: core.seams.readOpen(resource, input, client) });
      return query;
    },
    sync(next, stream) {
      for (const substream of stream.active.values()) origins.set(substream, stream.request.url.origin);
      next(stream);
    },
    view(next, substream, snapshot) {
      const known = asked.get(substream.query);
      if (!known) return next(substream, snapshot);
      known.view = (known.view && findView(core, known.view.token)) ?? viewFor(core, known.wanted);
      const message = openResponse(core, known.view, known.wanted.tag, origins.get(substream) ?? '');
      return new Version(substream.resource, message, snapshot);
    },
  };
}

export function addTips(core: Core): Wrappers {
  Object.assign(core.seams, tipsSeams(core));
  return {
    ...onStreams(core),
    offerCarriers(next, resources) {
      const streams = next(resources);
      const services = offerTips(resources, streams);
      return [...withTips(streams, services), ...services];
    },
    publish(next, snapshot) {
      next(snapshot);
      for (const view of [...viewsOf(core).values()]) if (view.polls.size > 0) core.seams.catchUp(view);
    },
    route(next, method, url) {
      if (url.pathname.startsWith(VIEW_PATH)) return { role: placeOf(url)?.edge ? 'edge' : 'next-edge' };
      const found = next(method, url);
      return found.resource?.kind === 'tips' ? { ...found, role: 'open' } : found;
    },
    handle(next, request) {
      const { role, resource } = request;
      if (role === 'edge' || role === 'next-edge') return askView(core, request);
      return role === 'open' && resource ? open(core, request, resource) : next(request);
    },
  };
}
