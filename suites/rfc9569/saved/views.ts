// The answers of views, each held against the request that opened the view where that was saved too.
import type { Resource } from '../../../harness/index.ts';
import { isObject, member, show, unlessUntested } from '../../../harness/index.ts';
import type { SavedExchange, SavedMessage, SavedSession } from '../../../harness/saved/index.ts';
import { judgeContentType, NOWHERE, readAnswer } from '../../../harness/saved/index.ts';
import { parseBody, readRefusal } from '../../rfc7285/index.ts';
import { isRefusal, judgeRefusal } from '../../rfc7285/saved/index.ts';
import { patchTypesOf } from '../../rfc8895/index.ts';
import { copyOf, isPatch, judgePatch, type SavedCopy } from '../../rfc8895/saved/index.ts';
import { VIEW_ERRORS } from '../messages/errors.ts';
import { ANNOUNCED, APPLIES, EDGE_TYPE } from '../messages/items.ts';
import { MERGE_PATCH } from '../messages/media-types.ts';
import { type Edge, NEXT_RESPONSE, nameOfEdge, readRecommendation } from '../messages/summary.ts';
import { graphAddressesOf } from '../messages/view-uri.ts';
import { tips } from '../resources/tips.ts';
import { NEXT_REQUEST } from './inputs.ts';
import { judgeEdge } from './recommendations.ts';
import { targetOf } from './targets.ts';

/** The statuses that section 7.2 gives to the errors of a view. */
const VIEW_STATUSES = [404, 410, 415, 425];

interface SavedView {
  opening?: SavedExchange;
  /** The entry of the resource that it shows. */
  resource?: Resource;
  /** By sequence number. A patch moves its copy on, so that a long series takes no more time than its patches. */
  copies: Map<number, SavedCopy>;
}

async function judgeError(exchange: SavedExchange, view: SavedView, session: SavedSession): Promise<void> {
  const response = exchange.response as SavedMessage;
  const reply = response.asReply(400);
  const isOfView = view.opening !== undefined && (VIEW_STATUSES.includes(reply.status) || reply.status === 500);
  if (!isOfView || response.json !== undefined)
    return judgeRefusal({ ...exchange, faulty: true }, session, VIEW_ERRORS);
  session.count(response);
  await unlessUntested(() => readRefusal(reply, 'a request to a view', session.recorderFor(response), VIEW_ERRORS));
}

async function judgeNextEdge({ response, input }: SavedExchange, session: SavedSession): Promise<void> {
  const message = response as SavedMessage;
  const mayHoldVersion = !input || input.tag !== undefined;
  const rule = mayHoldVersion ? 'rfc9569/7.4.2/edge-for-tag' : 'rfc9569/7.4.2/snapshot-without-tag';
  await judgeContentType(message, MERGE_PATCH, session, NEXT_RESPONSE);
  await session.read(message, (body, recorder) =>
    judgeEdge(readRecommendation(parseBody(body, recorder).json, recorder), mayHoldVersion, rule, recorder),
  );
}

async function judgeStep(message: SavedMessage, edge: Edge, view: SavedView, session: SavedSession): Promise<void> {
  const { opening, resource, copies } = view;
  const announced = opening?.resource && resource && patchTypesOf(opening.resource, resource);
  if (announced && !announced.includes(message.mediaType as string)) {
    const flaw = {
      message: `${nameOfEdge(edge)} is a patch of the type ${message.mediaType}`,
      expected: [...announced, 'a full replacement'].join(' or '),
    };
    await session.findings.under({ inHead: true }, () => session.recorderFor(message).fail(ANNOUNCED, flaw));
  }
  const copy = copies.get(edge.from);
  copies.delete(edge.from);
  if (!copy && message.saved.origin !== 'recording')
    session.note(message, 'We lack the version to which this patch applies. Only its JSON is judged.');
  const patched = await judgePatch(message, copy, APPLIES, session);
  if (patched) copies.set(edge.to, patched);
}

/** It is judged as an answer of the resource to the input with which the view was opened. */
async function judgeWhole(given: SavedExchange, edge: Edge, view: SavedView, session: SavedSession): Promise<void> {
  const { opening, resource, copies } = view;
  const response = given.response as SavedMessage;
  const kind = resource?.kind ?? given.kind;
  if (!kind || kind.unknown) return;
  const input = opening?.input?.input;
  const exchange = { ...given, request: opening?.request, resource, kind, guessed: !resource, isCarried: true };
  const asked = { ...exchange, input: resource && isObject(input) ? input : undefined, faulty: opening?.faulty };
  await judgeContentType(response, resource?.mediaType ?? kind.mediaType, session, EDGE_TYPE);
  // Under a wrong type, it may be meant as a patch.
  if (edge.from > 0 && response.mediaType !== kind.mediaType) return;
  const answer = await readAnswer(asked, kind, session);
  if (answer) await session.crossCheck(answer);
  const copy = copyOf(asked, kind, session);
  if (copy) copies.set(edge.to, copy);
}

function failBackward(response: SavedMessage, edge: Edge, session: SavedSession): void {
  const flaw = { message: `${nameOfEdge(edge)} leads backward, and was served`, expected: 'a 4xx status' };
  session.count(response);
  session.recorderFor(response).fail('rfc9569/7.2/absent-edges', flaw);
}

function judgeSameResource({ request, input }: SavedExchange, { opening }: SavedView, session: SavedSession): void {
  const [asked, shown] = [input?.['resource-id'], opening?.input?.['resource-id']];
  if (typeof asked !== 'string' || typeof shown !== 'string') return;
  const flaw = { message: `the view is not one of ${show(asked)}`, expected: show(shown), path: '/resource-id' };
  session.recorderFor(request as SavedMessage).that(NEXT_REQUEST, asked === shown, flaw);
}

function noteOpening(opening: SavedExchange, views: Map<string, SavedView>): void {
  const { request, response, input, site } = opening;
  const uri = member(response?.json, 'tips-view-uri');
  const base = request?.saved.url ?? NOWHERE;
  for (const { root } of typeof uri === 'string' ? graphAddressesOf(uri, base) : []) {
    const resource = site.find(String(input?.['resource-id']));
    // A view that is opened again can be a new one, with other versions under the same numbers.
    views.set(new URL(root, base).pathname, { opening, resource, copies: new Map() });
  }
}

export async function judgeViews(exchanges: SavedExchange[], session: SavedSession): Promise<void> {
  const views = new Map<string, SavedView>();
  for (const exchange of exchanges) {
    const { kind, request, response } = exchange;
    const { root, edge } = targetOf(exchange) ?? {};
    if (root === undefined) {
      if (kind === tips) noteOpening(exchange, views);
      continue;
    }
    const view = views.get(root) ?? { copies: new Map() };
    views.set(root, view);
    session.count(request as SavedMessage);
    if (!edge) judgeSameResource(exchange, view, session);
    if (!response) continue;
    if (isRefusal(response)) await judgeError(exchange, view, session);
    else if (!edge) await judgeNextEdge(exchange, session);
    else if (response.saved.status !== 200) continue;
    else if (edge.from > edge.to) failBackward(response, edge, session);
    else if (edge.from > 0 && isPatch(response)) await judgeStep(response, edge, view, session);
    else await judgeWhole(exchange, edge, view, session);
  }
}
