import type { Context } from '../../harness/checks/context.ts';
import { mediaTypesOf } from '../../harness/http/messages.ts';
import { show } from '../../harness/json/values.ts';
import { MEDIA } from '../../harness/messages/media-types.ts';
import type { Resource } from '../../harness/site/resource.ts';
import { BUFFERING } from '../../harness/streams/buffering.ts';
import type { Subscription } from '../../harness/streams/copy.ts';
import { isRefusal, NoResponse, orRefusal, type Refusal } from '../../harness/streams/refusals.ts';
import type { UpdateStream } from '../../harness/streams/update-stream.ts';
import { Audit } from '../../harness/verdicts/expect.ts';
import { Blocked, Denied, Refused, type Untested, unlessUntested } from '../../harness/verdicts/outcomes.ts';
import { expectData, hasData, noData } from './first-data.ts';
import { findOpeningLimit } from './limits.ts';
import {
  carriedBy,
  FULL_REPLACEMENT,
  OPENS,
  once,
  prerequisite,
  type Service,
  shortened,
  smallestOf,
  type Wish,
  wishFor,
} from './services.ts';

/** What came of a request for one resource. */
interface Outcome {
  wish: Wish;
  reached: 'nothing' | 'a stream' | 'events' | 'data';
  /** Why it got no further. A refusal has not been charged yet. */
  cause?: Refusal | Untested;
}

const STAGES: Outcome['reached'][] = ['data', 'events', 'a stream'];
const MOST_RESOURCES = 6;
/** Each stream that brings no data costs a whole wait. */
const MOST_WAITS = 3;

async function tryWish(service: Service, wish: Wish, context: Context): Promise<Outcome> {
  const { opener, expect, random, clock, ledger } = context;
  const id = `s${random.word(6)}`;
  const stream = await orRefusal(opener.open(service, [{ ...wish, id }])).catch((error) => {
    if (error instanceof NoResponse)
      clock.warn(`Not even the headers of a stream came from ${service.id}. ${BUFFERING}`);
    throw error;
  });
  if (isRefusal(stream)) return { wish, reached: 'nothing', cause: stream };
  await stream.until(() => hasData(stream, id), { tolerant: true });
  if (stream.events > 0) expect.pass();
  if (hasData(stream, id)) return { wish, reached: 'data' };
  if (stream.events > 0) {
    stream.assertSound();
    return { wish, reached: 'events', cause: noData(stream, id, FULL_REPLACEMENT, context) };
  }
  const labelled = mediaTypesOf(stream.response).includes(MEDIA.stream);
  const reached = labelled ? 'a stream' : 'nothing';
  const unreadable = ledger.failureAmong(['rfc8895/5.1/event-format', 'rfc8895/6.1/media-type'], [service.id]);
  if (unreadable || !stream.ended) return { wish, reached, cause: unreadable ?? noData(stream, id, OPENS, context) };
  context.data.mayBeChance = true;
  const flaw = { message: 'the response ends with no event', expected: 'a stream of events' };
  return { wish, reached, cause: expect.of(stream).audit.fatal(OPENS, flaw) };
}

/** A refusal rests on no comparison of data, so it goes straight into the run's ledger and needs no repeating. */
const auditOf = (service: Service, { ledger }: Context): Audit => new Audit(ledger, service.id);

const outcomes = new WeakMap<Service, Map<Resource, Promise<Outcome>>>();

/** Asks once for each resource: again with shorter lists if the request is too large. */
function outcomeOf(service: Service, wish: Wish, context: Context): Promise<Outcome> {
  const work = async (inner: Context): Promise<Outcome> => {
    const outcome = await tryWish(service, wish, inner);
    const { resource, input } = wish;
    if (!(outcome.cause instanceof Denied && input && resource.kind !== 'unknown')) return outcome;
    return tryWish(service, { resource, input: shortened(input) }, inner);
  };
  const known = outcomes.get(service) ?? new Map<Resource, Promise<Outcome>>();
  const outcome = known.get(wish.resource) ?? prerequisite(OPENS, service, context, work);
  outcomes.set(service, known.set(wish.resource, outcome));
  return outcome;
}

/** The smallest resource, then one of each other kind, and then the rest. */
async function* candidates(service: Service, context: Context): AsyncGenerator<Wish> {
  const carried = carriedBy(service, context.site);
  const smallest = await smallestOf(carried, context);
  if (smallest) yield smallest;
  const ofNewKind = carried.filter((each) => carried.find(({ kind }) => kind === each.kind) === each);
  for (const resource of new Set([...ofNewKind, ...carried])) {
    const wish = resource === smallest?.resource ? undefined : await unlessUntested(() => wishFor(resource, context));
    if (wish) yield { resource, input: wish.input };
  }
}

async function survey(service: Service, context: Context): Promise<Outcome[]> {
  const tried: Outcome[] = [];
  for await (const wish of candidates(service, context)) {
    const outcome = await outcomeOf(service, wish, context);
    tried.push(outcome);
    const waits = tried.filter(({ cause }) => !isRefusal(cause)).length;
    const heldBack = !isRefusal(outcome.cause) && !(outcome.cause instanceof Blocked);
    if (outcome.reached === 'data' || heldBack || waits >= MOST_WAITS || tried.length >= MOST_RESOURCES) break;
  }
  return tried;
}

/** For a service none of whose resources gives an answer that we can read. A map can be asked for all the same. */
async function unansweredMap(service: Service, context: Context): Promise<Outcome> {
  const carried = carriedBy(service, context.site);
  const resource = carried.find((each) => each.is('network-map', 'cost-map'));
  const outcome = resource && (await outcomeOf(service, { resource }, context));
  if (outcome && outcome.reached !== 'nothing') return outcome;
  return outcomeOf(service, await wishFor(carried[0] as Resource, context), context);
}

/** For a service that refuses every resource: it may be unable to do without an optional member. */
async function spelledOut(service: Service, { wish, cause }: Outcome, context: Context): Promise<Outcome> {
  if (!(cause instanceof Refused)) throw cause;
  // A refused guess is no finding.
  if (service.unconfirmed) throw service.unconfirmed;
  const fuller = { ...wish, incremental: true };
  const outcome = await prerequisite(OPENS, service, context, (inner) => tryWish(service, fuller, inner));
  if (outcome.reached === 'nothing')
    throw service.listed.uses.includes(wish.resource.id) ? cause : new Blocked('rfc8895/6.4/uses', service.id);
  const message = `${cause.message}, and is served with the optional "incremental-changes": true added`;
  auditOf(service, context).fail(OPENS, { ...cause.flaw, message }, 'refused');
  context.opener.quirksOf(service).needsIncremental = true;
  outcomes.delete(service);
  return outcome;
}

function reportRefusal(service: Service, { wish, cause }: Outcome, served: Wish, audit: Audit): void {
  if (cause instanceof Denied) audit.untested(FULL_REPLACEMENT, cause.message);
  if (!(cause instanceof Refused) || !service.listed.uses.includes(wish.resource.id)) return;
  const message = `${cause.message} when it named ${show(wish.resource.id)}, and a stream when it named ${show(served.resource.id)}`;
  audit.fail(FULL_REPLACEMENT, { ...cause.flaw, message }, 'refused');
}

const bestOutcome = once(
  OPENS,
  async (service, context): Promise<Outcome> => {
    const tried = await survey(service, context);
    if (tried.length === 0) tried.push(await unansweredMap(service, context));
    const [furthest] = STAGES.flatMap((stage) => tried.filter(({ reached }) => reached === stage));
    if (furthest)
      for (const outcome of tried) reportRefusal(service, outcome, furthest.wish, auditOf(service, context));
    const best = furthest ?? (await spelledOut(service, tried[0] as Outcome, context));
    if (best.reached === 'a stream') return best;
    await unlessUntested(() =>
      prerequisite(OPENS, service, context, (inner) => findOpeningLimit(service, best.wish, inner)),
    );
    return best;
  },
  0,
);

/** A small request for which the service has opened a stream, whatever came on it. */
export async function served(service: Service, context: Context): Promise<Wish> {
  return (await bestOutcome(service, context)).wish;
}

/** The same, once events have come on that stream. */
export async function withEvents(service: Service, context: Context): Promise<Wish> {
  const { wish, reached, cause } = await bestOutcome(service, context);
  if (reached === 'a stream' || (cause && !(cause instanceof Blocked))) throw cause;
  return wish;
}

/** The same, once data has come on that stream, right or wrong. */
export async function baseline(service: Service, context: Context): Promise<Wish> {
  const { wish, cause } = await bestOutcome(service, context);
  if (cause) throw cause;
  return wish;
}

/** Why a plain request for the resource brings no data, if it does not. Call it first from `needs`. */
export async function obstacleTo(
  service: Service,
  resource: Resource,
  context: Context,
): Promise<Untested | undefined> {
  const { input } = await wishFor(resource, context);
  const { cause } = await outcomeOf(service, { resource, input }, context);
  return cause instanceof Refused ? new Blocked(FULL_REPLACEMENT, service.id) : cause;
}

/** Substream IDs that differ from check to check, so that no two checks send the same request by accident. */
export async function subscriptionsTo(service: Service, names: string[], context: Context): Promise<Subscription[]> {
  const wish = await served(service, context);
  const suffix = context.random.word(4);
  return names.map((name) => ({ ...wish, id: name + suffix }));
}

/** Opens a stream of small resources, and waits for its first data. Where none ever comes, its first event will do. */
export async function openSmall(service: Service, add: Subscription[], context: Context): Promise<UpdateStream> {
  const { reached } = await bestOutcome(service, context);
  const stream = await context.opener.open(service, add);
  const ids = add.map(({ id }) => id);
  if (reached === 'data') await expectData(stream, ids, FULL_REPLACEMENT, context);
  else await stream.until(() => stream.events > 0);
  return stream;
}
