import type { Clock } from '../runtime/clock.ts';
import type { Call, Exchanger, Probed } from './exchanger.ts';
import { isOverloadStatus, type Request } from './messages.ts';
import { describeProxy } from './proxies.ts';

const MOST_TRIES = 7;
const LARGEST_WITNESS = 2 ** 16;

export function isServed(probed: Probed): boolean {
  return typeof probed === 'number' && probed < 400;
}

export function describeProbed(probed: Probed): string {
  const names = {
    dropped: 'a closed connection',
    malformed: 'a malformed answer',
    silent: 'no answer',
    'web-page': 'a web page',
  };
  return typeof probed === 'number' ? `status ${probed}` : names[probed];
}

/** Tells an outage from a request that is not served, by asking again for what was served before. */
export class Liveness {
  /** Gives an error if a time-out is of our own making. */
  onSilence = (): Error | undefined => undefined;
  /** The same for an IRD that stays overloaded. */
  onOverload = (): Error | undefined => undefined;
  /** The last small request that each resource served, with the latest resource last. */
  private readonly served = new Map<string, Request>();
  private readonly asking = new Map<Request, Promise<Probed>>();

  constructor(
    private readonly exchanger: Exchanger,
    private readonly clock: Clock,
  ) {}

  remember({ request, recorder, sending }: Call, body: Buffer): void {
    const { unrepeatable, faulty, streamIf, mayBeHeld, until } = sending;
    if (unrepeatable || faulty || streamIf || mayBeHeld || until || body.length > LARGEST_WITNESS) return;
    this.served.delete(recorder.resource);
    this.served.set(recorder.resource, request);
  }

  /** Stops the run if the root IRD is not served any more. */
  async assertAlive(): Promise<void> {
    const { heartbeat, transport } = this.exchanger;
    if (!heartbeat) return;
    const probed = await this.askAgain(heartbeat);
    if (isServed(probed)) return;
    const explained = probed === 'silent' && this.onSilence();
    if (explained) throw explained;
    const proxy = transport.proxyTo(this.exchanger.routed(heartbeat).url);
    const way = proxy ? ` We reach it through ${describeProxy(proxy)}.` : '';
    if (typeof probed === 'number' && isOverloadStatus(probed)) {
      throw (
        this.onOverload() ??
        this.clock.stop(`The server stayed overloaded (${probed}). If that is a rate limit, give a lower --rate.${way}`)
      );
    }
    const detail =
      probed === 'silent' || probed === 'dropped' ? '' : `: even its IRD now gives ${describeProbed(probed)}`;
    throw this.clock.stop(`The server stopped answering during the run${detail}.${way}`);
  }

  /** Also asks another resource, since a proxy can serve the IRD from a file or a cache with no server behind it. */
  async assertOthersServed({ recorder: { resource } }: Call): Promise<void> {
    await this.assertAlive();
    const others = [...this.served].filter(
      ([name, request]) => name !== resource && request !== this.exchanger.heartbeat,
    );
    const [name, request] = others.findLast(([, { method }]) => method === 'POST') ?? others.at(-1) ?? [];
    if (!request) return;
    const probed = await this.askAgain(request);
    if (isServed(probed)) return;
    const explained = probed === 'silent' && this.onSilence();
    if (explained) throw explained;
    await this.assertAlive();
    const reason = `Part of the server stopped answering during the run: ${name} now gives ${describeProbed(probed)} for a request that it had served.`;
    throw this.exchanger.silences.count(resource, this.clock.giveUp(reason));
  }

  /** Those who ask at the same time share the answer. */
  private askAgain(request: Request): Promise<Probed> {
    const asking = this.asking.get(request) ?? this.persist(request).finally(() => this.asking.delete(request));
    this.asking.set(request, asking);
    return asking;
  }

  private async persist(request: Request): Promise<Probed> {
    for (let tries = 1; ; tries++) {
      const probed = await this.exchanger.probe(this.exchanger.routed(request), { fresh: true });
      if (isServed(probed) || probed === 'silent' || tries === MOST_TRIES) return probed;
      const pause = 10 * 2 ** tries;
      // Under a rate limit, our other requests would take the place of this one.
      if (typeof probed === 'number' && isOverloadStatus(probed)) this.exchanger.pace.holdFor(2 * pause);
      await this.clock.pause(pause);
    }
  }
}
