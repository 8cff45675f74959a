import type { Context, Reply, Resource } from '../../../harness/index.ts';
import { Blocked, check, Disturbed, eachOf, mediaTypesOf, Untested } from '../../../harness/index.ts';
import { tips } from '../resources/tips.ts';
import { ACCEPT, hasItem } from '../views/edges.ts';
import { isInterrupted, judgeUnheldPoll, LONG_POLL } from '../views/unheld-polls.ts';
import { ViewClosed } from '../views/view.ts';
import { ABSENT, snapshotOf, stepOutOf, type ViewClient } from '../views/view-client.ts';
import { askForDroppedStep, expectStatus, GONE, requestFor } from './shared/absent-edges.ts';
import { REFUSAL_RULES } from './shared/rules.ts';
import { firstSubject, firstView } from './shared/subjects.ts';

const KEEPS_POLLED = 'rfc9569/4.1/keeps-polled-views';
const UNSUPPORTED = 'rfc9569/7.2/unsupported-type';
const TOO_EARLY = 'rfc9569/7.2/too-early';

const FAR = 10 ** 6;
const FOREIGN_TYPE = 'application/xml';
const MOST_POLLS = 4;

/** A view that has served a snapshot, which is the twin of the requests that it should refuse. */
async function servingView(service: Resource, context: Context): Promise<ViewClient> {
  const client = await firstView(service, context);
  if (!(await client.item(snapshotOf(client.view.snapshot)))) await client.latest();
  return client;
}

/** Gives undefined if the poll is still held after a short wait, and then leaves it. */
async function pollBriefly(client: ViewClient): Promise<Reply | 'dropped' | undefined> {
  const leave = new AbortController();
  const cancel = client.context.clock.deadline(() => leave.abort(), client.edges.shortWaitMs);
  const reply = await client.edges.poll(stepOutOf(client.window.end), leave.signal).finally(cancel);
  return reply ?? (leave.signal.aborted ? undefined : 'dropped');
}

/** False if this poll has shown nothing. */
async function judgePoll(client: ViewClient): Promise<boolean> {
  const { expect, clock } = client.context;
  const edge = stepOutOf(client.window.end);
  const reply = await pollBriefly(client);
  if (!reply) {
    expect.pass();
    expect.rule(KEEPS_POLLED).pass();
    return true;
  }
  if (reply === 'dropped' || isInterrupted(reply)) {
    await clock.pause(client.edges.shortWaitMs / 2);
    return false;
  }
  const summary = await client.summary();
  if (!summary) throw client.edges.quirks.noNextEdge;
  if (hasItem(reply)) client.judgeReached(edge, reply, summary);
  if (summary.window.end >= edge.to) return false;
  // The summary can be of a view that was closed, and made again at the same URI.
  if (reply.status === 404 && !(await pollBriefly(client))) throw client.view.markClosed();
  judgeUnheldPoll(client, edge, reply);
  return true;
}

export const edgeChecks = [
  check(
    ABSENT,
    eachOf(tips),
    {
      sends: 'Requests for a backward edge, and for the step before "start-seq".',
      expects: 'A 4xx status, which for the dropped step is 410.',
      also: [GONE, ...REFUSAL_RULES],
      needs: firstSubject,
    },
    async (service, context) => {
      const client = await servingView(service, context);
      const { start, end } = client.window;
      const edge = { from: Math.max(end, start + 1), to: start };
      const reply = await client.edges.optional(edge);
      const what = `${requestFor(edge)}, which leads backward,`;
      if (!reply) context.expect.pass();
      else if (hasItem(reply))
        context.expect
          .of(reply)
          .fail({ message: `${what} was served`, expected: 'a 4xx status', actual: String(reply.status) });
      else if (client.edges.judgeRefusal(reply, what)) context.expect.of(reply).pass();
      await askForDroppedStep(client);
    },
  ),

  check(
    UNSUPPORTED,
    eachOf(tips),
    {
      sends: `A request for a snapshot that accepts only ${FOREIGN_TYPE} and errors.`,
      expects: 'Status 415.',
      needs: firstSubject,
    },
    async (service, context) => {
      const client = await servingView(service, context);
      if (client.edges.quirks.acceptsAnything && context.observations.failureAmong([ACCEPT], [service.id]))
        throw new Blocked(ACCEPT, service.id);
      const edge = snapshotOf(client.view.snapshot);
      const what = `${requestFor(edge)} that does not accept its type`;
      const reply = await client.edges.optional(edge, FOREIGN_TYPE);
      if (!reply) throw new Untested(`${service.id} gave no quick answer to ${what}.`);
      if (hasItem(reply)) {
        const [type = 'no Content-Type'] = mediaTypesOf(reply);
        const flaw = { message: `${what} was served as ${type}`, expected: '415', actual: String(reply.status) };
        context.expect.of(reply).that(type === FOREIGN_TYPE, flaw);
        return;
      }
      if (reply.status !== 415 && !(await client.item(edge)))
        throw new Disturbed(`The snapshots of ${service.id} kept vanishing.`);
      await expectStatus(client, UNSUPPORTED, 415, what, reply, () => client.edges.optional(edge, FOREIGN_TYPE));
    },
  ),

  // A held request can take a server's only worker, so these two come after all else.
  check(
    TOO_EARLY,
    eachOf(tips),
    {
      sends: 'A request for a step a million versions ahead.',
      expects: 'Status 425, or no answer within a short wait.',
      also: [ABSENT, ...REFUSAL_RULES],
      phase: 'last',
      needs: firstSubject,
    },
    async (service, context) => {
      const client = await servingView(service, context);
      const edge = stepOutOf(client.window.end + FAR);
      const reply = await client.edges.optional(edge);
      if (!reply) return context.expect.pass();
      if (!hasItem(reply))
        return expectStatus(client, TOO_EARLY, 425, `${requestFor(edge)}, far beyond "end-seq",`, reply, () =>
          client.edges.optional(edge),
        );
      const summary = await client.summary();
      if (summary) client.judgeReached(edge, reply, summary);
    },
  ),

  check(
    LONG_POLL,
    eachOf(tips),
    {
      sends: 'A request for the step out of "end-seq", which we leave after a short wait.',
      expects: 'That it is held, and that the view stays open.',
      also: [KEEPS_POLLED, ABSENT],
      phase: 'last',
      needs: firstSubject,
    },
    async (service, context) => {
      let closings = 0;
      for (let polls = 0; polls < MOST_POLLS; polls++) {
        const client = await servingView(service, context);
        try {
          if (await judgePoll(client)) return;
        } catch (error) {
          if (!(error instanceof ViewClosed)) throw error;
          closings++;
        }
      }
      if (closings < MOST_POLLS)
        throw new Untested(`Each of ${MOST_POLLS} polls ended at once: the data changed, or the poll was interrupted.`);
      const flaw = {
        message: `each of ${MOST_POLLS} views was closed while a poll waited on it`,
        expected: 'a held poll',
      };
      throw context.expect.rule(KEEPS_POLLED).fatal(flaw);
    },
  ),
];
