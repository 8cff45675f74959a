import { Untested } from '../verdicts/outcomes.ts';
import { describeProxy, type ForwardProxy } from './proxies.ts';
import { explainTls, type Trouble } from './trouble.ts';

/** No HTTP response could be had, for a reason that lies before HTTP. */
export class Unreachable extends Untested {
  constructor(
    message: string,
    readonly code: string,
    /** The option that would help. */
    readonly hint?: string,
  ) {
    super(message);
  }
}

/** What it means that an origin cannot be reached. `withHint` puts the hint into the message too. */
export function unreachable(trouble: Trouble, origin: string, withHint: boolean, proxy?: ForwardProxy): Unreachable {
  const { kind, code, message } = trouble;
  switch (kind) {
    case 'malformed':
      if (trouble.head) return new Unreachable(`${origin} sends a malformed response: ${message}.`, 'MALFORMED');
      return new Unreachable(`${origin} does not answer in HTTP: ${message}.`, 'NOT_HTTP');
    case 'version':
      return new Unreachable(`${origin} does not speak the HTTP version that we tried: ${message}.`, 'VERSION');
    case 'not-tls':
      return new Unreachable(`${origin} does not speak TLS.`, 'NOT_TLS');
    case 'tls': {
      const { cause, hint } = explainTls(code);
      return new Unreachable(
        `TLS with ${origin} failed: ${cause} (${code}).${withHint ? ` ${hint}` : ''}`,
        'TLS',
        hint,
      );
    }
    case 'proxy':
      return new Unreachable(
        `We cannot reach ${origin} through ${proxy ? describeProxy(proxy) : 'the proxy'}: ${message}.`,
        'PROXY',
      );
    default:
      return new Unreachable(`Could not connect to ${origin}: ${code}.`, code);
  }
}
