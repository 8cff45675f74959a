import { isOverloadStatus, type Reply } from '../../../harness/index.ts';
import { type Edge, nameOfEdge } from '../messages/summary.ts';
import type { ViewClient } from './view-client.ts';

export const LONG_POLL = 'rfc9569/7.2/long-poll';

/** A server, or a proxy before it, can end a held poll like this. The client then asks again. */
export function isInterrupted({ status }: Reply): boolean {
  return isOverloadStatus(status) || [408, 502, 504].includes(status);
}

/** Judges a reply with no item to a poll for the step out of the last version of an open view. */
export function judgeUnheldPoll({ edges, context, subject }: ViewClient, edge: Edge, reply: Reply): void {
  const what = `a poll for ${nameOfEdge(edge)}, which leaves "end-seq",`;
  const isKnown = edges.quirks.refusesPollsWith === reply.status;
  edges.quirks.refusesPollsWith = reply.status;
  if (isKnown || (reply.status !== 204 && !edges.judgeRefusal(reply, what))) return;
  context.observations.fail(LONG_POLL, subject.service.id, '', () => ({
    message: `${what} got status ${reply.status}`,
    expected: 'no answer until the next version exists',
    actual: String(reply.status),
    evidence: reply.evidence,
  }));
}
