import { type Check, check, type Description } from '../../../harness/checks/check.ts';
import type { Context } from '../../../harness/checks/context.ts';
import { each } from '../../../harness/checks/scopes.ts';
import { headerValues } from '../../../harness/http/messages.ts';
import { list } from '../../../harness/json/values.ts';
import type { Subscription } from '../../../harness/streams/copy.ts';
import type { UpdateStream } from '../../../harness/streams/update-stream.ts';
import { Blocked, Refused } from '../../../harness/verdicts/outcomes.ts';
import type { RequirementId } from '../../../requirements/catalogue.ts';
import { baseline, once, openSmall, type Service, subscriptionsTo } from '../services.ts';

export const ADD = 'rfc8895/7.5/add';
export const REMOVE = 'rfc8895/7.5/remove';
export const STOPPED = 'rfc8895/6.7.1/stopped';
export const URI_SUFFICES = 'rfc8895/7.1/uri-suffices';
export const CONTROL_RULES: RequirementId[] = [
  'rfc8895/7.6/success-status',
  STOPPED,
  'rfc8895/5.3/stopped-description',
];

export type Three = [Subscription, Subscription, Subscription];

const reachable = once(URI_SUFFICES, async (service, context): Promise<void> => {
  const [a, b, c] = (await subscriptionsTo(service, ['a', 'b', 'c'], context)) as Three;
  const stream = await openSmall(service, [a, b], context);
  const transport = context.client.newTransport();
  const refusal = (sent: Promise<unknown>): Promise<Refused | undefined> =>
    sent.then(
      () => undefined,
      (error) => (error instanceof Refused ? error : Promise.reject(error)),
    );
  try {
    const refused =
      (await refusal(stream.control({ add: [c] }, { transport }))) &&
      (await refusal(stream.control({ remove: [b.id] }, { transport })));
    if (!refused) return context.expect.pass();
    const cookies = headerValues(stream.response.headers, 'set-cookie').map((cookie) => cookie.replace(/;.*/s, ''));
    const helped =
      cookies.length > 0 &&
      !(await refusal(stream.control({ add: [c] }, { headers: [['Cookie', cookies.join('; ')]] })));
    const message = `${refused.flaw.message} from the control URI${helped ? ', and is served with the cookie of the stream' : ''}`;
    throw context.expect.audit.fatal(URI_SUFFICES, { ...refused.flaw, message, expected: '202 or 204' });
  } finally {
    await transport.close();
  }
});

/** Met once the control URI of a stream has served a valid request from another connection. */
export async function controlled(service: Service, context: Context): Promise<void> {
  await baseline(service, context);
  await reachable(service, context);
}

/** A check that starts with a stream of the first `opened` of three substreams. */
export function controlCheck(
  rule: RequirementId,
  { opened, ...description }: Description<Service> & { opened: number },
  run: (stream: UpdateStream, substreams: Three, context: Context) => Promise<void>,
): Check {
  const also = [...CONTROL_RULES, ...(description.also ?? [])];
  return check(
    rule,
    each.updateStream,
    { streams: 1, needs: controlled, ...description, also },
    async (service, context) => {
      const substreams = (await subscriptionsTo(service, ['a', 'b', 'c'], context)) as Three;
      await run(await openSmall(service, substreams.slice(0, opened), context), substreams, context);
    },
  );
}

/** The server can do that by itself at any time, so it counts only if it happens each time that we try. */
export function expectUndisturbed(stream: UpdateStream, after: string, { expect, data }: Context): void {
  if (!stream.disturbance) return;
  data.mayBeChance = true;
  throw expect.of(stream).audit.fatal(expect.id, {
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
  const reported = await stream.until(() => awaited().length === 0, { tolerant: after !== undefined, ms });
  if (after !== undefined) expectUndisturbed(stream, after, context);
  context.data.mayBeChance ||= !reported && stream.ended !== undefined;
  const when = stream.ended ? 'before the stream ended' : `within ${context.clock.timeoutText}`;
  const flaw = (): { message: string } => ({ message: `no "stopped" for ${list(awaited())} came ${when}` });
  if (!context.expect.of(stream).rule(STOPPED).that(reported, flaw)) throw new Blocked(STOPPED, stream.service.id);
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
    throw error instanceof Refused ? context.expect.audit.fatal(REMOVE, error.flaw, 'refused') : error;
  }
  await expectStopped(stream, context, after);
}
