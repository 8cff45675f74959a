import { Blocked, type Recorder, show, Untested } from '../../../harness/index.ts';

export const UNIQUE = 'rfc8895/7.1/unique-uri';
export const NOT_REUSED = 'rfc8895/7.1/uri-not-reused';
const REMEMBERED = 10_000;

/** One issue of a control URI. */
export interface IssuedUri {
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
  /** Set if one came twice, and we cannot tell which rule that breaks. */
  unclearRepeat?: Untested;
  private readonly issued = new Map<string, IssuedUri>();
  private readonly open = new Set<IssuedUri>();

  enter(url: URL, issuedUri: IssuedUri, recorder: Recorder): void {
    const earlier = this.issued.get(url.href);
    this.issued.set(url.href, issuedUri);
    if (this.issued.size > REMEMBERED) this.issued.delete(this.issued.keys().next().value as string);
    for (const other of this.open) if (other.over) this.open.delete(other);
    if (earlier?.over && !((earlier.goneAt ?? issuedUri.askedAt) < issuedUri.askedAt)) {
      // One stream ended while the other began, so we cannot tell which of the two rules is broken.
      this.unclearRepeat = new Untested('The server gave one control URI twice.');
      earlier.shared = this.unclearRepeat;
    } else if (earlier?.over) {
      const flaw = {
        message: `a new stream got ${show(url.href)}, the control URI of a closed one`,
        expected: 'a new URI',
      };
      earlier.shared = recorder.fatal(NOT_REUSED, flaw);
    } else if (earlier) {
      recorder.fail(UNIQUE, {
        message: `two open streams have the control URI ${show(url.href)}`,
        expected: 'a URI for each',
      });
      earlier.shared = new Blocked(UNIQUE, recorder.resource);
      issuedUri.shared = earlier.shared;
    } else if (this.open.size > 0) recorder.pass(UNIQUE);
    this.open.add(issuedUri);
  }
}
