import type { Evidence, JsonObject, Recorder, RequirementId, Resource, Subscription } from '../../../harness/index.ts';
import {
  Blocked,
  isObject,
  member,
  misplaced,
  misshapen,
  OverLimit,
  parseMediaType,
  resolveUri,
  shorten,
  show,
  stringsIn,
  Timeline,
  Untested,
} from '../../../harness/index.ts';
import type { TimelineEntry } from '../../../schemas/result.ts';
import { conforms, filteredCostMap } from '../../rfc7285/index.ts';
import { STREAM_MEDIA } from '../resources/media-types.ts';
import { FORMAT, isHeartbeat, LINE_RULES, looksLikeAlto, parseData } from './event-data.ts';
import { DependencyOrder } from './order.ts';
import { PidOrder } from './pid-order.ts';
import { type Item, type ServerEvent, splitEventName } from './sse.ts';
import { SubstreamCopy } from './substream-copy.ts';
import { applyUpdate, REPLACEMENT_RULES, type Update } from './updates.ts';

const DATA_ID = 'rfc8895/5.2/data-id';
const FIRST = 'rfc8895/5.3/control-first';
const ONCE = 'rfc8895/5.3/control-uri-once';
const CONTROL_FORMAT = 'rfc8895/5.3/control-format';
const OFFERED = 'rfc8895/5.3/control-offered';
export const ALL_OR_NOTHING = 'rfc8895/7.5/all-or-nothing';

/** The rules that any stream puts to the test. */
export const STREAM_RULES: RequirementId[] = [
  ...LINE_RULES,
  ...REPLACEMENT_RULES,
  DATA_ID,
  FIRST,
  ONCE,
  CONTROL_FORMAT,
];

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+$/;
const CONTROL_MEMBER = /^\s*\{\s*"(control-uri|started|stopped)"\s*:/;

/** The copy that data under a wrong ID is meant for, where only one answer makes sense. */
function guessCopy(copies: SubstreamCopy[], dataId: string, { type }: Update): SubstreamCopy | undefined {
  const bare = parseMediaType(type).type;
  const fitting = copies.filter(({ resource }) => resource.id === dataId || resource.mediaType === bare);
  const named = fitting.filter(({ resource }) => resource.id === dataId);
  const waiting = (named.length > 0 ? named : fitting).filter(
    ({ events, subscription }) => events === 0 && subscription.holding === undefined,
  );
  const [first] = waiting;
  if (!first) {
    const aliased = copies.filter(({ alias }) => alias === dataId);
    return aliased.length === 1 && (dataId !== '' || copies.length === 1) && named.length <= 1 ? aliased[0] : undefined;
  }
  const alike = ({ resource, subscription }: SubstreamCopy): boolean =>
    resource === first.resource && subscription.input === first.subscription.input;
  // Data that follows a replacement under the right ID is an extra, and no replacement for another copy.
  if (!waiting.every(alike) || copies.some(({ events, alias }) => events > 0 && alias === undefined)) return undefined;
  first.alias = dataId;
  return first;
}

/** Gives the failure if the event field is no media type, or hides a control message. */
function judgeName(
  { name }: ServerEvent,
  isType: boolean,
  disguised: boolean,
  recorder: Recorder,
): Blocked | undefined {
  const holds = recorder.that(FORMAT, isType && !disguised, () => ({
    message: name === undefined ? 'an event has no event field' : `an event is named ${show(name)}`,
    expected: disguised ? STREAM_MEDIA.control : 'a media type in its event field',
    actual: show(name),
  }));
  return holds ? undefined : new Blocked(FORMAT, recorder.resource);
}

export interface Observer {
  controlUri: (url: URL, recorder: Recorder) => void;
  update: (kind: string) => void;
}

/** Judges the events of one stream as they come, and keeps the copies. It does no I/O. */
export class Receiver {
  readonly copies = new Map<string, SubstreamCopy>();
  readonly timeline = new Timeline();
  /** The IDs of refused requests, which must never show. */
  readonly refusedIds = new Set<string>();
  /** Null if the server offers no control, and undefined until it has said. */
  controlUri?: URL | null | Blocked;
  events = 0;
  /** Set if data has come since the last request or quiet moment that may have been meant for any copy. */
  strayData?: Blocked;
  /** When the last event, data update and comment came. */
  readonly last = { event: 0, data: 0, comment: 0 };
  /** While changes follow each other with no wait, an update can lawfully come to nothing. */
  hurried = false;
  readonly pidOrder = new PidOrder();
  private readonly base: URL;
  private readonly opening: Evidence;
  private readonly order = new DependencyOrder();
  private batches = 0;

  constructor(
    readonly service: Resource,
    opened: { url: URL; evidence: Evidence },
    private readonly recorder: Recorder,
    private readonly observer: Observer,
  ) {
    this.base = opened.url;
    this.opening = opened.evidence;
  }

  /** The request that opened the stream, and what has happened lately. */
  evidenceAt(culprit?: TimelineEntry, substream?: string): Evidence {
    return { ...this.opening, timeline: this.timeline.excerpt(culprit, substream) };
  }

  startNextRound(): void {
    this.pidOrder.forget();
    this.strayData = undefined;
  }

  get evidence(): Evidence {
    return this.evidenceAt();
  }

  copy(id: string): SubstreamCopy {
    return this.copies.get(id) as SubstreamCopy;
  }

  subscribe(subscriptions: Subscription[]): void {
    this.batches++;
    this.strayData = undefined;
    for (const subscription of subscriptions) {
      this.copies.set(subscription.id, new SubstreamCopy(subscription, this.batches));
      this.refusedIds.delete(subscription.id);
    }
  }

  receive(item: Item, at: number): void {
    if ('comment' in item || isHeartbeat(item)) {
      this.last.comment = at;
      const text = 'comment' in item ? item.comment : `${item.name ?? 'message'}: ${item.data}`;
      this.timeline.add({ kind: 'comment', text });
      return;
    }
    this.last.event = at;
    try {
      this.event(item, at);
    } catch (error) {
      // A broken event has been reported, and the next one is judged by itself.
      if (!(error instanceof Untested) || error instanceof OverLimit) throw error;
    }
  }

  private event(event: ServerEvent, at: number): void {
    const { type, dataId } = splitEventName(event.name ?? '');
    const bare = parseMediaType(type).type;
    // A control message under a wrong name still gives us the control URI, and says what has stopped.
    const disguised =
      bare !== STREAM_MEDIA.control && dataId === undefined && CONTROL_MEMBER.test(event.data.slice(0, 200));
    const kind = bare === STREAM_MEDIA.control || disguised ? 'control' : 'data';
    const substream = kind === 'data' &&
      dataId !== undefined && { substream: shorten(dataId.split('.', 1).join(), 100) };
    const entry = this.timeline.add({ kind, ...substream, type: shorten(type, 200), text: event.data });
    const recorder = this.recorder.citing(() => this.evidenceAt(entry));
    const misnamed = judgeName(event, MEDIA_TYPE.test(bare), disguised, recorder);
    const repeatsUri = disguised && this.controlUri !== undefined && event.data.includes('"control-uri"');
    if (misnamed && (repeatsUri || !looksLikeAlto(event.data))) return;
    this.events++;
    if (kind === 'control') {
      this.controlMessage(event, this.events === 1, recorder);
      return;
    }
    const expected = 'a control message with "control-uri"';
    if (this.events === 1)
      recorder.fail(FIRST, { message: 'the first event is data', expected, actual: show(event.name) });
    this.last.data = at;
    this.data({ event, type, misnamed }, dataId, entry, recorder);
  }

  /** The copy that an event names, and the part of it. */
  private addressee(
    dataId: string | undefined,
    update: Update,
    recorder: Recorder,
  ): { copy: SubstreamCopy; part?: string } {
    const [id = '', ...rest] = dataId?.split('.') ?? [];
    const copy = dataId === undefined ? undefined : this.copies.get(id);
    const part = rest.length > 0 ? rest.join('.').replace(/^<(.*)>$/, '$1') : undefined;
    if (this.refusedIds.has(id))
      throw recorder.fatal(ALL_OR_NOTHING, { message: `data came for ${show(id)}, whose request was refused` });
    if (copy && (part === undefined || copy.multipart)) {
      recorder.pass(DATA_ID);
      // What we took for its first replacement was something else.
      if (copy.alias !== undefined && copy.events === 1) copy.events = 0;
      copy.alias = undefined;
      return { copy, part };
    }
    const flaw = {
      message:
        dataId === undefined ? 'a data event has no data ID' : `data came under ${show(dataId)}, which we never chose`,
      expected: `one of ${show([...this.copies.keys()])}`,
      actual: show(dataId),
    };
    const failure = (dataId === undefined && update.misnamed) || recorder.fatal(DATA_ID, flaw);
    const meant = guessCopy([...this.copies.values()], dataId ?? '', update);
    if (meant) return { copy: meant };
    this.strayData = failure;
    throw failure;
  }

  private data(event: Update, dataId: string | undefined, entry: TimelineEntry, recorder: Recorder): void {
    const { copy, part } = this.addressee(dataId, event, recorder);
    if (copy.stopped)
      throw recorder.fatal('rfc8895/6.7.1/silent-after-stopped', {
        message: `data came for ${show(copy.id)} after its "stopped"`,
      });
    const before = copy.tags;
    copy.events++;
    copy.lastEvent = entry;
    const update = applyUpdate(copy, this.service, { ...event, part }, recorder);
    if (!update) return;
    this.order.observe(copy, before, this.copies.values(), recorder);
    this.pidOrder.observe(copy, update.written, [...this.copies.values()], recorder);
    if (copy.events > 1) this.observer.update(update.kind);
    if (update.changed || this.hurried) return;
    const constrained =
      copy.resource.kind === filteredCostMap && stringsIn(copy.subscription.input?.constraints).length > 0;
    const message = `an update to ${show(copy.resource.id)} changes nothing`;
    recorder.fail(constrained ? 'rfc8895/9.3/cost-stays-out' : 'rfc8895/6.6/only-changes', {
      message,
      expected: 'no update',
    });
  }

  private controlMessage(event: ServerEvent, first: boolean, recorder: Recorder): void {
    const { json } = parseData(event, recorder);
    if (!isObject(json)) throw recorder.fatal(CONTROL_FORMAT, misshapen([], json, 'an object'));
    const uri = member(json, 'control-uri');
    if (first)
      recorder.that(FIRST, uri !== undefined, {
        message: 'the first event has no "control-uri"',
        expected: 'a URI or null',
        actual: show(json),
      });
    if (this.controlUri !== undefined)
      recorder.that(ONCE, uri === undefined, { message: '"control-uri" comes a second time', actual: show(json) });
    else if (uri !== undefined) this.takeControlUri(uri, recorder);
    else if (first) this.takeMisplacedUri(json, recorder);
    conforms(recorder, CONTROL_FORMAT, 'controlMessage', json, []);
    for (const name of ['started', 'stopped']) {
      for (const id of stringsIn(json[name]).filter((each) => !this.copies.has(each))) {
        const refused = this.refusedIds.has(id);
        const message = `"${name}" has ${show(id)}, ${refused ? 'whose request was refused' : 'which is no substream of this stream'}`;
        recorder.fail(refused ? ALL_OR_NOTHING : CONTROL_FORMAT, { message, actual: show(json) }, name);
      }
    }
    const stopped = [json.stopped].flat().flatMap((id) => this.copies.get(id as string) ?? []);
    for (const copy of stopped) copy.stopped = true;
    if (stopped.length === 0) return;
    recorder.that('rfc8895/5.3/stopped-description', json.description !== undefined, {
      message: '"stopped" comes with no "description"',
      actual: show(json),
    });
  }

  /** It has been reported as missing, and stream control can still be tested through it. */
  private takeMisplacedUri(message: JsonObject, recorder: Recorder): void {
    const uri = misplaced(message, 'control-uri');
    if (typeof uri === 'string' && resolveUri(uri, this.base)) this.takeControlUri(uri, recorder);
  }

  private takeControlUri(uri: unknown, recorder: Recorder): void {
    const url = typeof uri === 'string' ? resolveUri(uri, this.base) : undefined;
    if (uri !== null && !url) {
      this.controlUri = recorder.fatal(FIRST, {
        ...misshapen(['control-uri'], uri, 'a URI or null'),
        message: `"control-uri" is ${show(uri)}`,
      });
      return;
    }
    this.controlUri = url ?? null;
    if (this.service.capability('support-stream-control') === true) {
      const flaw = {
        message: 'the IRD announces stream control, and "control-uri" is null',
        expected: 'a URI',
        actual: 'null',
      };
      if (!recorder.that(OFFERED, url !== undefined, flaw)) this.controlUri = new Blocked(OFFERED, this.service.id);
    }
    if (url && this.service.capability('support-stream-control') !== false) this.observer.controlUri(url, recorder);
  }
}
