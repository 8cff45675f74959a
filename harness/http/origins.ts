import type { Options } from '../runtime/options.ts';
import { Untested } from '../verdicts/outcomes.ts';
import { atOrigin, parseUri, portOf, targetOf } from './uri.ts';

const LOOPBACK_NAMES = new Set(['localhost', '127.0.0.1', '[::1]']);

export class ForeignOrigin extends Untested {}

/** The loopback names on one port count as one origin. */
function identity(url: URL): string {
  return `${url.protocol}//${LOOPBACK_NAMES.has(url.hostname) ? 'localhost' : url.hostname}:${portOf(url)}`;
}

/** Decides which addresses we may contact: a server's links must not steer us to hosts that the user never named. */
export class Origins {
  private readonly target: URL;
  private readonly routes = new Map<string, URL>();
  private readonly routed = new WeakMap<URL, URL>();

  constructor({ url, allowOrigins, mapOrigins }: Pick<Options, 'url' | 'allowOrigins' | 'mapOrigins'>) {
    this.target = parseUri(url);
    // https on the port that the user gave is still the socket that the user gave.
    const overTls = new URL(`https://${this.target.hostname}:${portOf(this.target)}`);
    // A server that makes its links from the Host header names the address at which we reached it.
    const named = [...mapOrigins.map(([, to]) => to), ...allowOrigins].map((text) => new URL(text));
    for (const origin of [overTls, ...named, this.target]) {
      this.routes.set(identity(origin), origin);
    }
    for (const [from, to] of mapOrigins) this.routes.set(identity(new URL(from)), new URL(to));
  }

  /** Where we reach the target. Its origin alone gets the credentials. */
  get home(): URL {
    return this.route(this.target);
  }

  /** The address at which to reach an advertised URL. */
  route(url: URL): URL {
    const routed = this.routed.get(url) ?? this.findRoute(url);
    this.routed.set(url, routed);
    return routed;
  }

  private findRoute(url: URL): URL {
    if (url.protocol !== 'http:' && url.protocol !== 'https:') {
      throw new ForeignOrigin(`We speak http and https only, not ${url.protocol.slice(0, 30)}`);
    }
    const origin = this.routes.get(identity(url));
    if (origin) return atOrigin(url, origin.origin);
    throw new ForeignOrigin(
      `${url.origin} is not the origin that you gave: use --allow-origin ${url.origin} to contact it, ` +
        `or --map-origin ${url.origin}=${this.target.origin} if it is the same server.`,
    );
  }

  /** One text for all URLs that lead to the same place. */
  key(url: URL): string {
    return identity(this.routes.get(identity(url)) ?? url) + targetOf(url);
  }
}
