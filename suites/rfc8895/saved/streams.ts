// Gives the events of saved streams to the receiver that judges them in a run.
import type { Recorder } from '../../../harness/index.ts';
import { member, pointer, show, stringsIn } from '../../../harness/index.ts';
import type { SavedExchange, SavedMessage, SavedSession } from '../../../harness/saved/index.ts';
import { answerOf, judgeContentType, NOWHERE } from '../../../harness/saved/index.ts';
import { isRefusal } from '../../rfc7285/saved/index.ts';
import { isHeartbeat, parseData } from '../events/event-data.ts';
import { Receiver } from '../events/receiver.ts';
import { splitEventName } from '../events/sse.ts';
import type { SubstreamCopy } from '../events/substream-copy.ts';
import { STREAM_MEDIA } from '../resources/media-types.ts';
import { multipart } from '../resources/multipart.ts';
import { updateStream } from '../resources/update-stream.ts';
import { asReceived, eventsIn, type SavedEvent } from './events.ts';
import { isPatch } from './patches.ts';
import { opensStream } from './requests.ts';
import { addedBy, NO_COPY, Substreams } from './substreams.ts';

const placeOf = (url?: URL): string => `${url?.pathname}${url?.search}`;

class SavedStream {
  private readonly receiver: Receiver;
  private readonly substreams: Substreams;
  /** What control requests add. We do not know when they came, so each is added when it first shows. */
  private readonly expected = new Map<string, { entry: unknown; request: SavedExchange }>();
  private readonly flaws = new Map<SubstreamCopy | undefined, Set<string>>();

  constructor(
    private readonly exchange: SavedExchange,
    private readonly controls: Map<string, SavedExchange[]>,
    private readonly session: SavedSession,
  ) {
    const { resource, request } = exchange;
    const response = exchange.response as SavedMessage;
    const service = resource ?? session.standIns.make(updateStream, 'the stream');
    const opened = { url: request?.saved.url ?? NOWHERE, evidence: { ...response.evidence } };
    this.receiver = new Receiver(service, opened, session.recorderFor(response), { controlUri() {}, update() {} });
    // A file does not show how fast the changes came.
    this.receiver.hurried = true;
    if (response.saved.continued) this.receiver.events = 1;
    this.substreams = new Substreams(this.receiver, exchange, session);
    this.substreams.add(addedBy(exchange), exchange);
  }

  async judge(event: SavedEvent): Promise<void> {
    const { receiver, session } = this;
    const { message } = event;
    if (isHeartbeat(asReceived(event, message.original))) return;
    if (event.unfinished && this.isCutOff(message)) return;
    const copy = this.prepareFor(event);
    const knewControlUri = receiver.controlUri !== undefined;
    const receive = (body: Buffer): void => receiver.receive(asReceived(event, body), 0);
    const flaws = this.flaws.get(copy) ?? new Set();
    this.flaws.set(copy, flaws);
    await session.findings.under({ known: { flaws, isPatch: isPatch(message) } }, () =>
      session.read(message, receive, (body, recorder) => this.parse(event, body, recorder, copy)),
    );
    receiver.startNextRound();
    if (!knewControlUri && receiver.controlUri instanceof URL) this.takeControlRequests(receiver.controlUri);
    if (copy && !message.isWhole) copy.broken = NO_COPY;
    else if (copy && message.mediaType === copy.resource.mediaType) await this.crossCheck(message, copy);
  }

  /** An editor may have dropped the last blank line, and Ctrl-C may have cut the event. */
  private isCutOff(message: SavedMessage): boolean {
    const { origin } = message.saved;
    const isBroken = message.documents.some(({ slips }) => slips.length > 0);
    const lacksEnd = message.isMultipart && !message.saved.content.text.trimEnd().endsWith('--');
    if (origin === 'example' || (origin === 'file' && !isBroken && !lacksEnd)) return false;
    this.session.note(message, 'The stream ends inside this event, which therefore does not count.');
    return true;
  }

  private parse(event: SavedEvent, body: Buffer, recorder: Recorder, copy?: SubstreamCopy): void {
    const { isMultipart, contentType, mediaType = '' } = event.message;
    if (isMultipart) {
      const kind = copy?.multipart ? copy.resource.kind : multipart;
      kind.parse(body, { recorder, contentType, syntaxRules: { inEvent: true } });
    } else if (mediaType.endsWith('json')) parseData(asReceived(event, body), recorder);
  }

  /** Adds the substreams that the event shows for the first time, and gives the copy that it is for. */
  private prepareFor({ name = '', message }: SavedEvent): SubstreamCopy | undefined {
    const { dataId } = splitEventName(name);
    if (dataId === undefined) {
      for (const id of stringsIn(member(message.json, 'started'))) this.meet(id, this.mayBeControlled);
      for (const id of stringsIn(member(message.json, 'stopped'))) this.meet(id, this.mayHaveOthers);
      return undefined;
    }
    const [id = '', part] = dataId.split('.');
    this.meet(id, this.mayHaveOthers);
    const copy = this.receiver.copies.get(id);
    if (!copy) return undefined;
    const isReplacement = !isPatch(message) && part === undefined;
    if (isReplacement) this.substreams.learnFrom(message, copy);
    else if (!message.isWhole) copy.broken = NO_COPY;
    if (!isReplacement && copy.resource.mediaType === '') {
      if (part !== undefined) copy.resource.mediaType = multipart.mediaType;
      if (copy.broken && copy.events === 0) this.session.note(message, `${NO_COPY.message} Only their JSON is judged.`);
    }
    return copy;
  }

  private get mayBeControlled(): boolean {
    return !this.exchange.input || this.exchange.faulty || this.receiver.controlUri instanceof URL;
  }

  /** A control request that was not saved can have added a substream, but hardly before the first data of the others. */
  private get mayHaveOthers(): boolean {
    if (!this.exchange.input || this.exchange.faulty) return true;
    const waits = ({ events, subscription, stopped, batch }: SubstreamCopy): boolean =>
      batch === 1 && events === 0 && subscription.tag === undefined && !stopped;
    return this.mayBeControlled && ![...this.receiver.copies.values()].some(waits);
  }

  private meet(id: string, mayBeUnsaved: boolean): void {
    if (this.receiver.copies.has(id)) return;
    const { entry, request } = this.expected.get(id) ?? {};
    if (!request && !mayBeUnsaved) return;
    this.substreams.add([[id, entry]], request);
  }

  private takeControlRequests(url: URL): void {
    for (const request of this.controls.get(placeOf(url)) ?? []) {
      const isServed = !request.response || !isRefusal(request.response);
      for (const [id, entry] of addedBy(request)) {
        const isUsed = this.receiver.copies.has(id) || this.expected.has(id);
        const flaw = { message: `the stream has had the ID ${show(id)} before`, path: pointer(['add', id]) };
        this.session.recorderFor(request.request as SavedMessage).that('rfc8895/5.2/client-unique-ids', !isUsed, flaw);
        if (isServed && !isUsed) this.expected.set(id, { entry, request });
      }
    }
  }

  /** A full replacement is held to all that an answer is. */
  private async crossCheck(message: SavedMessage, copy: SubstreamCopy): Promise<void> {
    const { session, substreams } = this;
    const { content, resource, subscription } = copy;
    if (!content || resource.kind.unknown) return;
    const isRequested = substreams.isRequested(copy);
    const listed = resource.standIn ? undefined : resource;
    const exchange = { ...this.exchange, resource: listed, guessed: !isRequested && !listed };
    const input = isRequested ? subscription.input : undefined;
    await session.crossCheck(answerOf({ exchange, message, resource: listed, input }, resource.kind, content, session));
  }
}

function judgeControlStatus(response: SavedMessage, session: SavedSession): void {
  const { status } = response.saved;
  session.count(response);
  session.recorderFor(response).that('rfc8895/7.6/success-status', status === 202 || status === 204, {
    message: `a control request got status ${status}`,
    expected: '202 or 204',
  });
}

export async function judgeStreams(exchanges: SavedExchange[], session: SavedSession): Promise<void> {
  const own = exchanges.filter(({ kind }) => kind === updateStream);
  const isStream = (exchange: SavedExchange): boolean =>
    opensStream(exchange) || /^(event|data):/m.test(exchange.response?.saved.content.text ?? '');
  const controls = new Map<string, SavedExchange[]>();
  for (const exchange of own.filter((each) => each.request && !isStream(each))) {
    const place = placeOf(exchange.request?.saved.url);
    if (!controls.get(place)?.push(exchange)) controls.set(place, [exchange]);
  }
  for (const exchange of own) {
    const { response } = exchange;
    if (!response || isRefusal(response)) continue;
    if (!isStream(exchange)) {
      judgeControlStatus(response, session);
      continue;
    }
    session.count(response);
    await judgeContentType(response, STREAM_MEDIA.stream, session, 'rfc8895/6.1/media-type');
    const { status = 200 } = response.saved;
    const flaw = { message: `an EventSource client rejects a stream with status ${status}`, expected: 'status 200' };
    session.recorderFor(response).that('rfc8895/5.1/stock-client', status === 200, flaw);
    const stream = new SavedStream(exchange, controls, session);
    for (const event of eventsIn(response)) await stream.judge(event);
  }
}
