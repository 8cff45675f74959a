import type { Readable } from 'node:stream';
import type {
  Head,
  JsonObject,
  Observations,
  Reply,
  Resource,
  Response,
  Sending,
  Subscription,
} from '../../../harness/index.ts';
import {
  CrowdedOut,
  Denied,
  Disturbed,
  isSuccess,
  judgeMediaType,
  mediaTypesOf,
  perAttempt,
  Recorder,
  refusalOf,
  Untested,
} from '../../../harness/index.ts';
import type { HeaderList } from '../../../schemas/result.ts';
import { MEDIA } from '../../rfc7285/index.ts';
import { addOf } from '../events/substream-copy.ts';
import { STREAM_MEDIA } from '../resources/media-types.ts';
import { assertAdmitted, NoResponse, NoRoom } from './refusals.ts';
import { Starvation } from './starvation.ts';
import { type Quirks, type StreamSession, streamSessionOf } from './streams.ts';
import { UpdateStream } from './update-stream.ts';

export const LIMIT_STATUS = 'rfc8895/10.1/limit-status';
export const NO_STREAM = 'rfc8895/6.6/no-stream';
const LONGEST_ERROR = 2 ** 20;
const MOST_SHAPES = 1000;

export interface Opening {
  /** Members of the request beside "add". */
  members?: JsonObject;
  headers?: HeaderList;
  /** Keep the bytes up to the first data. */
  recorded?: boolean;
}

/** How many streams were open or opening beside a request: in all, and of the same check. */
interface Crowd {
  all: number;
  own: number;
}

const isOverload = ({ status }: Head): boolean => status === 503 || status === 429;
const isFinal = (head: Head): boolean =>
  !isOverload(head) && head.status !== 401 && Math.floor(head.status / 100) !== 3;

const isStream = (head: Head): boolean =>
  isSuccess(head) && !mediaTypesOf(head).some((type) => type === MEDIA.error || type === MEDIA.directory);

const shapeOf = (service: Resource, add: Subscription[]): string =>
  JSON.stringify([service.id, Object.values(addOf(add))]).slice(0, 2000);
const noRoom = ({ status }: Head, { own }: Crowd): NoRoom =>
  new NoRoom(`The server turned a stream away (${status}) while we had ${own} open.`);

/** Opens the streams of one attempt of a check, and closes them after it. */
export class Opener {
  private readonly starvation: Starvation;
  private readonly own: UpdateStream[] = [];

  /** What is seen on the streams goes to `observations`. */
  constructor(
    private readonly session: StreamSession,
    private readonly observations: Observations,
    private readonly onOpen: (stream: UpdateStream) => void,
  ) {
    session.streams.starvation ??= new Starvation(session);
    this.starvation = session.streams.starvation;
  }

  quirksOf(service: Resource): Quirks {
    return this.session.streams.quirksOf(service);
  }

  /** Sends a valid request. While the check has other streams open, a refusal is taken for the server's limit. */
  async open(
    service: Resource,
    add: Subscription[],
    { members, headers, recorded }: Opening = {},
  ): Promise<UpdateStream> {
    const { streams } = this.session;
    const { needsIncremental, limits } = this.quirksOf(service);
    const body = JSON.stringify({ add: addOf(add, needsIncremental), ...members });
    await this.starvation.recovery;
    if (this.starvation.cause) throw this.starvation.cause;
    const askedAt = performance.now();
    const settleFor = (overloads: number): boolean => limits.opening.explainsOverloads(add.length, overloads);
    const { response, crowd } = await this.send(service, body, { streamIf: isStream, settleFor }, headers);
    if (!response.stream) {
      const refusal = limits.opening.explain(refusalOf(response, service.id), add.length);
      if (response.status === 413 || add.length > limits.opening.most) throw refusal;
      // Beside streams of the same check, a request for several substreams can be refused for more causes than one.
      if (
        crowd.own > 0 &&
        crowd.all === crowd.own &&
        add.length > 1 &&
        response.status < 500 &&
        response.status !== 429
      )
        throw refusal instanceof Denied ? refusal : noRoom(response, crowd);
      // A request unlike any that was served can be refused for what it holds.
      const unlike =
        !isOverload(response) && crowd.all === crowd.own && !streams.servedShapes.has(shapeOf(service, add));
      if (unlike && crowd.own > 0) throw new NoRoom(`${service.id} refused a further stream (${response.status}).`);
      throw this.turnedAway(service, body, response, crowd) ?? refusal;
    }
    if (this.starvation.recovery) {
      response.stream.destroy();
      throw this.starvation.interruption();
    }
    limits.opening.served(add.length);
    if (streams.servedShapes.size < MOST_SHAPES) streams.servedShapes.add(shapeOf(service, add));
    streams.suspected.get(service.id + body)?.();
    streams.suspected.delete(service.id + body);
    const recorder = new Recorder(this.observations, service.id, () => response.evidence);
    const stream = new UpdateStream(service, { ...response, askedAt }, add, recorder, this.session);
    if (recorded) stream.recording = [];
    judgeMediaType(response, STREAM_MEDIA.stream, recorder, 'rfc8895/6.1/media-type');
    streams.open.add(stream);
    this.own.push(stream);
    this.onOpen(stream);
    void this.starvation.watch();
    return stream;
  }

  /** For a stream that a check would like to have, and can do without. */
  async openIfRoom(service: Resource, add: Subscription[]): Promise<UpdateStream | undefined> {
    try {
      return await this.open(service, add);
    } catch (error) {
      if (error instanceof NoRoom) return undefined;
      throw error;
    }
  }

  /** Sends a request that deserves an error, and judges whether a stream came of it. */
  async provoke(service: Resource, body: string, what: string, sending: Sending = {}): Promise<Reply> {
    const { response, crowd } = await this.send(service, body, { ...sending, streamIf: isFinal, faulty: what });
    const { stream } = response;
    if (!stream)
      throw this.turnedAway(service, body, response, crowd) ?? new Untested(`${service.id} stayed overloaded.`);
    const labelled = mediaTypesOf(response).includes(STREAM_MEDIA.stream);
    const { bytes, ended } = await this.readShort(stream, labelled);
    const { exchange } = response.evidence;
    const shown = exchange.response && {
      ...exchange.response,
      body: bytes.toString('utf8', 0, 2000),
      truncated: !ended || bytes.length > 2000,
    };
    const reply = { ...response, body: bytes, evidence: { exchange: { ...exchange, response: shown } } };
    assertAdmitted(reply, service);
    const hasEvents = /^data:/m.test(bytes.toString()) && (labelled || /^event:/m.test(bytes.toString()));
    const message = hasEvents
      ? `${what} got events`
      : `the response to ${what} did not end within ${this.session.clock.timeoutText}`;
    const recorder = new Recorder(this.observations, service.id, () => reply.evidence);
    if (hasEvents || !ended || !isSuccess(reply))
      recorder.that(NO_STREAM, ended && !hasEvents, { message, expected: 'an error, and the end of the response' });
    return reply;
  }

  async closeAll(): Promise<void> {
    await Promise.all(this.own.splice(0).map((stream) => stream.close()));
  }

  private async readShort(stream: Readable, untilEvent: boolean): Promise<{ bytes: Buffer; ended: boolean }> {
    const { clock } = this.session;
    let bytes = Buffer.alloc(0);
    let late = false;
    const cancel = clock.deadline(() => {
      late = true;
      stream.destroy();
    });
    try {
      for await (const chunk of stream) {
        bytes = Buffer.concat([bytes, chunk]);
        if (bytes.length > LONGEST_ERROR || (untilEvent && /^data:/m.test(bytes.toString())))
          return { bytes, ended: false };
      }
    } catch {
      if (!late) throw new Disturbed('The server kept cutting its responses short.');
    } finally {
      cancel();
    }
    clock.signal.throwIfAborted();
    return { bytes, ended: !late };
  }

  private async send(
    service: Resource,
    body: string,
    sending: Sending,
    headers: HeaderList = [],
  ): Promise<{ response: Response; crowd: Crowd }> {
    const { streams, client, clock } = this.session;
    const own = this.own.filter((stream) => streams.open.has(stream)).length;
    if (own >= streams.limit) throw new NoRoom(`The server's limit on streams at once is ${streams.limit}.`);
    let all = streams.open.size + streams.opening++;
    let overloaded = false;
    // With other streams open, waiting does not help: they have to close first.
    const settleFor = (overloads: number): boolean => {
      all = Math.max(all, streams.open.size + streams.opening - 1);
      overloaded = true;
      return (all > 0 && overloads >= 2) || sending.settleFor?.(overloads) === true;
    };
    const request = client.requestFor(service, body);
    request.headers.push(...headers);
    const beside = [...streams.open];
    const start = performance.now();
    try {
      const response = await client.send(request, new Recorder(this.session.observations, service.id), {
        ...sending,
        settleFor,
      });
      if (!isOverload(response)) this.starvation.answeredBeside(beside);
      if (mediaTypesOf(response).includes(MEDIA.directory)) {
        response.stream?.destroy();
        throw new Untested(`${service.id} answers with an IRD, which is lawful, and tells us nothing about it.`);
      }
      return { response, crowd: { all: Math.max(all, streams.open.size + streams.opening - 1), own } };
    } catch (error) {
      const timedOut = performance.now() - start >= 0.9 * clock.timeoutMs && !overloaded && !clock.signal.aborted;
      throw timedOut && error instanceof Untested && clock.incomplete.has(error.message)
        ? new NoResponse(error.message)
        : error;
    } finally {
      streams.opening--;
    }
  }

  /** Undefined if a limit on streams cannot be the cause. */
  private turnedAway(service: Resource, body: string, reply: Reply, { all, own }: Crowd): Error | undefined {
    const { streams, observations } = this.session;
    if (all === 0) return undefined;
    const shrink = (): void => {
      this.session.room.capacity = Math.max(1, Math.min(this.session.room.capacity - 1, all));
    };
    const judge = (): void => {
      const flaw = {
        message: `a stream beside others got status ${reply.status}`,
        expected: '503',
        actual: String(reply.status),
      };
      // A 403 can be a policy on this very request.
      if (reply.status !== 403)
        new Recorder(observations, service.id, () => reply.evidence).that(LIMIT_STATUS, reply.status === 503, flaw);
      shrink();
    };
    if (all > own) {
      if (isOverload(reply)) shrink();
      streams.suspected.set(service.id + body, judge);
      return new CrowdedOut(`${service.id} kept turning our streams away.`);
    }
    judge();
    if (isOverload(reply)) streams.limit = own;
    return noRoom(reply, { all, own });
  }
}

export const openerOf = perAttempt((context) => {
  const cite = (stream: UpdateStream): void => {
    context.expect.recorder.observations.latestEvidence = () => stream.evidence;
  };
  return new Opener(streamSessionOf(context), context.inbound, cite);
});
