// A TIPS resource that an update stream carries.
import type { Context, Resource } from '../../../harness/index.ts';
import { check, eachOf, NotApplicable, Refused, Untested, unlessUntested } from '../../../harness/index.ts';
import { changerOf } from '../../rfc7285/index.ts';
import { askedWithoutInput, openerOf, type UpdateStream, updateStream, withData } from '../../rfc8895/index.ts';
import { openRequest, type TipsContent, tips } from '../resources/tips.ts';
import { viewOpenerOf } from '../views/opener.ts';
import type { Subject } from '../views/view.ts';
import { clientOf, type ViewClient, viewOf } from '../views/view-client.ts';
import { driveSomeChanges } from './changes/some-changes.ts';
import { firstSubject, firstView, liveliestOf, subjectFor } from './shared/subjects.ts';

const ON_STREAM = 'rfc9569/6.3.3/summary-on-stream';
const ID = 'view';
/** So many of the fixed changes reach both a network map and its costs. */
const CHANGES = 6;
const LOOK_EVERY_MS = 200;

function streamCarrying({ site, id }: Resource): Resource {
  const stream = site.all(updateStream).find(({ uses }) => uses.includes(id));
  if (!stream) throw new NotApplicable(`No update stream carries ${id}.`);
  return stream;
}

/** No rule says how to name the view, so a refusal is no finding. */
async function subscribe(subject: Subject, context: Context): Promise<UpdateStream> {
  const { service, resource, input } = subject;
  const carrier = streamCarrying(service);
  if (askedWithoutInput.has(service)) await viewOpenerOf(context).open(subject);
  try {
    return await openerOf(context).open(carrier, [{ id: ID, resource: service, input: openRequest(resource, input) }]);
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    if (askedWithoutInput.has(service))
      throw new Untested(`${carrier.id} refuses ${service.id}, with an open request as its input and with none.`);
    askedWithoutInput.add(service);
    return subscribe(subject, context);
  }
}

const summaryOn = (stream: UpdateStream): TipsContent | undefined => stream.copy(ID).content as TipsContent | undefined;

/** The stream has to catch up with a summary of the view, and must not be ahead of the next. */
async function expectInStep(stream: UpdateStream, client: ViewClient): Promise<void> {
  const { expect, clock } = client.context;
  const summary = await client.summary();
  if (!summary) throw client.edges.quirks.noNextEdge;
  const { start, end } = summary.window;
  const hasCaughtUp = (): boolean =>
    (summaryOn(stream)?.end ?? 0) >= end && (summaryOn(stream)?.start ?? 0) >= (start > 1 ? start : 0);
  const caughtUp = await stream.until(hasCaughtUp);
  const copy = stream.copy(ID);
  const told = summaryOn(stream);
  if (!told || told.damage) throw told?.damage ?? copy.broken;
  const later = (await client.summary())?.window ?? summary.window;
  const obstacle = client.falseWindows ?? (caughtUp ? undefined : stream.obstacle(true));
  if (obstacle) throw obstacle;
  const cited = expect.recorder.citing(() => stream.evidenceAt(copy.lastEvent, ID)).rule(ON_STREAM);
  if (caughtUp && (told.end ?? 0) <= later.end) return cited.pass();
  const when = caughtUp ? '' : `after ${clock.timeoutText}, `;
  throw cited.fatal({
    message: `${when}the update stream tells of the versions ${told.start} to ${told.end}, and the view holds ${later.start} to ${later.end}`,
    expected: `an "end-seq" of ${later.end}`,
    actual: String(told.end),
  });
}

/** A driver can change any resource. A trigger, or the server itself, may change only some. */
async function viewToFollow(service: Resource, context: Context): Promise<ViewClient> {
  const liveliest = async (): Promise<ViewClient> =>
    viewOf(await subjectFor(service, await liveliestOf(service, context), context), context);
  return (context.options.driver ? undefined : await unlessUntested(liveliest)) ?? firstView(service, context);
}

/** Calls the trigger, or watches, until the view gains a version. */
async function awaitVersion(client: ViewClient): Promise<void> {
  const { context } = client;
  const { trigger, watchMs } = context.options;
  const { end } = client.window;
  const looks = trigger ? CHANGES : Math.ceil(watchMs / LOOK_EVERY_MS);
  for (let look = 0; look < looks && client.window.end === end; look++) {
    if (look > 0) await context.clock.pause(LOOK_EVERY_MS);
    if (trigger) await changerOf(context).pull();
    await client.summary();
  }
}

export const streamChecks = [
  check(
    ON_STREAM,
    eachOf(tips),
    {
      sends:
        'A request for an update stream of the TIPS resource, with an open request as its input. With a driver, a trigger or --watch, a change.',
      expects: 'A summary that follows the view which it names.',
      phase: 'alone',
      streams: 1,
      async needs(service, context) {
        await withData(streamCarrying(service), context);
        await firstSubject(service, context);
      },
    },
    async (service, context) => {
      const { options, expect } = context;
      // This finds out whether the view has been closed, before the stream can make it again under the same URI.
      const { subject } = await viewToFollow(service, context);
      const stream = await subscribe(subject, context);
      await stream.until(() => stream.copy(ID).events > 0);
      const first = summaryOn(stream);
      if (!first || first.damage)
        throw (
          first?.damage ??
          stream.copy(ID).broken ??
          new Untested(`No summary of ${service.id} came on its update stream.`)
        );
      const source = { url: service.url, evidence: stream.evidenceAt() };
      const view = await viewOpenerOf(context).named(
        first,
        source,
        askedWithoutInput.has(service) ? undefined : subject,
      );
      const client = clientOf(view, context);
      await client.edges.locate();
      await expectInStep(stream, client);
      if (options.driver)
        await unlessUntested(() => driveSomeChanges(subject.resource, CHANGES, context, async () => {}));
      else await awaitVersion(client);
      await expectInStep(stream, client);
      if (client.window.end === first.end)
        expect.untested('Only the first summary was seen, since the view gained no version.');
    },
  ),
];
