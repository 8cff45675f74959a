// Opens views, and keeps them for the whole run, since no request closes one.
import type { Evidence, Reply, Resource, Sending, Session } from '../../../harness/index.ts';
import {
  Blocked,
  Held,
  isObject,
  isSuccess,
  judgeMediaType,
  Memo,
  misshapen,
  NotExercised,
  perRun,
  Recorder,
  Refused,
  refusalOf,
  Slots,
  show,
  Untested,
} from '../../../harness/index.ts';
import { carriesError, parseBody } from '../../rfc7285/index.ts';
import { TIPS_MEDIA } from '../messages/media-types.ts';
import { OPEN_RESPONSE, type OpenResponse, readOpenResponse } from '../messages/summary.ts';
import { graphAddressesOf, VIEW_URI } from '../messages/view-uri.ts';
import { openRequest, USES } from '../resources/tips.ts';
import { type Subject, type Summary, View } from './view.ts';

export const OPENS = 'rfc9569/6.2/opens';
export const DISTINCT = 'rfc9569/6.2/distinct-uris';

/** Of one TIPS resource, beyond one for each resource in its "uses". */
export const MOST_EXTRA_VIEWS = 48;

/** What we have learnt about one TIPS resource. */
export interface Quirks {
  /** It serves edges only to a request that accepts anything. */
  acceptsAnything: boolean;
  /** Why we do not ask it for the next edge. */
  noNextEdge?: Untested;
  /** The status with which it refuses to hold a poll. */
  refusesPollsWith?: number;
  views: number;
  /** It has turned an open request away for good, so we wait out no further 429. */
  isFull?: boolean;
  /** It has closed a view, and made another at the same URI. */
  reusesUris?: boolean;
  /** How long its last answer to a POST took. */
  roundTripMs: number;
}

export interface Opened {
  view: View;
  summary: Summary;
}

const keyOf = ({ resource, input }: Subject): string => JSON.stringify([resource.id, input]);

class ViewOpener {
  private readonly byUri = new Map<string, View>();
  private readonly usual = new Memo<{ view?: Promise<View> }>();
  private readonly turns = new Memo<Slots>();
  private readonly quirks = new Memo<Quirks>();

  constructor(private readonly session: Session) {}

  quirksOf(service: Resource): Quirks {
    return this.quirks.get(service, '', () => ({ acceptsAnything: false, views: 0, roundTripMs: 0 }));
  }

  /** Two summaries can be compared only if the second was asked for after the first had come. */
  inTurn<T>(subject: Subject, ask: () => Promise<T>): Promise<T> {
    return this.turns.get(subject.service, keyOf(subject), () => new Slots(1)).use(ask);
  }

  /** The one view that all checks use for a subject. If it cannot be had, they are all blocked. */
  async usualView(subject: Subject): Promise<View> {
    const slot = this.usual.get(subject.service, keyOf(subject), () => ({}));
    const known = slot.view;
    if (known && !(await known).closed) return known;
    if (!slot.view || slot.view === known) slot.view = this.openUsual(subject);
    return slot.view;
  }

  /** For a subject whose views are gone as soon as they are open. We open no more of them. */
  giveUpOn(subject: Subject): Untested {
    const { service, resource } = subject;
    const reason = new Untested(
      `${service.id} serves neither a summary nor a snapshot of its new views of ${resource.id}.`,
    );
    const view = Promise.reject(reason);
    view.catch(() => {});
    this.usual.get(service, keyOf(subject), () => ({})).view = view;
    return reason;
  }

  /** Sends a valid open request. A refusal is for the caller to charge. */
  open(subject: Subject, tag?: string): Promise<Opened> {
    const { service, resource, input } = subject;
    return this.inTurn(subject, async () => {
      const quirks = this.quirksOf(service);
      const { views, isFull } = quirks;
      if (views >= service.uses.length + MOST_EXTRA_VIEWS)
        throw new Untested(`We have opened ${views} views of ${service.id}, and open no more: none can be closed.`);
      // Without a first view nothing can be judged, and the run is incomplete.
      const sending: Sending = views > 0 ? { takes429: isFull ? 'at once' : 'at last' } : {};
      const reply = await this.post(service, service.url, TIPS_MEDIA.tips, openRequest(resource, input, tag), sending);
      if (reply.status === 429) {
        quirks.isFull = true;
        throw new Untested(`${service.id} opens no further view (429), which is lawful. Raise its limit to test more.`);
      }
      if (!isSuccess(reply) || carriesError(reply)) throw refusalOf(reply, service.id);
      this.session.answers.served.add(service.id);
      const recorder = this.recorderFor(service, reply.evidence);
      judgeMediaType(reply, TIPS_MEDIA.tips, recorder, OPEN_RESPONSE);
      const { json } = parseBody(reply.body, recorder);
      if (!isObject(json)) throw recorder.fatal(OPEN_RESPONSE, misshapen([], json, 'an object'));
      return this.take(subject, readOpenResponse(json, recorder), reply);
    });
  }

  /** The view that an update stream has named. Without a subject, it has to be one that we know. */
  async named(response: OpenResponse, source: Pick<Reply, 'url' | 'evidence'>, subject?: Subject): Promise<View> {
    const [address] = graphAddressesOf(response.uri ?? '', source.url);
    const known = address && this.byUri.get(new URL(address.root + address.query, source.url).href);
    if (known && !known.closed) return known;
    if (!subject) throw new Untested('The update stream tells of a view that we did not open.');
    return (await this.take(subject, response, source)).view;
  }

  /** A view can be gone at any time, so the request must not become one by which we tell that the server is there. */
  async post(service: Resource, url: URL, mediaType: string, message: object, sending: Sending): Promise<Reply> {
    const { client, clock, observations } = this.session;
    const request = client.requestFor({ url, mediaType, accepts: TIPS_MEDIA.params }, JSON.stringify(message));
    const start = performance.now();
    try {
      const reply = await client.send(request, new Recorder(observations, service.id), { ...sending, mayBeHeld: {} });
      this.quirksOf(service).roundTripMs = performance.now() - start;
      return reply;
    } catch (error) {
      if (!(error instanceof Held)) throw error;
      await client.liveness.assertAlive();
      throw clock.giveUp(`${service.id} gave no complete answer within ${clock.timeoutText}.`);
    }
  }

  /** What a summary shows rests on no one check, so it goes straight into the run's observations. */
  recorderFor(service: Resource, evidence: Evidence): Recorder {
    return new Recorder(this.session.observations, service.id, () => evidence);
  }

  private async openUsual(subject: Subject): Promise<View> {
    const { service, resource } = subject;
    try {
      const { view, summary } = await this.open(subject);
      this.recorderFor(service, summary.evidence).pass(OPENS);
      return view;
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      // A refused guess is no finding.
      if (service.unconfirmed) throw service.unconfirmed;
      if (!service.listed.uses.includes(resource.id)) throw new Blocked(USES, service.id);
      const flaw = { ...error.flaw, message: `${error.message} when it named ${show(resource.id)}` };
      throw new Recorder(this.session.observations, service.id).fatal(OPENS, flaw);
    }
  }

  private async take(subject: Subject, told: OpenResponse, source: Pick<Reply, 'url' | 'evidence'>): Promise<Opened> {
    const { uri = '', start = 1, end = 1, damage } = told;
    if (damage) throw damage;
    const { service } = subject;
    const recorder = this.recorderFor(service, source.evidence);
    const addresses = graphAddressesOf(uri, source.url);
    const [address] = addresses;
    const url = address && new URL(address.root + address.query, source.url);
    if (!url || !/^https?:$/.test(url.protocol)) throw new Blocked(VIEW_URI, service.id);
    const window = { start: Math.max(1, start), end };
    let view = this.byUri.get(url.href);
    if (view && !view.closed && keyOf(view.subject) !== keyOf(subject))
      throw await this.sharing(view.subject, subject, uri, recorder);
    const quirks = this.quirksOf(service);
    if (view && quirks.reusesUris) view.possibleRemakes++;
    if (!view || view.closed || !view.continuesAs(window, recorder)) {
      if (view) quirks.reusesUris = true;
      else this.countNew(subject, recorder);
      view = new View(subject, source.url, addresses, window);
      this.byUri.set(url.href, view);
    }
    return { view, summary: view.opened(window, told, source.evidence, recorder) };
  }

  private countNew(subject: Subject, recorder: Recorder): void {
    this.quirksOf(subject.service).views++;
    if ([...this.byUri.values()].some((other) => keyOf(other.subject) !== keyOf(subject))) recorder.pass(DISTINCT);
  }

  /** Judges one URI for two subjects, and gives the reason why the second is not followed. */
  private async sharing(first: Subject, second: Subject, uri: string, recorder: Recorder): Promise<Untested> {
    const { resource } = second;
    const flaw = { expected: 'a URI for each view', actual: show(uri), path: '/tips-view-uri' };
    if (first.resource !== resource) {
      const message = `the views of ${show(first.resource.id)} and ${show(resource.id)} have the same URI`;
      return recorder.fatal(DISTINCT, { ...flaw, message });
    }
    const { answers } = this.session;
    const before = await answers.need(resource, first.input);
    const other = await answers.need(resource, second.input);
    const after = await answers.need(resource, first.input);
    if (resource.kind.differs(before, after) || !resource.kind.differs(before, other))
      return new NotExercised(`Two inputs of ${resource.id} with equal answers share a view.`);
    const message = `the view of ${show(resource.id)} has the URI that it had for the input ${show(first.input)}, whose answer differs`;
    return recorder.fatal(DISTINCT, { ...flaw, message });
  }
}

export const viewOpenerOf = perRun((session) => new ViewOpener(session));
