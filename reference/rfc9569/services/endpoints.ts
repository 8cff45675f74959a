import type { Core } from '../../core/core.ts';
import { Fields } from '../../core/fields.ts';
import { type Reply, type Request, reply } from '../../core/messages.ts';
import type { Resource } from '../../core/resources.ts';
import { errorReply, postedJson, requireMethod } from '../../core/router.ts';
import type { Dict } from '../../data/json.ts';
import { AltoError, invalidValue, MEDIA } from '../../data/protocol.ts';
import { TIPS_PARAMS, TIPS_TYPE } from './offer.ts';
import { type Edge, endOf, findView, VIEW_PATH, type View, viewFor, type Wanted } from './view.ts';

const VIEW_URL = new RegExp(`^${VIEW_PATH}([^/]+)/ug(?:/(\\d+)/(\\d+))?$`);

/** The request that a summary answers. */
export type Asking = 'open' | 'next-edge';

export const refusal = (status: number): Reply => errorReply(status, new AltoError('E_INVALID_FIELD_VALUE'));

/** The view and the edge that a URL names. */
export function placeOf({ pathname }: URL): { token: string; edge?: Edge } | undefined {
  const [, token, from, to] = VIEW_URL.exec(pathname) ?? [];
  if (token === undefined) return undefined;
  return { token, edge: from === undefined ? undefined : { from: Number(from), to: Number(to) } };
}

const tagIn = (fields: Fields): string | undefined => (fields.has('tag') ? fields.string('tag') : undefined);

export function readOpen(core: Core, service: Resource, input: unknown, client: string): Wanted {
  const fields = new Fields(input);
  const id = fields.string('resource-id');
  const resource = core.resources.find((each) => each.id === id);
  if (!resource || !service.carries.has(id)) throw invalidValue('resource-id', id);
  const query = core.seams.read(resource, resource.service.accepts ? fields.any('input') : {}, client);
  return { service, resource, query, tag: tagIn(fields) };
}

/** Gives the tag. */
export function readNextEdge({ resource }: View, input: unknown): string | undefined {
  const fields = new Fields(input);
  const id = fields.string('resource-id');
  if (id !== resource.id) throw invalidValue('resource-id', id);
  if (fields.has('input')) throw new AltoError('E_INVALID_FIELD_VALUE', { field: 'input' });
  return tagIn(fields);
}

function summaryMessage({ seams }: Core, view: View, tag: string | undefined, asking: Asking): Dict {
  const summary = seams.summary(view, seams.recommend(view, tag, asking), asking);
  return { 'tips-view-summary': { 'updates-graph-summary': summary } };
}

export function openResponse(core: Core, view: View, tag: string | undefined, origin: string): Dict {
  return { 'tips-view-uri': core.seams.viewUri(view, origin), ...summaryMessage(core, view, tag, 'open') };
}

export function open(core: Core, request: Request, service: Resource): Reply {
  const wanted = core.seams.readOpen(service, postedJson(request, TIPS_PARAMS), request.client);
  return reply(
    200,
    TIPS_TYPE,
    JSON.stringify(openResponse(core, viewFor(core, wanted), wanted.tag, request.url.origin)),
  );
}

function nextEdge(core: Core, view: View, request: Request): Reply {
  const tag = core.seams.readNextEdge(view, postedJson(request, TIPS_PARAMS));
  return reply(200, MEDIA.mergePatch, JSON.stringify(summaryMessage(core, view, tag, 'next-edge')));
}

function accepts({ headers: { accept = '*/*' } }: Request, contentType: string): boolean {
  const [type = ''] = contentType.split(';');
  const ranges = accept.split(',').map((range) => range.split(';')[0]?.trim().toLowerCase());
  return [type, '*/*', `${type.split('/')[0]}/*`].some((fitting) => ranges.includes(fitting));
}

export function holding({ polls }: View): Reply {
  const held = (wake: () => void): (() => void) => {
    polls.add(wake);
    return () => polls.delete(wake);
  };
  return { ...reply(102), held };
}

export function edgeReply(core: Core, view: View, edge: Edge, request: Request): Reply {
  const item = core.seams.item(view, edge);
  if (item) return accepts(request, item.type) ? reply(200, item.type, item.body) : refusal(415);
  const { from, to } = edge;
  const end = endOf(view);
  if (to <= from) return refusal(404);
  if (to < view.start || (from > 0 && from < view.start)) return refusal(410);
  if (from === end && to === end + 1) return holding(view);
  return refusal(to > end ? 425 : 404);
}

export function askView(core: Core, request: Request): Reply {
  const place = placeOf(request.url);
  const view = place && findView(core, place.token);
  if (!view) return refusal(404);
  if (!place.edge) return nextEdge(core, view, request);
  requireMethod(request, 'GET', 'HEAD');
  return core.seams.edge(view, place.edge, request);
}
