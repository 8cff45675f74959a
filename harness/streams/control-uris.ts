import { show } from '../json/values.ts';
import type { Audit } from '../verdicts/expect.ts';
import { Blocked, Untested } from '../verdicts/outcomes.ts';

export const UNIQUE = 'rfc8895/7.1/unique-uri';
export const NOT_REUSED = 'rfc8895/7.1/uri-not-reused';
const REMEMBERED = 10_000;

/** One issue of a control URI. */
export interface Grant {
  /** We have closed or dropped the stream, asked for its end, or seen it end. */
  over: boolean;
  /** When we asked for the stream, and when we knew that it had gone. */
  askedAt: number;
  goneAt?: number;
  /** Set once another stream has the same URI, after which a request to it could hit either. */
  shared?: Untested;
}

/** Every control URI that the server has given us. */
export class ControlUris {
  private readonly grants = new Map<string, Grant>();
  private readonly open = new Set<Grant>();

  enter(url: URL, grant: Grant, audit: Audit): void {
    const earlier = this.grants.get(url.href);
    this.grants.set(url.href, grant);
    if (this.grants.size > REMEMBERED) this.grants.delete(this.grants.keys().next().value as string);
    for (const other of this.open) if (other.over) this.open.delete(other);
    if (earlier?.over && !((earlier.goneAt ?? grant.askedAt) < grant.askedAt)) {
      // One stream ended while the other began, so we cannot tell which of the two rules is broken.
      earlier.shared = new Untested('The server gave one control URI twice.');
    } else if (earlier?.over) {
      const flaw = {
        message: `a new stream got ${show(url.href)}, the control URI of a closed one`,
        expected: 'a new URI',
      };
      earlier.shared = audit.fatal(NOT_REUSED, flaw);
    } else if (earlier) {
      audit.fail(UNIQUE, {
        message: `two open streams have the control URI ${show(url.href)}`,
        expected: 'a URI for each',
      });
      earlier.shared = new Blocked(UNIQUE, audit.resource);
      grant.shared = earlier.shared;
    } else if (this.open.size > 0) audit.pass(UNIQUE);
    this.open.add(grant);
  }
}
