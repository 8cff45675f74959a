import type { Context, Resource, Subscription } from '../../../../harness/index.ts';
import { Denied, Refused, show, unlessUntested } from '../../../../harness/index.ts';
import { LIMIT_STATUS, openerOf } from '../../streams/opener.ts';
import { isRefusal, orRefusal, type Refusal } from '../../streams/refusals.ts';
import type { SubstreamLimit } from '../../streams/substream-limit.ts';
import { listedBy, OPENS, SMALL_BYTES, type Substream, smallestOf } from './services.ts';

/** The most substreams that a generated series of control requests names, and that a fixed check does. */
const MOST_GENERATED = 11;
const MOST_FIXED = 5;

/** As many substreams as our checks need. To look for a higher limit would be to flood the server. */
async function substreamsOf(substream: Substream, { data, random }: Context): Promise<Subscription[]> {
  const answer = await unlessUntested(() => data.sample(substream.resource, substream.input));
  const length = answer && answer.bytes <= SMALL_BYTES ? MOST_GENERATED : MOST_FIXED;
  const suffix = random.word(2);
  return Array.from({ length }, (_, at) => ({ ...substream, id: `n${at}${suffix}` }));
}

/** A refusal of one more substream is the server's limit, unless it is a policy on the way or a crash. */
function noteLimit(limit: SubstreamLimit, most: number, refusal: Refusal, { expect, clock }: Context): void {
  const status = refusal instanceof Refused ? refusal.status : 503;
  if (refusal instanceof Denied || status === undefined || (status >= 500 && status !== 503)) return;
  const reason = `${expect.recorder.resource} takes at most ${most} ${most === 1 ? 'substream' : 'substreams'} on one stream.`;
  limit.set(most, reason);
  const refuses = status === 503 ? '' : ` It refuses more with ${status}, where RFC 8895 (10.1) recommends 503.`;
  clock.warn(`${reason}${refuses} We went on with fewer.`);
  if (refuses) expect.rule(LIMIT_STATUS).untested(reason + refuses);
}

async function refusalOfOpening(
  service: Resource,
  add: Subscription[],
  context: Context,
): Promise<Refusal | undefined> {
  const opener = openerOf(context);
  const stream = await orRefusal(opener.open(service, add));
  if (isRefusal(stream)) return stream;
  await stream.until(() => stream.events > 0, { tolerant: true });
  await stream.close();
  return undefined;
}

/** Two substreams of one resource were refused. If two of different resources are served, the number is not the cause. */
async function failsOnRepeats(
  service: Resource,
  first: Subscription,
  refusal: Refusal,
  context: Context,
): Promise<boolean> {
  const others = listedBy(service).filter((resource) => resource !== first.resource);
  const other = refusal instanceof Refused && (await smallestOf(others, context));
  if (!other || (await refusalOfOpening(service, [first, { ...other, id: 'other' }], context))) return false;
  const message = `${refusal.message} when it named ${show(first.resource.id)} under two IDs, and a stream when it named two resources`;
  const failure = context.expect.recorder.fatal(OPENS, { ...refusal.flaw, message }, 'repeated');
  openerOf(context).quirksOf(service).limits.opening.set(1, failure.message);
  return true;
}

/** Learns how many substreams an opening request can have, so that a refusal of more fails no check. */
export async function findOpeningLimit(service: Resource, substream: Substream, context: Context): Promise<void> {
  const all = await substreamsOf(substream, context);
  if (!(await refusalOfOpening(service, all, context))) return;
  for (let count = 2; count <= all.length; count++) {
    const refusal = await refusalOfOpening(service, all.slice(0, count), context);
    if (!refusal) continue;
    if (count === 2 && (await failsOnRepeats(service, all[0] as Subscription, refusal, context))) return;
    return noteLimit(openerOf(context).quirksOf(service).limits.opening, count - 1, refusal, context);
  }
}

/** The same for control requests. */
export async function findControlLimit(service: Resource, substream: Substream, context: Context): Promise<void> {
  const { limits } = openerOf(context).quirksOf(service);
  const [first, ...others] = await substreamsOf(substream, context);
  const stream = await openerOf(context).open(service, [first as Subscription]);
  if (!isRefusal(await orRefusal(stream.control({ add: others })))) return;
  for (const [at, each] of others.entries()) {
    // Under a new ID, since a faulty server can have kept part of the refused request.
    const reply = await orRefusal(stream.control({ add: [{ ...each, id: `${each.id}x` }] }));
    if (!isRefusal(reply)) continue;
    // A server that adds nothing at all has a fault, which has a check of its own.
    if (at > 0 || limits.opening.most === 1) noteLimit(limits.control, at + 1, reply, context);
    return;
  }
}
