// Requests for edges that a graph does not have.
import type { Reply, RequirementId } from '../../../../harness/index.ts';
import { type Edge, nameOfEdge } from '../../messages/summary.ts';
import { hasItem } from '../../views/edges.ts';

import { stepOutOf, type ViewClient } from '../../views/view-client.ts';

export const GONE = 'rfc9569/7.2/gone';

/** A 404 can also mean a closed view, and then this throws. One that was made again answers `askAgain` otherwise. */
export async function expectStatus(
  client: ViewClient,
  rule: RequirementId,
  status: number,
  what: string,
  reply: Reply,
  askAgain: () => Promise<Reply | undefined>,
): Promise<void> {
  if (reply.status === 404) {
    await client.summary();
    if ((await askAgain())?.status !== 404) throw client.view.markClosed();
    await client.summary();
  }
  if (!client.edges.judgeRefusal(reply, what)) return;
  const flaw = {
    message: `${what} got status ${reply.status}`,
    expected: String(status),
    actual: String(reply.status),
  };
  client.context.expect.of(reply, rule).that(reply.status === status, flaw);
}

export const requestFor = (edge: Edge): string => `a request for ${nameOfEdge(edge)}`;

/** Asks for the step that has last left the window, if one has. */
export async function askForDroppedStep(client: ViewClient): Promise<void> {
  const { context, window } = client;
  if (window.start === 1 || client.falseWindows) return;
  const edge = stepOutOf(window.start - 1);
  const what = `${requestFor(edge)}, where "start-seq" is ${window.start},`;
  const reply = await client.edges.optional(edge);
  if (!reply)
    return context.expect.rule(GONE).notExercised('The server holds a request for a dropped step, which is lawful.');
  if (!hasItem(reply)) return expectStatus(client, GONE, 410, what, reply, () => client.edges.optional(edge));
  // One more summary shows whether the window has gone back.
  await client.summary();
  if (client.falseWindows) return;
  const copy = client.versions.copyOf(edge.from);
  if (copy) client.apply(copy, edge, reply);
  context.expect.of(reply, GONE).fail({ message: `${what} was served`, expected: '410', actual: String(reply.status) });
}
