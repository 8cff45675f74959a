import type { Context, Resource, Subscription } from '../../../../harness/index.ts';
import {
  Blocked,
  Denied,
  Memo,
  mediaTypesOf,
  Recorder,
  Refused,
  show,
  Untested,
  unlessUntested,
} from '../../../../harness/index.ts';
import { askedWithoutInput } from '../../events/substream-copy.ts';
import { STREAM_MEDIA } from '../../resources/media-types.ts';
import { isFullMap } from '../../resources/update-stream.ts';
import { BUFFERING } from '../../streams/buffering.ts';
import { openerOf } from '../../streams/opener.ts';
import { isRefusal, NoResponse, orRefusal, type Refusal } from '../../streams/refusals.ts';
import type { UpdateStream } from '../../streams/update-stream.ts';
import { expectData, hasData, noData } from './first-data.ts';
import { findOpeningLimit } from './limits.ts';
import type { Substream } from './services.ts';
import {
  carriedBy,
  FULL_REPLACEMENT,
  OPENS,
  once,
  oneOfEachKind,
  prerequisite,
  shortened,
  smallestOf,
  substreamFor,
} from './services.ts';

/** What came of a request for one resource. */
interface Outcome {
  substream: Substream;
  reached: 'nothing' | 'a stream' | 'events' | 'data';
  /** Why it got no further. A refusal has not been charged yet. */
  cause?: Refusal | Untested;
}

const STAGES: Outcome['reached'][] = ['data', 'events', 'a stream'];
const MOST_RESOURCES = 6;
/** Each stream that brings no data costs a whole wait. */
const MOST_WAITS = 3;

async function trySubstream(service: Resource, substream: Substream, context: Context): Promise<Outcome> {
  const { expect, random, clock, observations } = context;
  const opener = openerOf(context);
  const id = `s${random.word(6)}`;
  const stream = await orRefusal(opener.open(service, [{ ...substream, id }])).catch((error) => {
    if (error instanceof NoResponse)
      clock.warn(`Not even the headers of a stream came from ${service.id}. ${BUFFERING}`);
    throw error;
  });
  if (isRefusal(stream)) return { substream, reached: 'nothing', cause: stream };
  await stream.until(() => hasData(stream, id), { tolerant: true });
  if (stream.events > 0) expect.pass();
  if (hasData(stream, id)) return { substream, reached: 'data' };
  if (stream.events > 0) {
    stream.assertSound();
    return { substream, reached: 'events', cause: noData(stream, id, FULL_REPLACEMENT, context) };
  }
  const labelled = mediaTypesOf(stream.response).includes(STREAM_MEDIA.stream);
  const reached = labelled ? 'a stream' : 'nothing';
  const unreadable = observations.failureAmong(['rfc8895/5.1/event-format', 'rfc8895/6.1/media-type'], [service.id]);
  if (unreadable || !stream.ended)
    return { substream, reached, cause: unreadable ?? noData(stream, id, OPENS, context) };
  context.data.mayBeChance = true;
  const flaw = { message: 'the response ends with no event', expected: 'a stream of events' };
  return { substream, reached, cause: expect.of(stream, OPENS).fatal(flaw) };
}

/** A refusal rests on no comparison of data, so it goes straight into the run's observations and needs no repeating. */
const recorderOf = (service: Resource, { observations }: Context): Recorder => new Recorder(observations, service.id);

/** No rule says what the input of a carrier is, and a request with none can be refused. */
async function withoutInput(service: Resource, substream: Substream, context: Context): Promise<Outcome> {
  askedWithoutInput.add(substream.resource);
  const outcome = await trySubstream(service, substream, context);
  if (!(outcome.cause instanceof Refused)) return outcome;
  const cause = new Untested(`${service.id} refuses ${substream.resource.id}, with an input and with none.`);
  return { ...outcome, cause };
}

const outcomes = new Memo<Promise<Outcome>>();

/** Asks once for each resource: again with shorter lists if the request is too large. */
function outcomeOf(service: Resource, substream: Substream, context: Context): Promise<Outcome> {
  const work = async (inner: Context): Promise<Outcome> => {
    const outcome = await trySubstream(service, substream, inner);
    const { resource, input } = substream;
    if (outcome.cause instanceof Refused && resource.kind.carrier) return withoutInput(service, substream, inner);
    if (!(outcome.cause instanceof Denied && input && !resource.kind.unknown)) return outcome;
    return trySubstream(service, { resource, input: shortened(input) }, inner);
  };
  return outcomes.get(service, substream.resource, () => prerequisite(OPENS, service, context, work));
}

/** The smallest resource, then one of each other kind, and then the rest. */
async function* candidates(service: Resource, context: Context): AsyncGenerator<Substream> {
  const carried = carriedBy(service);
  const smallest = await smallestOf(carried, context);
  if (smallest) yield smallest;

  for (const resource of new Set([...oneOfEachKind(carried), ...carried])) {
    const substream =
      resource === smallest?.resource ? undefined : await unlessUntested(() => substreamFor(resource, context));
    if (substream) yield { resource, input: substream.input };
  }
}

async function survey(service: Resource, context: Context): Promise<Outcome[]> {
  const tried: Outcome[] = [];
  for await (const substream of candidates(service, context)) {
    const outcome = await outcomeOf(service, substream, context);
    tried.push(outcome);
    const waits = tried.filter(({ cause }) => !isRefusal(cause)).length;
    const heldBack = !isRefusal(outcome.cause) && !(outcome.cause instanceof Blocked);
    if (outcome.reached === 'data' || heldBack || waits >= MOST_WAITS || tried.length >= MOST_RESOURCES) break;
  }
  return tried;
}

/** For a service none of whose resources gives an answer that we can read. A map can be asked for all the same. */
async function unansweredMap(service: Resource, context: Context): Promise<Outcome> {
  const carried = carriedBy(service);
  const resource = carried.find(isFullMap);
  const outcome = resource && (await outcomeOf(service, { resource }, context));
  if (outcome && outcome.reached !== 'nothing') return outcome;
  return outcomeOf(service, await substreamFor(carried[0] as Resource, context), context);
}

/** For a service that refuses every resource: it may be unable to do without an optional member. */
async function spelledOut(service: Resource, { substream, cause }: Outcome, context: Context): Promise<Outcome> {
  if (!(cause instanceof Refused)) throw cause;
  // A refused guess is no finding.
  if (service.unconfirmed) throw service.unconfirmed;
  const fuller = { ...substream, incremental: true };
  const outcome = await prerequisite(OPENS, service, context, (inner) => trySubstream(service, fuller, inner));
  if (outcome.reached === 'nothing')
    throw service.listed.uses.includes(substream.resource.id) ? cause : new Blocked('rfc8895/6.4/uses', service.id);
  const message = `${cause.message}, and is served with the optional "incremental-changes": true added`;
  recorderOf(service, context).fail(OPENS, { ...cause.flaw, message }, 'refused');
  openerOf(context).quirksOf(service).needsIncremental = true;
  outcomes.forget(service);
  return outcome;
}

function reportRefusal(service: Resource, { substream, cause }: Outcome, served: Substream, recorder: Recorder): void {
  if (cause instanceof Denied) recorder.untested(FULL_REPLACEMENT, cause.message);
  if (!(cause instanceof Refused) || !service.listed.uses.includes(substream.resource.id)) return;
  const message = `${cause.message} when it named ${show(substream.resource.id)}, and a stream when it named ${show(served.resource.id)}`;
  recorder.fail(FULL_REPLACEMENT, { ...cause.flaw, message }, 'refused');
}

const bestOutcome = once(
  OPENS,
  async (service, context): Promise<Outcome> => {
    const tried = await survey(service, context);
    if (tried.length === 0) tried.push(await unansweredMap(service, context));
    const [furthest] = STAGES.flatMap((stage) => tried.filter(({ reached }) => reached === stage));
    if (furthest)
      for (const outcome of tried) reportRefusal(service, outcome, furthest.substream, recorderOf(service, context));
    const best = furthest ?? (await spelledOut(service, tried[0] as Outcome, context));
    if (best.reached === 'a stream') return best;
    await unlessUntested(() =>
      prerequisite(OPENS, service, context, (inner) => findOpeningLimit(service, best.substream, inner)),
    );
    return best;
  },
  0,
);

/** A small request for which the service has opened a stream, whatever came on it. */
export async function served(service: Resource, context: Context): Promise<Substream> {
  return (await bestOutcome(service, context)).substream;
}

/** The same, once events have come on that stream. */
export async function withEvents(service: Resource, context: Context): Promise<Substream> {
  const { substream, reached, cause } = await bestOutcome(service, context);
  if (reached === 'a stream' || (cause && !(cause instanceof Blocked))) throw cause;
  return substream;
}

/** The same, once data has come on that stream, right or wrong. */
export async function withData(service: Resource, context: Context): Promise<Substream> {
  const { substream, cause } = await bestOutcome(service, context);
  if (cause) throw cause;
  return substream;
}

/** Why a plain request for the resource brings no data, if it does not. Call it first from `needs`. */
export async function obstacleTo(
  service: Resource,
  resource: Resource,
  context: Context,
): Promise<Untested | undefined> {
  const { input } = await substreamFor(resource, context);
  const { cause } = await outcomeOf(service, { resource, input }, context);
  return cause instanceof Refused ? new Blocked(FULL_REPLACEMENT, service.id) : cause;
}

/** Substream IDs that differ from check to check, so that no two checks send the same request by accident. */
export async function subscriptionsTo(service: Resource, names: string[], context: Context): Promise<Subscription[]> {
  const substream = await served(service, context);
  const suffix = context.random.word(4);
  return names.map((name) => ({ ...substream, id: name + suffix }));
}

/** Opens a stream of small resources, and waits for its first data. Where none ever comes, its first event will do. */
export async function openSmall(service: Resource, add: Subscription[], context: Context): Promise<UpdateStream> {
  const { reached } = await bestOutcome(service, context);
  const stream = await openerOf(context).open(service, add);
  const ids = add.map(({ id }) => id);
  if (reached === 'data') await expectData(stream, ids, FULL_REPLACEMENT, context);
  else await stream.until(() => stream.events > 0);
  return stream;
}
