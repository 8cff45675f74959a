import type { RequirementId } from '../../requirements/catalogue.ts';
import type { TimelineEntry } from '../../schemas/result.ts';
import { parseMediaType } from '../http/messages.ts';
import { isObject, member, shorten, show, stringsIn } from '../json/values.ts';
import { MEDIA } from '../messages/media-types.ts';
import { conforms, misshapen } from '../messages/shapes.ts';
import { type Resource, resolveUri } from '../site/resource.ts';
import type { Audit } from '../verdicts/expect.ts';
import type { Evidence } from '../verdicts/ledger.ts';
import { Blocked, OverLimit, Untested } from '../verdicts/outcomes.ts';
import { Copy, type Subscription } from './copy.ts';
import { FORMAT, isHeartbeat, LINE_RULES, parseData } from './event-data.ts';
import { DependencyOrder } from './order.ts';
import { PidOrder } from './pid-order.ts';
import { type Item, type ServerEvent, splitEventName } from './sse.ts';
import { Timeline } from './timeline.ts';
import { applyUpdate, REPLACEMENT_RULES } from './updates.ts';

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

export interface Observer {
  controlUri: (url: URL, audit: Audit) => void;
  update: (kind: string) => void;
}

/** Judges the events of one stream as they come, and keeps the copies. It does no I/O. */
export class Receiver {
  readonly service: Resource;
  readonly copies = new Map<string, Copy>();
  readonly timeline = new Timeline();
  /** The IDs of refused requests, which must never show. */
  readonly refusedIds = new Set<string>();
  /** Null if the server offers no control, and undefined until it has said. */
  controlUri?: URL | null | Blocked;
  events = 0;
  /** When the last event, data update and comment came. */
  readonly last = { event: 0, data: 0, comment: 0 };
  /** While changes follow each other with no wait, an update can lawfully come to nothing. */
  hurried = false;
  readonly pidOrder = new PidOrder();
  private readonly base: URL;
  private readonly audit: Audit;
  private readonly opening: Evidence;
  private readonly observer: Observer;
  private readonly order = new DependencyOrder();
  private batches = 0;

  constructor(service: Resource, opened: { url: URL; evidence: Evidence }, audit: Audit, observer: Observer) {
    this.service = service;
    this.base = opened.url;
    this.opening = opened.evidence;
    this.audit = audit;
    this.observer = observer;
  }

  /** The request that opened the stream, and what has happened lately. */
  evidenceAt(culprit?: TimelineEntry, substream?: string): Evidence {
    return { ...this.opening, timeline: this.timeline.excerpt(culprit, substream) };
  }

  get evidence(): Evidence {
    return this.evidenceAt();
  }

  copy(id: string): Copy {
    return this.copies.get(id) as Copy;
  }

  subscribe(subscriptions: Subscription[]): void {
    this.batches++;
    for (const subscription of subscriptions) {
      this.copies.set(subscription.id, new Copy(subscription, this.batches));
      this.refusedIds.delete(subscription.id);
    }
  }

  receive(item: Item, at: number): void {
    if ('comment' in item || isHeartbeat(item)) {
      this.last.comment = at;
      this.timeline.add({
        kind: 'comment',
        text: 'comment' in item ? item.comment : `${item.name ?? 'message'}: ${item.data}`,
      });
      return;
    }
    const { type, dataId } = splitEventName(item.name ?? '');
    const bare = parseMediaType(type).type;
    const kind = bare === MEDIA.control ? 'control' : 'data';
    const substream =
      kind === 'data' && dataId !== undefined ? { substream: shorten(dataId.split('.', 1).join(), 100) } : {};
    const entry = this.timeline.add({ kind, ...substream, type: shorten(type, 200), text: item.data });
    const audit = this.audit.citing(() => this.evidenceAt(entry));
    this.last.event = at;
    try {
      const flaw = {
        message: `an event is named ${show(item.name)}`,
        expected: 'a media type in its event field',
        actual: show(item.name),
      };
      if (!audit.that(FORMAT, MEDIA_TYPE.test(bare), flaw)) return;
      const first = this.events++ === 0;
      if (kind === 'control') this.controlMessage(item, first, audit);
      else {
        if (first)
          audit.fail(FIRST, {
            message: 'the first event is data',
            expected: 'a control message with "control-uri"',
            actual: show(item.name),
          });
        this.last.data = at;
        this.data(item, type, dataId, entry, audit);
      }
    } catch (error) {
      // A broken event has been reported, and the next one is judged by itself.
      if (!(error instanceof Untested) || error instanceof OverLimit) throw error;
    }
  }

  private data(event: ServerEvent, type: string, dataId: string | undefined, entry: TimelineEntry, audit: Audit): void {
    const [id = '', ...rest] = dataId?.split('.') ?? [];
    const copy = dataId === undefined ? undefined : this.copies.get(id);
    const part = rest.length > 0 ? rest.join('.').replace(/^<(.*)>$/, '$1') : undefined;
    if (this.refusedIds.has(id))
      throw audit.fatal(ALL_OR_NOTHING, { message: `data came for ${show(id)}, whose request was refused` });
    if (!copy || (part !== undefined && !copy.multipart)) {
      const message =
        dataId === undefined ? 'a data event has no data ID' : `data came under ${show(dataId)}, which we never chose`;
      throw audit.fatal(DATA_ID, {
        message,
        expected: `one of ${show([...this.copies.keys()])}`,
        actual: show(dataId),
      });
    }
    audit.pass(DATA_ID);
    if (copy.stopped)
      throw audit.fatal('rfc8895/6.7.1/silent-after-stopped', {
        message: `data came for ${show(id)} after its "stopped"`,
      });
    const before = copy.tags;
    copy.events++;
    copy.lastEvent = entry;
    const update = applyUpdate(copy, this.service, { event, type, part }, audit);
    if (!update) return;
    this.order.observe(copy, before, this.copies.values(), audit);
    this.pidOrder.observe(copy, update.written, [...this.copies.values()], audit);
    if (copy.events > 1) this.observer.update(update.kind);
    if (update.changed || this.hurried) return;
    const constrained =
      copy.resource.kind === 'filtered-cost-map' && stringsIn(copy.subscription.input?.constraints).length > 0;
    const message = `an update to ${show(copy.resource.id)} changes nothing`;
    audit.fail(constrained ? 'rfc8895/9.3/cost-stays-out' : 'rfc8895/6.6/only-changes', {
      message,
      expected: 'no update',
    });
  }

  private controlMessage(event: ServerEvent, first: boolean, audit: Audit): void {
    const { json } = parseData(event, audit);
    if (!isObject(json)) throw audit.fatal(CONTROL_FORMAT, misshapen([], json, 'an object'));
    const uri = member(json, 'control-uri');
    if (first)
      audit.that(FIRST, uri !== undefined, {
        message: 'the first event has no "control-uri"',
        expected: 'a URI or null',
        actual: show(json),
      });
    if (this.controlUri !== undefined)
      audit.that(ONCE, uri === undefined, { message: '"control-uri" comes a second time', actual: show(json) });
    else if (uri !== undefined) this.takeControlUri(uri, audit);
    conforms(audit, CONTROL_FORMAT, 'controlMessage', json, []);
    for (const name of ['started', 'stopped']) {
      for (const id of stringsIn(json[name]).filter((each) => !this.copies.has(each))) {
        const refused = this.refusedIds.has(id);
        const message = `"${name}" has ${show(id)}, ${refused ? 'whose request was refused' : 'which is no substream of this stream'}`;
        audit.fail(refused ? ALL_OR_NOTHING : CONTROL_FORMAT, { message, actual: show(json) }, name);
      }
    }
    const stopped = [json.stopped].flat().flatMap((id) => this.copies.get(id as string) ?? []);
    for (const copy of stopped) copy.stopped = true;
    if (stopped.length === 0) return;
    audit.that('rfc8895/5.3/stopped-description', json.description !== undefined, {
      message: '"stopped" comes with no "description"',
      actual: show(json),
    });
  }

  private takeControlUri(uri: unknown, audit: Audit): void {
    const url = typeof uri === 'string' ? resolveUri(uri, this.base) : undefined;
    if (uri !== null && !url) {
      this.controlUri = audit.fatal(FIRST, {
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
      if (!audit.that(OFFERED, url !== undefined, flaw)) this.controlUri = new Blocked(OFFERED, this.service.id);
    }
    if (url && this.service.capability('support-stream-control') !== false) this.observer.controlUri(url, audit);
  }
}
