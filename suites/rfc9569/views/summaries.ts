// Asks a view for its summary, and finds out whether it is still open.
import type { Context, JsonObject, Reply, Resource } from '../../../harness/index.ts';
import { isSuccess, judgeMediaType, Recorder, Refused, refusalOf, Untested } from '../../../harness/index.ts';
import { carriesError, parseBody } from '../../rfc7285/index.ts';
import { listedBy, updateStream } from '../../rfc8895/index.ts';
import { MERGE_PATCH } from '../messages/media-types.ts';
import { NEXT_RESPONSE, readRecommendation } from '../messages/summary.ts';
import { type GraphAddress, urlAt } from '../messages/view-uri.ts';
import { openRequest } from '../resources/tips.ts';
import { Edges, hasItem } from './edges.ts';
import { viewOpenerOf } from './opener.ts';
import { type Summary, type View, ViewClosed } from './view.ts';

export const NEXT_EDGE = 'rfc9569/7.4/next-edge';

/** Sends any message to where the next edge is asked for. */
export function postTo(
  view: View,
  message: JsonObject,
  context: Context,
  { faulty, address = view.addresses[0] }: { faulty?: string; address?: GraphAddress } = {},
): Promise<Reply> {
  const url = urlAt(address as GraphAddress, '', view.base);
  return viewOpenerOf(context).post(view.subject.service, url, MERGE_PATCH, message, { faulty });
}

/** The checks of a stream that carries nothing else send open requests that we do not see. */
function isOpenedByStreams(service: Resource): boolean {
  return service.site.all(updateStream).some((stream) => listedBy(stream).includes(service));
}

/** A valid request for the next edge. A refusal by an open view is for the caller to charge. */
export function nextEdge(view: View, context: Context, tag?: string): Promise<Summary> {
  const { service, resource } = view.subject;
  const opener = viewOpenerOf(context);
  return opener.inTurn(view.subject, async () => {
    if (view.closed) throw new ViewClosed(view.subject);
    const reply = await postTo(view, openRequest(resource, undefined, tag), context);
    if (!isSuccess(reply) || carriesError(reply)) {
      const refusal = refusalOf(reply, service.id);
      // While it is our turn, no open request of ours can make a closed view again.
      if (refusal instanceof Refused) await assertServesEdges(view, context);
      throw refusal;
    }
    const recorder = opener.recorderFor(service, reply.evidence);
    recorder.pass(NEXT_EDGE);
    judgeMediaType(reply, MERGE_PATCH, recorder, NEXT_RESPONSE);
    const told = readRecommendation(parseBody(reply.body, recorder).json, recorder);
    if (isOpenedByStreams(service) && !view.continuesAs({ ...view.window, end: told.end ?? view.window.end }, recorder))
      throw new ViewClosed(view.subject);
    return view.patch(told, reply.evidence, recorder);
  });
}

/** A view that serves no edge that we know of counts as closed, and is opened again. */
async function assertServesEdges(view: View, context: Context): Promise<void> {
  const edges = new Edges(view, context);
  const snapshots = [...new Set([view.snapshot, view.window.start])].map((to) => ({ from: 0, to }));
  // The window may have left those behind since the last summary.
  const furthest = view.furthestEdge ? [view.furthestEdge] : [];
  for (const edge of [...snapshots, ...furthest]) {
    if (hasItem(await edges.needed(edge))) return;
  }
  throw view.markClosed();
}

/** Gives the reason if the view is open, and does not tell its next edge. */
async function askTwice(view: View, context: Context): Promise<Summary | Untested> {
  for (let asked = 1; ; asked++) {
    try {
      return await nextEdge(view, context);
    } catch (error) {
      context.clock.signal.throwIfAborted();
      if (error instanceof Untested) return error;
      if (!(error instanceof Refused)) throw error;
      if (asked === 1) continue;
      const { service } = view.subject;
      const flaw = { ...error.flaw, message: `${error.message}, while the view went on serving its edges` };
      const known = context.observations.failureAmong([NEXT_EDGE], [service.id]);
      return known ?? new Recorder(context.observations, service.id).fatal(NEXT_EDGE, flaw);
    }
  }
}

/** A new summary of the same open view, or undefined if the server gives us no way to get one. */
export async function summaryOf(view: View, context: Context): Promise<Summary | undefined> {
  const opener = viewOpenerOf(context);
  const quirks = opener.quirksOf(view.subject.service);
  if (view.closed) throw new ViewClosed(view.subject);
  if (quirks.noNextEdge) await assertServesEdges(view, context);
  else {
    const outcome = await askTwice(view, context);
    if (!(outcome instanceof Untested)) return outcome;
    quirks.noNextEdge = outcome;
  }
  if (view.unshared) return undefined;
  const opened = await opener.open(view.subject).catch((error) => {
    if (!(error instanceof Refused)) throw error;
  });
  if (view.closed) throw new ViewClosed(view.subject);
  view.unshared = opened?.view !== view;
  return view.unshared ? undefined : opened?.summary;
}
