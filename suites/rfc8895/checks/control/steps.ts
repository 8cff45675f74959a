import type { Check, Context, Description, RequirementId, Resource, Subscription } from '../../../../harness/index.ts';
import {
  Blocked,
  check,
  eachOf,
  headerValues,
  list,
  Refused,
  Untested,
  unlessUntested,
} from '../../../../harness/index.ts';
import { updateStream } from '../../resources/update-stream.ts';
import { openerOf } from '../../streams/opener.ts';
import { isRefusal, orRefusal, type Refusal } from '../../streams/refusals.ts';
import type { UpdateStream } from '../../streams/update-stream.ts';
import { expectData } from '../shared/first-data.ts';
import { openSmall, subscriptionsTo, withData, withEvents } from '../shared/first-stream.ts';
import { findControlLimit } from '../shared/limits.ts';
import { once } from '../shared/services.ts';

export const ADD = 'rfc8895/7.5/add';
export const REMOVE = 'rfc8895/7.5/remove';
export const STOPPED = 'rfc8895/6.7.1/stopped';
export const URI_SUFFICES = 'rfc8895/7.1/uri-suffices';
const CONTROL_RULES: RequirementId[] = ['rfc8895/7.6/success-status', STOPPED, 'rfc8895/5.3/stopped-description'];

export type Three = [Subscription, Subscription, Subscription];

const reachable = once(URI_SUFFICES, async (service, context): Promise<void> => {
  const { expect, client } = context;
  const opener = openerOf(context);
  const [a, b] = (await subscriptionsTo(service, ['a', 'b'], context)) as [Subscription, Subscription];
  const stream = await openSmall(service, [a], context);
  const transport = client.newTransport();
  /** Either kind of request will do, since each has a check of its own. */
  const refusal = async (withCookies: boolean): Promise<Refusal | undefined> => {
    const added = await orRefusal(stream.control({ add: [b] }, { transport, withCookies }));
    if (!isRefusal(added)) return undefined;
    const removed = await orRefusal(stream.control({ remove: [a.id] }, { transport, withCookies }));
    return isRefusal(removed) ? removed : undefined;
  };
  try {
    const refused = await refusal(false);
    if (!refused) return expect.pass();
    const hasCookies = headerValues(stream.response.headers, 'set-cookie').length > 0;
    const helped = hasCookies && !(await refusal(true));
    opener.quirksOf(service).needsCookies = helped;
    if (!(refused instanceof Refused) && !helped) throw refused;
    const flaw =
      refused instanceof Refused ? refused.flaw : { message: 'a valid request was denied', evidence: stream.evidence };
    const message = `${flaw.message} from the control URI${helped ? ', and is served with the cookie of the stream' : ''}`;
    const failure = expect.recorder.fatal(URI_SUFFICES, { ...flaw, message, expected: '202 or 204' });
    if (!helped) throw failure;
  } finally {
    await transport.close();
  }
});

const controlLimit = once(ADD, async (service, context) =>
  findControlLimit(service, await withEvents(service, context), context),
);

/** Many checks wait for "stopped". If it never comes, one stream has waited in vain, and not a roomful. */
const firstRemoval = once(STOPPED, async (service, context): Promise<void> => {
  if (openerOf(context).quirksOf(service).limits.opening.most < 2) return;
  const [a, b] = (await subscriptionsTo(service, ['a', 'b'], context)) as [Subscription, Subscription];
  const stream = await orRefusal(openSmall(service, [a, b], context));
  // A refusal and a disturbance have checks of their own.
  if (isRefusal(stream) || isRefusal(await orRefusal(stream.control({ remove: [a.id] })))) return;
  await stream.untilDue([STOPPED], () => stream.copy(a.id).stopped, { tolerant: true });
  if (!stream.disturbance) await expectStopped(stream, context, undefined, 0);
});

/** Met once the control URI of a stream has served a valid request from another connection. */
export async function controlled(service: Resource, context: Context): Promise<void> {
  await withEvents(service, context);
  await reachable(service, context);
  await Promise.all([controlLimit, firstRemoval].map((step) => unlessUntested(() => step(service, context))));
}

/** For a check that also waits for data. */
export async function controlledWithData(service: Resource, context: Context): Promise<void> {
  await withData(service, context);
  await controlled(service, context);
}

const firstAdd = once(ADD, async (service, context): Promise<void> => {
  const [a, b] = (await subscriptionsTo(service, ['a', 'b'], context)) as [Subscription, Subscription];
  const stream = await openSmall(service, [a], context);
  if (!isRefusal(await orRefusal(stream.control({ add: [b] })))) await expectData(stream, [b.id], ADD, context);
});

/** For a check that waits for added data. If none ever comes, one stream has waited in vain, and not a roomful. */
export async function afterFirstAdd(service: Resource, context: Context): Promise<void> {
  await controlledWithData(service, context);
  await firstAdd(service, context).catch((error) => {
    // Any other obstacle is for each check to meet, and to explain in its own terms.
    if (!(error instanceof Untested) || (error instanceof Blocked && error.rule === ADD)) throw error;
  });
}

/** A check that starts with a stream of the first `opened` of three substreams, or under a limit with as few as `least`. */
export function controlCheck(
  rule: RequirementId,
  { opened, least = opened, ...description }: Description<Resource> & { opened: number; least?: number },
  run: (stream: UpdateStream, substreams: Three, context: Context) => Promise<void>,
): Check {
  const also = [...CONTROL_RULES, ...(description.also ?? [])];
  return check(
    rule,
    eachOf(updateStream),
    { streams: 1, needs: controlled, ...description, also },
    async (service, context) => {
      const substreams = (await subscriptionsTo(service, ['a', 'b', 'c'], context)) as Three;
      const { most } = openerOf(context).quirksOf(service).limits.opening;
      const count = Math.max(least, Math.min(opened, most));
      await run(await openSmall(service, substreams.slice(0, count), context), substreams, context);
    },
  );
}

/** The server can do that by itself at any time, so it counts only if it happens each time that we try. */
export function expectUndisturbed(stream: UpdateStream, after: string, { expect, data }: Context): void {
  if (!stream.disturbance) return;
  data.mayBeChance = true;
  throw expect.of(stream).fatal({
    message: `after ${after}, the server ${stream.disturbance}`,
    expected: 'that the other substreams go on',
  });
}

/** Waits for "stopped" for every substream that we have removed. With `after`, a disturbance fails the check's own rule. */
export async function expectStopped(
  stream: UpdateStream,
  context: Context,
  after?: string,
  ms?: number,
): Promise<void> {
  const awaited = (): string[] =>
    [...stream.copies.values()].filter(({ removed, stopped }) => removed && !stopped).map(({ id }) => id);
  const reported = await stream.untilDue([STOPPED], () => awaited().length === 0, {
    tolerant: after !== undefined,
    ms,
  });
  if (after !== undefined) expectUndisturbed(stream, after, context);
  // A request to a URI that two streams share may have gone to the other one.
  if (!reported && stream.issuedUri.shared) throw stream.issuedUri.shared;
  const known = stream.knownFailure(STOPPED);
  if (!reported && !stream.ended && known) throw known;
  context.data.mayBeChance ||= !reported && stream.ended !== undefined;
  const when = stream.ended ? 'before the stream ended' : `within ${context.clock.timeoutText}`;
  const flaw = (): { message: string } => ({ message: `no "stopped" for ${list(awaited())} came ${when}` });
  if (!context.expect.of(stream, STOPPED).that(reported, flaw)) throw new Blocked(STOPPED, stream.service.id);
}

/** Removes a substream only to wait for its "stopped", before which anything that we caused earlier has come. */
export async function barrier(
  stream: UpdateStream,
  sentinel: Subscription,
  after: string,
  context: Context,
): Promise<void> {
  try {
    await stream.control({ remove: [sentinel.id] });
  } catch (error) {
    expectUndisturbed(stream, after, context);
    throw error instanceof Refused ? context.expect.recorder.fatal(REMOVE, error.flaw, 'refused') : error;
  }
  await expectStopped(stream, context, after);
}
