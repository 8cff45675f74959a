import { CrowdedOut, Untested } from '../../../harness/index.ts';
import type { StreamSession } from './streams.ts';
import type { UpdateStream } from './update-stream.ts';

/** Shares of --timeout. Two looks and one probe take less than all of it, so that no waiting request is lost. */
const LOOK_EVERY = 0.15;
const PROBE_WAIT = 0.3;
/** A worker may notice that its stream is gone only when it next writes to it. */
const RECOVERY_WAIT = 3;
/** Once can be a busy moment. */
const PROOFS = 2;

/** For a proxy to notice that our connections are gone. */
const NOTICE_MS = 100;
const MEND =
  'give the server more workers or threads, or an asynchronous worker, or raise a limit such as limit_conn in nginx';

/** Notices when our own streams take up all the workers of a server, and drops them so that other requests get through. */
export class Starvation {
  /** Set if a single stream holds up every other request, after which we open none. */
  cause?: Untested;
  /** Set while our streams are dropped, and the server has yet to answer again. */
  recovery?: Promise<unknown>;
  /** The most streams beside which the server has answered. */
  private harmless = 0;
  private stalls = 0;
  private watching = false;

  constructor(private readonly session: StreamSession) {
    session.client.liveness.onSilence = () => (this.recovery ? this.interruption() : undefined);
    session.client.liveness.onOverload = () => this.relieveOverload();
  }

  /** Call it when a request is answered, with the streams that were open when it was sent. */
  answeredBeside(streams: UpdateStream[]): void {
    const stillOpen = streams.filter((stream) => this.session.streams.open.has(stream));
    this.harmless = Math.max(this.harmless, stillOpen.length);
  }

  /** Call it when a stream has opened. It looks for a standstill until none is open. */
  async watch(): Promise<void> {
    const { client, clock, streams } = this.session;
    if (this.watching) return;
    this.watching = true;
    while (streams.open.size > 0 && !clock.signal.aborted) {
      const sent = client.requests;
      await new Promise((resolve) => setTimeout(resolve, Math.min(LOOK_EVERY * clock.timeoutMs, 60_000)).unref());
      if (client.requests === sent && streams.open.size > this.harmless) await this.investigate();
    }
    this.watching = false;
  }

  private async investigate(): Promise<void> {
    const { clock, streams } = this.session;
    const before = [...streams.open];
    const probe = this.probe();
    if (await this.within(PROBE_WAIT, probe)) return this.answeredBeside((await probe) ? before : []);
    if (streams.open.size > this.harmless && !clock.signal.aborted)
      await this.dropStreams(() => this.within(RECOVERY_WAIT, probe));
  }

  /** Our streams can also use up a limit on connections, which then turns all else away. */
  private relieveOverload(): CrowdedOut | undefined {
    const { clock, streams } = this.session;
    if (!this.recovery && streams.open.size <= this.harmless) return undefined;
    const servedAgain = (): Promise<boolean> =>
      clock.pause(NOTICE_MS).then(
        () => this.probe(),
        () => false,
      );
    if (!this.recovery) void this.dropStreams(servedAgain);
    return this.interruption();
  }

  private async dropStreams(recovers: () => Promise<boolean>): Promise<void> {
    const open = [...this.session.streams.open];
    this.recovery = recovers().then((recovered) => {
      // If the server does no better without them, our streams were not the cause.
      if (recovered) this.makeDoWithFewer(open.length);
      else this.harmless = open.length;
      this.recovery = undefined;
    });
    for (const stream of open) stream.abandon(this.interruption());
    await this.recovery;
  }

  /** What a check is restarted with. */
  interruption(): CrowdedOut {
    return new CrowdedOut('The server kept holding up other requests while our streams were open.');
  }

  private makeDoWithFewer(count: number): void {
    const { clock, streams } = this.session;
    this.session.room.capacity = Math.max(1, Math.min(this.session.room.capacity, count - 1));
    if (++this.stalls < PROOFS) return;
    if (count > 1) {
      streams.limit = Math.min(streams.limit, count - 1);
      clock.warn(`With ${count} streams open, the server answers no other request, so we went on with fewer: ${MEND}.`);
      return;
    }
    this.cause = new Untested(`While a stream is open, the server answers no other request: ${MEND}.`);
    clock.warn(`${this.cause.message} We opened no more streams.`);
  }

  /** On a connection of its own, since all of the usual ones may be waiting. False if it fails or is turned away. */
  private async probe(): Promise<boolean> {
    const { client, clock } = this.session;
    if (!client.heartbeat) return false;
    const transport = client.newTransport();
    const request = { ...client.heartbeat, url: client.origins.route(client.heartbeat.url) };
    const response = await transport.send(request, clock.signal).catch(() => undefined);
    await transport.close().catch(() => {});
    return response !== undefined && response.status < 400;
  }

  private within(share: number, work: Promise<unknown>): Promise<boolean> {
    const { clock } = this.session;
    return new Promise((resolve) => {
      const cancel = clock.deadline(() => resolve(false), share * clock.timeoutMs);
      void work.then(() => {
        cancel();
        resolve(true);
      });
    });
  }
}
